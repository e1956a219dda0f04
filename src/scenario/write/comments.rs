//! Finding comments, so that none goes missing when the value beside it is rewritten.

use std::collections::HashMap;

use toml_edit::{DocumentMut, RawString, TableLike};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

/// Each with its `#`.
pub fn find(toml: &str) -> Vec<String> {
    let comments = Source::new(toml)
        .lex()
        .filter(|token| token.kind() == TokenKind::Comment);
    comments
        .map(|token| toml[token.span().start()..token.span().end()].to_owned())
        .collect()
}

pub fn as_lines(comments: &[String]) -> String {
    comments
        .iter()
        .map(|comment| format!("{comment}\n"))
        .collect()
}

/// The spaces and comments of a decoration, if it has been given any.
pub fn text(decoration: Option<&RawString>) -> &str {
    decoration.and_then(RawString::as_str).unwrap_or_default()
}

/// Those above, beside and inside one entry of a table.
pub fn of_entry(table: &dyn TableLike, name: &str) -> Vec<String> {
    let mut alone = DocumentMut::new();
    if let Some((key, item)) = table.get_key_value(name) {
        alone.insert_formatted(key, item.clone());
    }
    find(&alone.to_string())
}

/// Puts the comments on lines of their own directly above the key.
pub fn put_above(table: &mut dyn TableLike, name: &str, comments: &[String]) {
    if let Some(mut key) = table.key_mut(name).filter(|_| !comments.is_empty()) {
        let prefix = text(key.leaf_decor().prefix());
        let (lines, indent) = prefix.split_at(prefix.rfind('\n').map_or(0, |end| end + 1));
        let prefix = format!("{lines}{}{indent}", as_lines(comments));
        key.leaf_decor_mut().set_prefix(prefix);
    }
}

/// The text, and at its end whichever of `wanted` found no place in it.
pub fn with_any_lost(mut toml: String, mut wanted: Vec<String>) -> String {
    let mut present: HashMap<String, usize> = HashMap::new();
    for comment in find(&toml) {
        *present.entry(comment).or_default() += 1;
    }
    wanted.retain(|comment| match present.get_mut(comment) {
        Some(left @ 1..) => {
            *left -= 1;
            false
        }
        _ => true,
    });
    if !wanted.is_empty() && !toml.ends_with('\n') {
        toml.push('\n');
    }
    toml + &as_lines(&wanted)
}
