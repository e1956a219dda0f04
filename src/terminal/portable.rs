//! Keys and signals where there is no Unix terminal: crossterm reads, and nothing is suspended.

use std::io;
use std::sync::mpsc::Sender;

use super::events::{Event, HUNG_UP};

pub fn watch_input(sender: Sender<Event>) -> io::Result<()> {
    std::thread::spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            let _ = sender.send(Event::Input(vec![event]));
        }
        let _ = sender.send(Event::Stop(HUNG_UP));
    });
    Ok(())
}

pub struct Signals;

impl Signals {
    pub fn watch(_: Sender<Event>) -> io::Result<Self> {
        Ok(Self)
    }

    pub fn can_suspend(&self) -> bool {
        false
    }

    pub fn stop_until_continued(&self) {}
}
