//! Signals and hang-ups, as events.
//!
//! SIGTSTP is blocked and waited for rather than handled. That leaves it its default action, which
//! the kernel skips where no shell could continue the process; SIGSTOP would freeze it for good.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use nix::sys::signal::Signal::SIGTSTP;
use nix::sys::signal::{SigSet, killpg, raise};
use nix::unistd::{getpgrp, getsid};
use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};

use super::events::{Event, HUNG_UP};

/// How long an orderly exit may take, where a stalled link is blocking it.
const GRACE: Duration = Duration::from_millis(800);

pub struct Signals {
    /// Set once the terminal has been given back, and the next SIGTSTP is to stop the process.
    stopping: Arc<AtomicBool>,
    continued: Receiver<()>,
}

/// Asks for an orderly exit, and ends the process anyway if that does not come.
fn end(sender: &Sender<Event>, code: u8) {
    let _ = sender.send(Event::Stop(code));
    std::thread::sleep(GRACE);
    let _ = crossterm::terminal::disable_raw_mode();
    std::process::exit(i32::from(code));
}

/// Lets one SIGTSTP through. Returns when the process has been continued, or was never stopped.
fn stop() -> nix::Result<()> {
    let suspend = SigSet::from(SIGTSTP);
    raise(SIGTSTP)?;
    suspend.thread_unblock()?;
    suspend.thread_block()
}

/// SIGHUP goes to the session's leader, who may not pass it on; so watch the terminal itself.
fn wait_for_hang_up(sender: &Sender<Event>) {
    let out = io::stdout();
    let mut watched = [PollFd::new(&out, PollFlags::empty())];
    while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
    if watched[0].revents().contains(PollFlags::HUP) {
        end(sender, HUNG_UP);
    }
}

fn pass_on(signal: i32, sender: &Sender<Event>) {
    if signal == SIGWINCH {
        let (width, height) = crossterm::terminal::size().unwrap_or_default();
        let resize = crossterm::event::Event::Resize(width, height);
        let _ = sender.send(Event::Input(vec![resize]));
    } else {
        end(sender, 128 + signal as u8);
    }
}

impl Signals {
    /// Must come before any other thread is started, since threads inherit what is blocked.
    pub fn watch(sender: Sender<Event>) -> io::Result<Self> {
        let suspend = SigSet::from(SIGTSTP);
        suspend.thread_block()?;
        let mut handled =
            signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH])?;
        let (on_signal, on_hang_up) = (sender.clone(), sender.clone());
        std::thread::spawn(move || {
            handled
                .forever()
                .for_each(|signal| pass_on(signal, &on_signal))
        });
        std::thread::spawn(move || wait_for_hang_up(&on_hang_up));

        let (on_continue, continued) = mpsc::channel();
        let signals = Self {
            stopping: Arc::default(),
            continued,
        };
        let stopping = signals.stopping.clone();
        std::thread::spawn(move || {
            while suspend.wait().is_ok() {
                if stopping.swap(false, SeqCst) {
                    // Whether or not it stopped, the dashboard must come back.
                    let _ = stop();
                    let _ = on_continue.send(());
                } else {
                    let _ = sender.send(Event::Suspend);
                }
            }
        });
        Ok(signals)
    }

    /// A shell with job control gives each job a group of its own. Under `ssh -t host popcast`
    /// the group is the session's.
    pub fn can_suspend(&self) -> bool {
        getsid(None) != Ok(getpgrp())
    }

    /// Stops the whole job, as the terminal would: a script that started popcast must stop too,
    /// or the shell would go on waiting for it.
    pub fn stop_until_continued(&self) {
        self.stopping.store(true, SeqCst);
        if killpg(getpgrp(), SIGTSTP).is_ok() {
            let _ = self.continued.recv();
        }
    }
}
