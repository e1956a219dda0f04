//! Users' text: making it safe to show, and comparing it loosely.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The text with nothing that could move a cursor, start an escape sequence or reorder a line.
pub fn printable(text: &str) -> String {
    let hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
    };
    text.chars()
        .filter_map(|c| {
            if !hidden(c) {
                Some(c)
            } else {
                c.is_whitespace().then_some(' ')
            }
        })
        .collect()
}

/// Lower-case ASCII words with single spaces between: `Côte d’Ivoire` becomes `cote d ivoire`.
pub fn fold(text: &str) -> String {
    let ascii = deunicode::deunicode(text).to_ascii_lowercase();
    let words = ascii
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// Whether a folded name starts with all of `typed`, in whole words: `harris county`, but not
/// `harrison county`, for `harris`.
pub fn starts_with_words(name: &str, typed: &str) -> bool {
    name.strip_prefix(typed)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
}

/// Up to three candidates that `typed` may have been meant as, the likeliest first.
pub fn similar<'a, T: PartialEq>(
    typed: &str,
    candidates: impl IntoIterator<Item = (&'a str, T)>,
) -> Vec<T> {
    let typed = fold(&excerpt(typed));
    let mut scored: Vec<(f64, T)> = (candidates.into_iter())
        .map(|(name, item)| {
            let name = fold(name);
            let part = typed.len() >= 3
                && (name.starts_with(&typed) || name.split(' ').any(|word| word == typed));
            (
                strsim::normalized_damerau_levenshtein(&typed, &name).max(if part {
                    0.75
                } else {
                    0.0
                }),
                item,
            )
        })
        .filter(|(score, _)| *score >= 0.6)
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let best = scored.first().map_or(0.0, |(score, _)| *score);
    let mut items = Vec::new();
    for (score, item) in scored {
        if items.len() < 3 && score > best - 0.15 && !items.contains(&item) {
            items.push(item);
        }
    }
    items
}

/// ``did you mean `a` or `b`?``, if there is anything to suggest.
pub fn did_you_mean(names: &[&str]) -> Option<String> {
    let quoted: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
    (!names.is_empty()).then(|| format!("did you mean {}?", quoted.join(" or ")))
}

/// Enough of the text to recognise it in a message.
pub fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(200).collect();
    clip(&printable(&start), 60)
}

/// The text, cut to `width` columns with an ellipsis if it is wider.
pub fn clip(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < width
    };
    text.chars()
        .take_while(fits)
        .chain((width > 0).then_some('…'))
        .collect()
}

/// Breaks the text at spaces into lines of at most `width` columns. Longer words are broken too.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        if !line.is_empty() && line.width() + 1 + word.width() > width {
            lines.push(std::mem::take(&mut line));
        } else if !line.is_empty() {
            line.push(' ');
        }
        for c in word.chars() {
            if !line.is_empty() && line.width() + c.width().unwrap_or(0) > width {
                lines.push(std::mem::take(&mut line));
            }
            line.push(c);
        }
    }
    lines.push(line);
    lines
}

pub fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().map_or_else(String::new, |first| {
        first.to_uppercase().chain(chars).collect()
    })
}

/// A name fit for a file: `Doña Ana County` becomes `dona-ana-county`.
pub fn slug(name: &str) -> String {
    let slug: String = fold(name).replace(' ', "-").chars().take(60).collect();
    if slug.is_empty() {
        "scenario".to_owned()
    } else {
        slug
    }
}

/// A few of the names, quoted, and how many more there are.
pub fn some_of(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 4;
    let shown: Vec<String> = names
        .iter()
        .take(SHOWN)
        .map(|name| format!("`{}`", excerpt(name.as_ref())))
        .collect();
    let more = if names.len() > SHOWN {
        format!(" and {} more", names.len() - SHOWN)
    } else {
        String::new()
    };
    shown.join(", ") + &more
}

/// `a, b and c`; or of very many, the first few.
pub fn joined(names: &[&str]) -> String {
    const MOST: usize = 8;
    match names {
        _ if names.len() > MOST => format!(
            "{} and {} more",
            names[..MOST - 1].join(", "),
            names.len() + 1 - MOST
        ),
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}

/// Every name, unless there are very many.
pub fn listed(names: &[&str]) -> String {
    const MOST: usize = 40;
    let more = names
        .len()
        .checked_sub(MOST + 1)
        .map(|more| format!("; and {} more", more + 1));
    names[..names.len().min(MOST)].join("; ") + &more.unwrap_or_default()
}

/// Each name with how many before it are the same, which tells namesakes apart.
pub fn numbered<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
) -> impl Iterator<Item = (&'a str, usize)> {
    names.clone().enumerate().map(move |(index, name)| {
        let before = names.clone().take(index);
        (name, before.filter(|other| *other == name).count())
    })
}
