//! Bounded reads, atomic writes, and the folders that belong to popcast.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{Error, Result};

pub const MIB: u64 = 1 << 20;

pub fn failure(doing: &str, path: &Path, error: &io::Error) -> Error {
    let (cause, help) = match error.kind() {
        io::ErrorKind::NotFound => ("no such file or folder".to_owned(), "check the name and its folder"),
        io::ErrorKind::PermissionDenied => {
            ("permission denied".to_owned(), "check its permissions, or use another name")
        }
        io::ErrorKind::IsADirectory => ("it is a folder".to_owned(), "name a file"),
        kind => (kind.to_string(), "check the name and the disk, or use another name"),
    };
    Error::new(format!("cannot {doing} `{}`: {cause}", path.display())).help(help)
}

fn too_large(limit: u64, path: &Path) -> Error {
    Error::new(format!("this is larger than the limit of {} MiB", limit / MIB))
        .in_file(&path.display().to_string())
        .help("check that it is the right file, or cut it down to what you need")
}

/// Reads everything, or refuses as soon as there is more than `limit` bytes.
pub fn read_limited(source: impl Read, limit: u64, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes).map_err(|error| failure("read", path, &error))?;
    if bytes.len() as u64 > limit { Err(too_large(limit, path)) } else { Ok(bytes) }
}

pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| failure("read", path, &error))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        return Err(too_large(limit, path));
    }
    read_limited(file, limit, path)
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn same(a: &Path, b: &Path) -> bool {
    a == b || fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

/// Afterwards the file is wholly new or wholly as it was. Links and permissions are kept.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&target).ok();
        match &existing {
            // Renaming over a device or a pipe would replace it with a file.
            Some(metadata) if !metadata.is_file() => return fs::write(&target, bytes),
            Some(metadata) if metadata.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
            _ => {}
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut temporary = builder.prefix(".popcast-").tempfile_in(folder_of(&target))?;
        if let Some(metadata) = existing {
            temporary.as_file().set_permissions(metadata.permissions())?;
        }
        temporary.write_all(bytes)?;
        temporary.as_file().sync_all()?;
        temporary.persist(&target).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| failure("write", path, &error))
}

/// Expands a leading `~/`, which no shell does for a name typed in the dashboard.
pub fn expand_home(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

fn own_folder(variable: &str, under_home: &str) -> Option<PathBuf> {
    let stated = std::env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(stated.or_else(|| Some(std::env::home_dir()?.join(under_home)))?.join("popcast"))
}

/// Where users keep scenarios that they want to open from anywhere.
pub fn scenario_folder() -> Option<PathBuf> {
    Some(own_folder("XDG_CONFIG_HOME", ".config")?.join("scenarios"))
}

/// Where unsaved work waits.
pub fn draft_folder() -> Option<PathBuf> {
    Some(own_folder("XDG_STATE_HOME", ".local/state")?.join("drafts"))
}
