//! What comes through the one channel. The threads that feed it are never joined: a reader may be
//! stuck on a dead terminal, and must not hold up the exit.

use crate::app::Action;

/// The exit code after SIGHUP, used whenever the terminal goes away.
pub const HUNG_UP: u8 = 129;

pub enum Event {
    /// Everything that had arrived, so that a burst of keys gets one frame.
    Input(Vec<crossterm::event::Event>),
    Finished(Box<Action>),
    #[cfg_attr(not(unix), expect(dead_code))]
    Suspend,
    /// With the exit code.
    Stop(u8),
}
