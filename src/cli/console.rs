//! Results to standard output; messages and progress to standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use super::{Failure, Outcome};
use crate::base::{Error, format, replace};

pub fn print(bytes: &[u8]) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(bytes)
        .and_then(|()| out.flush())
        .map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Error::new(format!("cannot write the results: {error}")).into(),
        })
}

/// With standard error gone there is nobody left to tell, so its failures are dropped.
fn put(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn say(message: &str) {
    put(&format!("{message}\n"));
}

/// Writes to the file if there is one, and otherwise prints.
pub fn deliver(bytes: &[u8], output: Option<&Path>) -> Outcome {
    let Some(path) = output.filter(|path| *path != Path::new("-")) else {
        return print(bytes);
    };
    replace::write(path, bytes)?;
    if !replace::is_stream(path) {
        say(&crate::base::text::printable(&format!(
            "Wrote {}",
            path.display()
        )));
    }
    Ok(())
}

/// `1,200 of 3,142 areas (38%)`.
pub fn counting(noun: &str, (done, total): (usize, usize)) -> String {
    let percent = 100 * done / total.max(1);
    format!(
        "{} of {} ({percent}%)",
        format::whole(done as f64),
        format::count(total, noun)
    )
}

/// Does the work, showing its progress if it takes a while: in place on a terminal, and as an
/// occasional line in a log.
pub fn with_progress<T>(progress: impl Fn() -> String + Sync, work: impl FnOnce() -> T) -> T {
    let live = io::stderr().is_terminal();
    let (working, finished) = mpsc::channel::<()>();
    let progress = &progress;
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut shown = 0;
            let pause =
                |shown: u64| Duration::from_millis(if live { 100 } else { 1000 + 2000 * shown });
            while finished.recv_timeout(pause(shown)) == Err(mpsc::RecvTimeoutError::Timeout) {
                let line = progress();
                put(&if live {
                    format!("\r{line}\x1b[K")
                } else {
                    line + "\n"
                });
                shown += 1;
            }
            if live && shown > 0 {
                put("\r\x1b[K");
            }
        });
        let result = work();
        drop(working);
        result
    })
}
