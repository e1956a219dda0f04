//! A program in a pseudo-terminal, with a screen to read. The benchmarks use it too.

use std::io::Write;
use std::os::fd::OwnedFd;
use std::path::Path;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// Generous, since it is only ever waited out by a test that is failing.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Session {
    master: Option<(Box<dyn MasterPty + Send>, std::fs::File)>,
    child: Box<dyn Child + Send + Sync>,
    parser: vt100::Parser,
    /// Every byte that the program has sent.
    pub output: Vec<u8>,
    /// The terminal's settings before the program touched them.
    first_settings: String,
}

pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let began = Instant::now();
    while !done() {
        assert!(began.elapsed() < PATIENCE, "timed out waiting for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// The screen that reads the output needs some room, even where the terminal has none.
fn cells(count: u16) -> std::num::NonZero<u16> {
    count.max(2).try_into().unwrap()
}

impl Session {
    /// Starts `command` in `home`, with a bare environment.
    pub fn start(home: &Path, command: &[&str], (cols, rows): (u16, u16)) -> Self {
        let pair = portable_pty::native_pty_system()
            .openpty(PtySize {
                rows,
                cols,
                ..PtySize::default()
            })
            .unwrap();
        let mut builder = CommandBuilder::from_argv(command.iter().map(Into::into).collect());
        builder.env_clear();
        builder.cwd(home);
        builder.env("HOME", home);
        builder.env("PATH", std::env::var_os("PATH").unwrap());
        builder.env("TERM", "xterm-256color");
        builder.env("LANG", "C.UTF-8");
        // SAFETY: the master is open for as long as this borrow lasts.
        let borrowed =
            unsafe { std::os::fd::BorrowedFd::borrow_raw(pair.master.as_raw_fd().unwrap()) };
        let file: OwnedFd = borrowed.try_clone_to_owned().unwrap();
        let first_settings = format!("{:?}", pair.master.get_termios());
        let child = pair.slave.spawn_command(builder).unwrap();
        Self {
            master: Some((pair.master, file.into())),
            child,
            parser: vt100::Parser::new(cells(rows), cells(cols), 0),
            output: Vec::new(),
            first_settings,
        }
    }

    /// Takes in what arrives within `wait`, and returns how many bytes that was.
    pub fn receive(&mut self, wait: Duration) -> usize {
        let (_, file) = self.master.as_mut().unwrap();
        if poll(
            &mut [PollFd::new(file, PollFlags::IN)],
            Some(&Timespec::try_from(wait).unwrap()),
        ) != Ok(1)
        {
            return 0;
        }
        let mut bytes = [0; 1 << 16];
        let count = std::io::Read::read(file, &mut bytes).unwrap_or(0);
        self.output.extend(&bytes[..count]);
        self.parser.process(&bytes[..count]);
        count
    }

    /// Takes in everything until the program has been silent for a moment.
    pub fn settle(&mut self) -> &mut Self {
        while self.receive(Duration::from_millis(200)) > 0 {}
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.master
            .as_mut()
            .unwrap()
            .1
            .write_all(keys.as_bytes())
            .unwrap();
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        let began = Instant::now();
        while !self.screen().contents().contains(text) {
            assert!(
                began.elapsed() < PATIENCE,
                "no `{text}` in\n{}",
                self.screen().contents()
            );
            self.receive(Duration::from_millis(20));
        }
        self
    }

    pub fn resize(&mut self, (cols, rows): (u16, u16)) -> &mut Self {
        self.parser.screen_mut().set_size(cells(rows), cells(cols));
        self.master
            .as_ref()
            .unwrap()
            .0
            .resize(PtySize {
                rows,
                cols,
                ..PtySize::default()
            })
            .unwrap();
        self
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn signal(&mut self, name: &str) -> &mut Self {
        let kill = format!("kill -s {name} {}", self.pid());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        self
    }

    /// Closes the terminal, as a dropped connection does.
    pub fn hang_up(&mut self) -> &mut Self {
        self.master = None;
        self
    }

    pub fn exit_code(&mut self) -> u32 {
        wait_until("the program to end", || {
            let talking = self.master.is_some() && self.receive(Duration::ZERO) > 0;
            !talking && self.child.try_wait().unwrap().is_some()
        });
        if self.master.is_some() {
            self.settle();
        }
        self.child.wait().unwrap().exit_code()
    }

    #[track_caller]
    pub fn assert_restored(&self) {
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(
            format!("{:?}", self.master.as_ref().unwrap().0.get_termios()),
            self.first_settings
        );
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
