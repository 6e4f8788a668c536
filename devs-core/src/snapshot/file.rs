//! Opens snapshot files, and replaces them so that no reader ever finds half of one.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::Error;

pub(super) fn open<R>(path: &Path, read: impl FnOnce(File) -> Result<R, Error>) -> Result<R, Error> {
    File::open(path).map_err(Error::io).and_then(read).map_err(|error| error.at(path))
}

pub(super) fn replace(path: &Path, write: impl FnOnce(&mut File) -> Result<(), Error>) -> Result<(), Error> {
    write_beside_and_rename(path, write).map_err(|error| error.at(path))
}

fn write_beside_and_rename(path: &Path, write: impl FnOnce(&mut File) -> Result<(), Error>) -> Result<(), Error> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A rename would put a plain file in the place of a pipe or a device.
        return write(&mut File::create(path).map_err(Error::io)?);
    }
    // Through a symbolic link it is the file that is replaced, not the link.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(Error::io)?;
    let folder = target.parent().unwrap_or(&target);
    // Opened by us, so that it gets the permissions of any new file and an error does not name it.
    let mut draft = tempfile::Builder::new().make_in(folder, |draft| File::create_new(draft)).map_err(Error::io)?;
    write(draft.as_file_mut())?;
    let finish = || -> io::Result<()> {
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(&target)?;
        Ok(())
    };
    finish().map_err(Error::io)
}
