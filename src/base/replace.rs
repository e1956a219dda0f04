//! Writing a file so that nothing is lost: not its old contents on a failure, nor its owner and
//! links, nor what another process has just written there.

use std::fs::{self, File, Metadata, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use super::Result;
use super::files::{failure, folder_of, is_same_file};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;
/// A save holds its lock for milliseconds, so a longer wait is for something else.
const LOCK_PATIENCE: Duration = Duration::from_secs(3);

/// Afterwards a file is wholly new or wholly as it was. A device or a pipe is written to directly.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_if(path, bytes, |_| true).map(drop)
}

/// As [`write`], but a file that is there already is kept unless `may_replace` agrees. No other
/// popcast can write it between the question and the answer. Returns whether it was written.
pub fn write_if(path: &Path, bytes: &[u8], may_replace: impl Fn(&File) -> bool) -> Result<bool> {
    let attempt = || match locate(path)? {
        Target::Stream(mut stream) => stream
            .write_all(bytes)
            .and_then(|()| stream.flush())
            .map(|()| true),
        Target::File(target) => write_file(&target, bytes, &may_replace),
    };
    attempt().map_err(|error| failure("write", path, &error))
}

/// Whether the name is that of a device, a pipe or an open descriptor such as `/dev/stdout`.
pub fn is_stream(path: &Path) -> bool {
    follow_links(path).is_ok_and(|target| is_descriptor(&target) || is_special(&target))
}

enum Target {
    Stream(Box<dyn Write>),
    /// With every link followed. It need not exist.
    File(PathBuf),
}

/// `/dev/fd/1` or `/proc/1234/fd/1`.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(folder_of(path)).is_ok_and(|folder| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
    })
}

fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// Stops at a descriptor: the file behind it is somebody's log, and is not ours to replace.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&target) {
            Ok(link) if !is_descriptor(&target) => target = folder_of(&target).join(link),
            _ => return Ok(target),
        }
    }
    Err(ErrorKind::TooManyLinks.into())
}

fn locate(path: &Path) -> io::Result<Target> {
    let target = follow_links(path)?;
    let descriptor = target.file_name().filter(|_| is_descriptor(&target));
    Ok(match descriptor.map(|number| number.to_str()) {
        // Opening these again would write at another offset than the shell's.
        Some(Some("1")) => Target::Stream(Box::new(io::stdout())),
        Some(Some("2")) => Target::Stream(Box::new(io::stderr())),
        None if !is_special(&target) => Target::File(target),
        _ => Target::Stream(Box::new(OpenOptions::new().append(true).open(target)?)),
    })
}

fn write_file(
    target: &Path,
    bytes: &[u8],
    may_replace: &dyn Fn(&File) -> bool,
) -> io::Result<bool> {
    let existing = match open_locked(target) {
        Err(error) if error.kind() == ErrorKind::NotFound => match create(target, bytes) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Some(open_locked(target)?),
            created => created.map(|()| None)?,
        },
        opened => Some(opened?),
    };
    if let Some(mut file) = existing {
        if !may_replace(&file) {
            return Ok(false);
        }
        replace(&mut file, target, bytes)?;
    }
    // Not every file system can sync a folder, and the file itself is safe by now.
    let _ = File::open(folder_of(target)).and_then(|folder| folder.sync_all());
    Ok(true)
}

/// Opening it for writing is what shows that the user may write it.
fn open_locked(target: &Path) -> io::Result<File> {
    let began = Instant::now();
    while began.elapsed() < LOCK_PATIENCE {
        let file = OpenOptions::new().read(true).write(true).open(target)?;
        let opened = file.metadata()?;
        // The administrator may open anything, but has marked this file for a reason.
        if opened.permissions().readonly() {
            return Err(ErrorKind::PermissionDenied.into());
        }
        // Where locks are not supported, writing without one is better than not saving.
        let is_ours = !matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        // Whoever held the lock before may have put another file under the name.
        if is_ours && is_same_file(&opened, &fs::metadata(target)?) != Some(false) {
            return Ok(file);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    Err(ErrorKind::ResourceBusy.into())
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(".popcast-").tempfile_in(folder_of(target))
}

fn fill(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Fails with `AlreadyExists` if another process got there first.
fn create(target: &Path, bytes: &[u8]) -> io::Result<()> {
    let temporary = temporary_beside(target)?;
    fill(temporary.as_file(), bytes)?;
    match temporary.persist_noclobber(target) {
        Ok(_) => Ok(()),
        Err(refused) if refused.error.kind() == ErrorKind::AlreadyExists => Err(refused.error),
        // Some file systems have no rename that spares an existing file.
        Err(refused) => refused.file.persist(target).map(drop).map_err(Into::into),
    }
}

/// An empty file that can take the old one's place unnoticed. There is none if the old one has
/// other names, if its owner cannot be kept, or if the folder takes no new files.
fn stand_in(target: &Path, old: &Metadata) -> Option<NamedTempFile> {
    let temporary = temporary_beside(target).ok()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let new = temporary.as_file().metadata().ok()?;
        if old.nlink() > 1 {
            return None;
        }
        if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
            fchown(&temporary, Some(old.uid()), Some(old.gid())).ok()?;
        }
    }
    temporary
        .as_file()
        .set_permissions(old.permissions())
        .ok()?;
    Some(temporary)
}

fn replace(file: &mut File, target: &Path, bytes: &[u8]) -> io::Result<()> {
    if let Some(temporary) = stand_in(target, &file.metadata()?) {
        fill(temporary.as_file(), bytes)?;
        // A file that is mounted on its own cannot be renamed over.
        if temporary.persist(target).is_ok() {
            return Ok(());
        }
    }
    overwrite(file, bytes)
}

/// Writes into the file itself, and puts the old contents back if that fails.
fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    let mut old = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut old)?;
    fill(file, bytes).inspect_err(|_| {
        // The first failure is the one to report.
        let _ = fill(file, &old);
    })
}
