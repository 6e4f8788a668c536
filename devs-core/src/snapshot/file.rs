//! Opens and replaces snapshot files, and names them in errors.

use std::{fs::File, path::Path, vec::Vec};

use super::{Error, envelope};

pub(super) fn open<R>(path: &Path, read: impl FnOnce(File) -> Result<R, Error>) -> Result<R, Error> {
    File::open(path).map_err(Error::io).and_then(read).map_err(|error| error.at(path))
}

pub(super) fn replace(path: &Path, body: Result<Vec<u8>, Error>) -> Result<(), Error> {
    let written = body.and_then(|body| {
        let header = envelope::header(&body)?;
        crate::file::replace(path, |out| out.write_all(&header).and_then(|()| out.write_all(&body))).map_err(Error::io)
    });
    written.map_err(|error| error.at(path))
}
