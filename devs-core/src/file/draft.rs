//! Replaces a file in one move, so that no reader ever finds a part of one.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::{format, process, vec::Vec};

use super::identity::{Identity, resolve};

/// How much of the target's name goes into the draft's, which must not pass a file system's 255 bytes.
const NAME_BYTES: usize = 200;

/// Gives `path` the content that `write` writes, or else leaves it as it was.
///
/// The content goes to `.NAME.partial` beside the file, is flushed to the disk and is then renamed. Such a draft that a
/// killed process has left is cleared. A symbolic link stays, and so do the permissions. A pipe or a device is written
/// directly. Where the directory allows no renaming, the finished content is copied into the file.
///
/// # Errors
/// Those of `write` and of the disk. A file that is read-only is refused.
pub fn replace(path: impl AsRef<Path>, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut write = Some(write);
    replace_once(path.as_ref(), &mut |out| write.take().map_or(Ok(()), |write| write(out)))
}

type Writing<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

fn replace_once(path: &Path, write: Writing<'_>) -> io::Result<()> {
    let existing = check_existing(path)?;
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fill(&File::create(path)?, write);
    }
    let target = resolve(path);
    // Others' directories refuse new names, and a file that is mounted into a container cannot be renamed over.
    let is_pinned = |error: &io::Error| {
        use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
        existing.is_some() && matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
    };
    let draft = match Draft::beside(&target) {
        Err(error) if is_pinned(&error) => {
            let mut content = Vec::new();
            return write(&mut content).and_then(|()| fs::write(&target, content));
        }
        draft => draft?,
    };
    if let Some(existing) = &existing {
        draft.take_rights(existing);
    }
    fill(&draft.file, write)?;
    draft.file.sync_all()?;
    if !is_at(&draft.file, &draft.path) {
        return Err(io::Error::other("another process is writing the same file"));
    }
    match fs::rename(&draft.path, &target) {
        Err(error) if is_pinned(&error) => {
            io::copy(&mut File::open(&draft.path)?, &mut File::create(&target)?).map(drop)
        }
        renamed => renamed,
    }
}

fn fill(file: &File, write: Writing<'_>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    write(&mut out).and_then(|()| out.flush())
}

/// What is at `path`, if anything, provided that it may be written.
pub(super) fn check_existing(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Err(ErrorKind::IsADirectory.into()),
        // Opening a named pipe would wait for its reader, and closing it again would send that reader away.
        Ok(metadata) if !metadata.is_file() => Ok(Some(metadata)),
        // A rename would not mind, and nor would anything that root does.
        Ok(metadata) if metadata.permissions().readonly() => {
            Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"))
        }
        Ok(metadata) => File::options().write(true).open(path).map(|_| Some(metadata)),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
            Err(io::Error::other("not a file's name"))
        }
        Err(_) => Ok(None),
    }
}

/// A file that is being written, and is removed unless it has been renamed.
///
/// A target has one name for its draft, so that the next writer finds a dead one. Only who holds the lock of the file
/// under that name may rename or remove it, and the system takes a dead process's lock away.
struct Draft {
    file: File,
    path: PathBuf,
}

impl Draft {
    /// Gives a new, empty file that this process holds the lock of, and that is still at its path. All drafts of one
    /// target share a name: this waits for a living writer's, and removes one that a dead writer left.
    fn beside(target: &Path) -> io::Result<Self> {
        let name = target.file_name().unwrap_or_default().to_string_lossy();
        let path = target.with_file_name(format!(".{}.partial", &name[..name.floor_char_boundary(NAME_BYTES)]));
        // The file systems of some clusters have no locks, and writing matters more.
        let hold = |file: &File| {
            _ = file.lock();
            is_at(file, &path)
        };
        loop {
            // Never opened for writing as it is found, since it may be a link to anywhere.
            match File::create_new(&path) {
                Ok(file) if hold(&file) => return Ok(Self { file, path }),
                Ok(_) => {}
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    let found = match fs::symlink_metadata(&path) {
                        Ok(found) if found.is_file() => File::options().append(true).open(&path).map(Some),
                        other => other.map(|_| None),
                    };
                    let cleared =
                        found.and_then(
                            |found| {
                                if found.as_ref().is_none_or(hold) { fs::remove_file(&path) } else { Ok(()) }
                            },
                        );
                    cleared.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })?;
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// As far as this user and this file system can.
    fn take_rights(&self, of: &Metadata) {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            _ = fchown(&self.file, Some(of.uid()), Some(of.gid()))
                .or_else(|_| fchown(&self.file, None, Some(of.gid())));
        }
        _ = self.file.set_permissions(of.permissions());
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if is_at(&self.file, &self.path) {
            _ = fs::remove_file(&self.path);
        }
        // Closing is not enough: a child process that another thread is starting shares the lock for a moment.
        _ = self.file.unlock();
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    let both = file.metadata().ok().zip(fs::symlink_metadata(path).ok());
    both.is_some_and(|(open, named)| Identity::of(&open) == Identity::of(&named))
}

/// An empty file in `directory` that has no name, and so goes when it is closed.
pub(crate) fn scratch(directory: &Path) -> io::Result<File> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let mut options = File::options();
    options.read(true).write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    loop {
        let path = directory.join(format!(".scratch-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed)));
        match options.open(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            file => return file.and_then(|file| fs::remove_file(&path).map(|()| file)),
        }
    }
}
