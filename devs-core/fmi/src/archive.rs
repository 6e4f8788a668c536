//! Reads an FMU's zip file, within limits, and unpacks it into one folder and nowhere else.

use crate::error::{Fault, fault};
use std::fs::{self, File};
use std::io::{BufReader, Read, Write};
use std::path::{Path, PathBuf};
use zip::ZipArchive;

const MOST_ENTRIES: usize = 100_000;
const MOST_BYTES: u64 = 4 << 30;
const LONGEST_DESCRIPTION: u64 = 256 << 20;
const DESCRIPTION: &str = "modelDescription.xml";

pub(crate) struct Archive {
    zip: ZipArchive<BufReader<File>>,
    /// In the order of the zip file.
    entries: Vec<Entry>,
}

struct Entry {
    /// Relative, with `/` between its parts, none of which leads up.
    name: String,
    size: u64,
    checksum: u32,
    is_folder: bool,
}

fn broken(error: impl std::fmt::Display) -> Fault {
    fault!(Broken, "it is not an FMU, or is damaged: {error}")
}

impl Archive {
    /// Checks all that can be known without unpacking.
    pub(crate) fn open(path: &Path) -> Result<Self, Fault> {
        let unreadable = |error| fault!(Io, "cannot read it: {error}");
        if !fs::metadata(path).map_err(unreadable)?.is_file() {
            return Err(fault!(Io, "it is not a file; an FMU is a zip archive"));
        }
        let mut zip = ZipArchive::new(BufReader::new(File::open(path).map_err(unreadable)?)).map_err(broken)?;
        if zip.len() > MOST_ENTRIES {
            return Err(fault!(TooLarge, "it has {} entries, and the limit is {MOST_ENTRIES}", zip.len()));
        }
        let mut entries = Vec::new();
        for index in 0..zip.len() {
            let file = zip.by_index_raw(index).map_err(broken)?;
            // Some tools on Windows write backslashes.
            let written = String::from_utf8_lossy(file.name_raw()).replace('\\', "/");
            if file.is_symlink() {
                return Err(fault!(Broken, "the entry {written:?} is a symbolic link; pack the file itself"));
            }
            let (name, is_folder) = (inner_name(&written)?, written.ends_with('/'));
            entries.push(Entry { name, size: file.size(), checksum: file.crc32(), is_folder });
        }
        let bytes = entries.iter().fold(0, |sum: u64, entry| sum.saturating_add(entry.size));
        if bytes > MOST_BYTES {
            return Err(fault!(TooLarge, "it unpacks to {bytes} bytes, and the limit is 4 GiB"));
        }
        Ok(Self { zip, entries })
    }

    /// Of the names, sizes and checksums of some files. Packing them again does not change it.
    pub(crate) fn fingerprint(&self, includes: impl Fn(&str) -> bool) -> u64 {
        let files = self.entries.iter().filter(|entry| !entry.is_folder && includes(&entry.name));
        files.map(Entry::hash).fold(0, u64::wrapping_add)
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter(|entry| !entry.is_folder).map(|entry| &*entry.name)
    }

    pub(crate) fn description(&mut self) -> Result<Vec<u8>, Fault> {
        let index = self.entries.iter().position(|entry| entry.name == DESCRIPTION);
        let index = index.ok_or_else(|| fault!(Broken, "it is not an FMU: it has no {DESCRIPTION} at its top"))?;
        if self.entries[index].size > LONGEST_DESCRIPTION {
            return Err(fault!(TooLarge, "its {DESCRIPTION} is longer than the limit of 256 MiB"));
        }
        let mut bytes = Vec::new();
        self.copy(index, &mut bytes)?;
        Ok(bytes)
    }

    /// `folder` is new. No link is made in it, so no name can lead out.
    pub(crate) fn unpack(&mut self, folder: &Path) -> Result<(), Fault> {
        for index in 0..self.entries.len() {
            let Entry { name, is_folder, .. } = &self.entries[index];
            let path: PathBuf = folder.join(name);
            let unwritable = |error| fault!(Io, "cannot unpack {name:?}: {error}");
            fs::create_dir_all(if *is_folder { &path } else { path.parent().unwrap_or(folder) }).map_err(unwritable)?;
            if !is_folder {
                let mut options = File::options();
                // Some FMUs start programs from their resources, and zip files often lose the modes.
                #[cfg(unix)]
                std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o700);
                let mut file = options.write(true).create_new(true).open(&path).map_err(unwritable)?;
                self.copy(index, &mut file)?;
            }
        }
        Ok(())
    }

    /// Writes no more than the size that the entry declares, on which the limits rest.
    fn copy(&mut self, index: usize, to: &mut impl Write) -> Result<(), Fault> {
        let Entry { name, size, .. } = &self.entries[index];
        let mut file = self.zip.by_index(index).map_err(|error| broken(format_args!("{name:?}: {error}")))?;
        let (mut left, mut buffer) = (*size, [0; 1 << 14]);
        loop {
            let read = file.read(&mut buffer).map_err(|error| broken(format_args!("{name:?}: {error}")))?;
            if read == 0 {
                return Ok(());
            }
            left =
                left.checked_sub(read as u64).ok_or_else(|| broken(format_args!("{name:?} is longer than it says")))?;
            to.write_all(&buffer[..read]).map_err(|error| fault!(Io, "cannot unpack {name:?}: {error}"))?;
        }
    }
}

impl Entry {
    /// 64-bit FNV-1a. Snapshots hold the sum of these.
    fn hash(&self) -> u64 {
        let bytes = self.name.bytes().chain(self.size.to_le_bytes()).chain(self.checksum.to_le_bytes());
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
    }
}

fn inner_name(written: &str) -> Result<String, Fault> {
    let parts: Vec<_> = written.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
    if written.starts_with('/') || parts.iter().any(|part| *part == ".." || (cfg!(windows) && part.contains(':'))) {
        return Err(fault!(Broken, "the entry {written:?} would be unpacked outside its folder"));
    }
    Ok(parts.join("/"))
}
