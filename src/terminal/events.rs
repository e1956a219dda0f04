//! The threads that feed the one channel. They are never joined: a reader may be stuck on a dead
//! terminal, and must not hold up the exit.

use std::io;
use std::sync::mpsc::Sender;
use std::time::Duration;

use crossterm::event;

use crate::app::Action;

/// The exit code after SIGHUP, used whenever the terminal goes away.
pub const HUNG_UP: u8 = 129;
const MAX_BURST: usize = 256;

pub enum Event {
    /// Everything that had arrived, so that a burst of keys gets one frame.
    Input(Vec<event::Event>),
    Finished(Box<Action>),
    #[cfg_attr(not(unix), expect(dead_code))]
    Suspend,
    /// With the exit code.
    Stop(u8),
}

fn read_burst() -> io::Result<Vec<event::Event>> {
    let mut burst = vec![event::read()?];
    // A zero timeout would not look at what crossterm has already parsed.
    while burst.len() < MAX_BURST && event::poll(Duration::from_micros(20))? {
        burst.push(event::read()?);
    }
    Ok(burst)
}

pub fn watch_input(sender: Sender<Event>) {
    std::thread::spawn(move || {
        while let Ok(burst) = read_burst() {
            let _ = sender.send(Event::Input(burst));
        }
        let _ = sender.send(Event::Stop(HUNG_UP));
    });
}

#[cfg(unix)]
pub fn watch_signals(sender: Sender<Event>) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, poll};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    /// Asks for an orderly exit, and ends the process anyway if a stalled link is blocking that.
    fn stop(sender: &Sender<Event>, code: u8) {
        let _ = sender.send(Event::Stop(code));
        std::thread::sleep(Duration::from_millis(800));
        let _ = crossterm::terminal::disable_raw_mode();
        std::process::exit(i32::from(code));
    }

    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP])?;
    let on_hang_up = sender.clone();
    std::thread::spawn(move || {
        for signal in &mut signals {
            match signal {
                SIGTSTP => drop(sender.send(Event::Suspend)),
                _ => stop(&sender, 128 + signal as u8),
            }
        }
    });
    // SIGHUP goes to the session's leader, who may not pass it on; so watch the terminal itself.
    std::thread::spawn(move || {
        let out = io::stdout();
        let mut watched = [PollFd::new(&out, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0].revents().contains(PollFlags::HUP) {
            stop(&on_hang_up, HUNG_UP);
        }
    });
    Ok(())
}

#[cfg(not(unix))]
pub fn watch_signals(_: Sender<Event>) -> io::Result<()> {
    Ok(())
}
