//! Bounded reads, files' names, and the folders that belong to popcast.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Error, Result};

pub const MIB: u64 = 1 << 20;

pub fn failure(doing: &str, path: &Path, error: &io::Error) -> Error {
    let (cause, help) = match error.kind() {
        io::ErrorKind::NotFound => (
            "no such file or folder".to_owned(),
            "check the name and its folder",
        ),
        io::ErrorKind::PermissionDenied => (
            "permission denied".to_owned(),
            "check its permissions, or use another name",
        ),
        io::ErrorKind::IsADirectory => ("it is a folder".to_owned(), "name a file"),
        kind => (
            kind.to_string(),
            "check the name and the disk, or use another name",
        ),
    };
    Error::new(format!("cannot {doing} `{}`: {cause}", path.display())).help(help)
}

pub fn check_size(bytes: u64, limit: u64) -> Result<()> {
    if bytes > limit {
        return Err(Error::new(format!(
            "this is larger than the limit of {} MiB",
            limit / MIB
        ))
        .help("check that it is the right file, or cut it down to what you need"));
    }
    Ok(())
}

/// Reads everything, or refuses as soon as there is more than `limit` bytes.
pub fn read_limited(source: impl Read, limit: u64, path: &Path) -> Result<Vec<u8>> {
    read_into(Vec::new(), source, limit, path)
}

fn read_into(mut bytes: Vec<u8>, source: impl Read, limit: u64, path: &Path) -> Result<Vec<u8>> {
    source
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| failure("read", path, &error))?;
    check_size(bytes.len() as u64, limit)
        .map_err(|error| error.in_file(&path.display().to_string()))?;
    Ok(bytes)
}

pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| failure("read", path, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    check_size(size, limit).map_err(|error| error.in_file(&path.display().to_string()))?;
    // The spare byte lets the end be found without growing the buffer to twice the size.
    read_into(Vec::with_capacity(size as usize + 1), file, limit, path)
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension()
        .map(|extension| extension.to_string_lossy().to_lowercase())
        .unwrap_or_default()
}

pub fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// `None` where the system does not tell.
pub fn is_same_file(a: &Metadata, b: &Metadata) -> Option<bool> {
    #[cfg(unix)]
    let identity = |file: &Metadata| {
        use std::os::unix::fs::MetadataExt;
        Some((file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |_: &Metadata| None::<()>;
    Some(identity(a)? == identity(b)?)
}

/// Whether two names lead to one file or folder, through any kind of link.
pub fn same(a: &Path, b: &Path) -> bool {
    let by_identity = || is_same_file(&fs::metadata(a).ok()?, &fs::metadata(b).ok()?);
    let by_name = || Some(fs::canonicalize(a).ok()? == fs::canonicalize(b).ok()?);
    a == b || by_identity().or_else(by_name) == Some(true)
}

/// Results must not replace what they were made from.
pub fn refuse_input(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let is_input = |input: &PathBuf| {
        same(
            if input == Path::new("-") {
                Path::new("/dev/stdin")
            } else {
                input
            },
            output,
        )
    };
    if output.is_file() && inputs.iter().any(is_input) {
        let cause = format!("`{}` is also the input", output.display());
        return Err(Error::new(cause).help("write to another name"));
    }
    Ok(())
}

/// Expands a leading `~/`, which no shell does for a name typed in the dashboard.
pub fn expand_home(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

fn own_folder(variable: &str, under_home: &str) -> Option<PathBuf> {
    let stated = std::env::var_os(variable)
        .map(PathBuf::from)
        .filter(|folder| folder.is_absolute());
    Some(
        stated
            .or_else(|| Some(std::env::home_dir()?.join(under_home)))?
            .join("popcast"),
    )
}

/// Where users keep scenarios that they want to open from anywhere.
pub fn scenario_folder() -> Option<PathBuf> {
    Some(own_folder("XDG_CONFIG_HOME", ".config")?.join("scenarios"))
}

/// Where unsaved work waits.
pub fn draft_folder() -> Option<PathBuf> {
    Some(own_folder("XDG_STATE_HOME", ".local/state")?.join("drafts"))
}
