//! Tells which file a name leads to.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// What two names of one file have in common.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Identity {
    #[cfg_attr(not(unix), expect(dead_code))]
    Inode(u64, u64),
    Path(PathBuf),
}

impl Identity {
    pub(super) fn at(path: &Path) -> Self {
        fs::metadata(path).ok().as_ref().and_then(Self::of).unwrap_or_else(|| Self::Path(resolve(path)))
    }

    #[cfg(unix)]
    pub(super) fn of(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self::Inode(metadata.dev(), metadata.ino()))
    }

    #[cfg(not(unix))]
    pub(super) fn of(_: &Metadata) -> Option<Self> {
        None
    }
}

/// The absolute path, past all links, of a file that may not exist yet.
pub(super) fn resolve(path: &Path) -> PathBuf {
    let mut path = PathBuf::from(path);
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = directory_of(&path).join(target);
    }
    let in_directory = || Some(directory_of(&path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_directory).unwrap_or(path)
}

pub(super) fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
