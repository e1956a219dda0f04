//! A line of text being typed.

use tui_input::{Input, InputRequest};

#[derive(Clone, Debug, Default)]
pub struct Editor {
    pub input: Input,
    /// Whether the text is all selected, so that typing replaces it.
    pub selected: bool,
    /// Why it was last refused.
    pub refusal: Option<String>,
}

impl Editor {
    pub const MAX_BYTES: usize = 40_000;

    pub fn selecting(text: String) -> Self {
        Self {
            selected: !text.is_empty(),
            input: Input::new(text),
            refusal: None,
        }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    pub fn handle(&mut self, request: InputRequest) {
        match request {
            InputRequest::InsertChar(c) => self.insert(c.encode_utf8(&mut [0; 4])),
            InputRequest::DeletePrevChar | InputRequest::DeleteNextChar if self.selected => {
                self.input.reset()
            }
            _ => drop(self.input.handle(request)),
        }
        self.selected = false;
    }

    pub fn insert(&mut self, text: &str) {
        if self.text().len() + text.len() > Self::MAX_BYTES {
            self.refusal = Some("that is too long for a field".to_owned());
            return;
        }
        if std::mem::take(&mut self.selected) {
            self.input.reset();
        }
        let (cursor, text) = (self.input.cursor(), crate::base::text::printable(text));
        let chars = || self.text().chars();
        let joined: String = chars()
            .take(cursor)
            .chain(text.chars())
            .chain(chars().skip(cursor))
            .collect();
        self.input = Input::new(joined).with_cursor(cursor + text.chars().count());
    }
}
