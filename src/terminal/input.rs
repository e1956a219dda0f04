//! Reads the terminal's bytes as keys and pastes.
//!
//! Crossterm's own reader waits for the end of a paste for ever, taking every key as part of it.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::sync::mpsc::Sender;

use crossterm::event::{Event as Input, KeyCode};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::events::{Event, HUNG_UP};
use crate::app::MAX_PASTE;

const ESC: u8 = 0x1b;
const CTRL_C: u8 = 0x03;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// A paste or an escape sequence that is silent for this long is over.
const QUIET: Timespec = Timespec {
    tv_sec: 1,
    tv_nsec: 0,
};
/// No key's escape sequence is longer.
const MAX_SEQUENCE: usize = 32;

#[derive(Default)]
struct Decoder {
    /// The start of a key's sequence.
    pending: Vec<u8>,
    paste: Option<Vec<u8>>,
    decoded: Vec<Input>,
}

/// What a keypad in application mode sends after `ESC O`, for a terminal that stays in it.
fn keypad(last: u8) -> Option<KeyCode> {
    match last {
        b'M' => Some(KeyCode::Enter),
        // `*+,-./` and the digits, moved up by 64.
        b'j'..=b'y' => Some(KeyCode::Char(char::from(last - 64))),
        _ => None,
    }
}

impl Decoder {
    fn is_waiting(&self) -> bool {
        self.paste.is_some() || !self.pending.is_empty()
    }

    /// Takes the bytes of one read.
    fn feed(&mut self, bytes: &[u8]) {
        // Ctrl-C on its own was typed, not pasted.
        if bytes.iter().all(|byte| *byte == CTRL_C) {
            self.give_up();
        }
        for (index, byte) in bytes.iter().enumerate() {
            if self.paste.is_some() {
                self.paste_byte(*byte);
            } else {
                self.key_byte(*byte, index + 1 < bytes.len());
            }
        }
    }

    /// Ends whatever was left unfinished.
    fn give_up(&mut self) {
        self.pending.clear();
        if let Some(paste) = self.paste.take() {
            self.decoded
                .push(Input::Paste(String::from_utf8_lossy(&paste).into_owned()));
        }
    }

    fn paste_byte(&mut self, byte: u8) {
        self.pending.push(byte);
        if self.pending == PASTE_END {
            return self.give_up();
        }
        while !PASTE_END.starts_with(&self.pending) {
            let byte = self.pending.remove(0);
            if let Some(paste) = self.paste.as_mut().filter(|paste| paste.len() <= MAX_PASTE) {
                paste.push(byte);
            }
        }
    }

    fn key_byte(&mut self, byte: u8, more_follow: bool) {
        // A control character is never the middle of a sequence, so it starts afresh.
        if self.pending.len() > 1 && byte.is_ascii_control() {
            self.pending.clear();
        }
        self.pending.push(byte);
        match self.pending[..] {
            [ESC] if more_follow => return,
            [ESC, ESC] => {
                self.decoded.push(Input::Key(KeyCode::Esc.into()));
                self.pending.clear();
                return self.key_byte(ESC, more_follow);
            }
            [ESC, b'O', last] if keypad(last).is_some() => {
                self.decoded
                    .extend(keypad(last).map(|code| Input::Key(code.into())));
            }
            _ if self.pending == PASTE_START => self.paste = Some(Vec::new()),
            _ => match terminput::Event::parse_from(&self.pending) {
                Ok(None) if self.pending.len() < MAX_SEQUENCE => return,
                Ok(Some(event)) => self
                    .decoded
                    .extend(terminput_crossterm::to_crossterm(event)),
                _ => {}
            },
        }
        self.pending.clear();
    }
}

/// Returns when the terminal has gone.
fn read_until_closed(mut terminal: File, sender: &Sender<Event>) -> io::Result<()> {
    let (mut decoder, mut bytes) = (Decoder::default(), vec![0; 1 << 16]);
    loop {
        let patience = decoder.is_waiting().then_some(&QUIET);
        match poll(&mut [PollFd::new(&terminal, PollFlags::IN)], patience) {
            Ok(0) => decoder.give_up(),
            Err(rustix::io::Errno::INTR) => {}
            _ => match terminal.read(&mut bytes)? {
                0 => return Ok(()),
                count => decoder.feed(&bytes[..count]),
            },
        }
        if !decoder.decoded.is_empty() {
            let _ = sender.send(Event::Input(std::mem::take(&mut decoder.decoded)));
        }
    }
}

pub fn watch_input(sender: Sender<Event>) -> io::Result<()> {
    // Standard input may have held the scenario.
    let terminal = if io::stdin().is_terminal() {
        File::from(io::stdin().as_fd().try_clone_to_owned()?)
    } else {
        File::open("/dev/tty")?
    };
    std::thread::spawn(move || {
        let _ = read_until_closed(terminal, &sender);
        let _ = sender.send(Event::Stop(HUNG_UP));
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use crossterm::event::{KeyEvent, KeyModifiers};

    use super::*;

    fn decoded(reads: &[&str]) -> Vec<Input> {
        let mut decoder = Decoder::default();
        reads.iter().for_each(|read| decoder.feed(read.as_bytes()));
        decoder.decoded
    }

    fn key(code: KeyCode) -> Input {
        Input::Key(code.into())
    }

    #[test]
    fn a_paste_may_be_cut_anywhere_and_may_hold_escapes() {
        let reads = ["\x1b[20", "0~a\x1b[Aé\x1b", "[201", "~\r"];
        let paste = Input::Paste("a\x1b[Aé".to_owned());
        assert_eq!(decoded(&reads), [paste, key(KeyCode::Enter)]);
    }

    #[test]
    fn ctrl_c_gets_through_an_open_paste_or_sequence() {
        let ctrl_c = Input::Key(KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL));
        assert_eq!(
            decoded(&["\x1b[200~12", "\x03"]),
            [Input::Paste("12".to_owned()), ctrl_c.clone()]
        );
        assert_eq!(decoded(&["\x1b[1;\x03"]), [ctrl_c]);
    }

    #[test]
    fn two_escapes_are_two_and_one_before_an_arrow_is_one() {
        let keys = [KeyCode::Esc, KeyCode::Esc, KeyCode::Esc, KeyCode::Up].map(key);
        assert_eq!(decoded(&["\x1b\x1b", "\x1b\x1b[A"]), keys);
    }
}
