//! From an application's source to a loaded program.

use std::ffi::OsString;
use std::fs;
use std::path::{self, Path, PathBuf};
use std::time::SystemTime;

use super::cache::Cache;
use super::native::Library;
use super::tools::{self, Compiler};
use super::{Error, Program};

/// How to compile a TinyOS application.
#[derive(Clone, Debug)]
#[must_use]
pub struct Build {
    file: PathBuf,
    folders: Vec<PathBuf>,
    definitions: Vec<String>,
    channels: Vec<String>,
}

impl Build {
    /// The application whose top-level configuration is in `file`.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self { file: file.into(), folders: Vec::new(), definitions: Vec::new(), channels: Vec::new() }
    }

    /// Looks for components and headers in `folder` too: after the application's own, and before the platform's.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// Defines a macro, given as `NAME` or `NAME=VALUE`.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.definitions.push(definition.into());
        self
    }

    /// Logs what `dbg` writes to `channel`; `all` is every channel. Like `printf`, it goes to [`tracing`].
    pub fn dbg(mut self, channel: impl Into<String>) -> Self {
        self.channels.push(channel.into());
        self
    }

    /// Compiles the application, unless the cache has it, and loads it into this process for good.
    ///
    /// # Errors
    /// If there is no working compiler, the application has a mistake, or the cache cannot be written.
    pub fn compile(&self) -> Result<Program, Error> {
        if !cfg!(all(target_os = "linux", target_pointer_width = "64", target_endian = "little")) {
            return Err(Error("nesC motes need 64-bit Linux".to_owned()));
        }
        let file = self.file()?;
        let (folders, options) = (self.folders(&file)?, self.options()?);
        let (compiler, cache) = (Compiler::find()?, Cache::open()?);
        let entry = cache.entry((&file, &options, &compiler), &folders);
        let library = match entry.library() {
            Some(library) => library,
            None => {
                let (began, work) = (SystemTime::now(), cache.workspace()?);
                let translation = tools::Translation { file: &file, folders: &folders, options: &options };
                let sources = compiler.translate(&translation, cache.platform(), work.path())?;
                // A module compiles by itself too, into a program that does nothing.
                if !sources.iter().any(|source| source.ends_with("MainC.nc")) {
                    let file = self.file.display();
                    return Err(Error(format!("{file} has no MainC: expected the top-level configuration")));
                }
                entry.store(&tools::link(&file, cache.platform(), work.path())?, &sources, began)?
            }
        };
        Ok(Program::new(&file.file_stem().unwrap_or_default().to_string_lossy(), Library::load(&library)?))
    }

    fn file(&self) -> Result<PathBuf, Error> {
        let is_file = fs::metadata(&self.file).map_err(Error::at(&self.file))?.is_file();
        if !is_file || self.file.extension().is_none_or(|extension| extension != "nc") {
            let file = self.file.display();
            return Err(Error(format!("{file}: expected the application's top-level configuration, a .nc file")));
        }
        path::absolute(&self.file).map_err(Error::at(&self.file))
    }

    /// Where the user's files are, in the order of the search.
    fn folders(&self, file: &Path) -> Result<Vec<PathBuf>, Error> {
        let folders = file.parent().into_iter().chain(self.folders.iter().map(PathBuf::as_path));
        let check = |folder: &Path| {
            let absolute = fs::read_dir(folder).and_then(|_| path::absolute(folder)).map_err(Error::at(folder))?;
            if absolute.as_os_str().as_encoded_bytes().contains(&b':') {
                return Err(Error(format!(
                    "{}: the nesC compiler cannot search a path with a colon",
                    absolute.display()
                )));
            }
            Ok(absolute)
        };
        folders.map(check).collect()
    }

    fn options(&self) -> Result<Vec<OsString>, Error> {
        let mut options = Vec::new();
        for definition in &self.definitions {
            let name = definition.split(['=', '(']).next().unwrap_or_default();
            let is_word = name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
            if !is_word || !name.starts_with(|letter: char| !letter.is_ascii_digit()) {
                return Err(Error(format!("cannot define `{definition}`: expected NAME or NAME=VALUE")));
            }
            options.push(format!("-D{definition}").into());
        }
        if !self.channels.is_empty() {
            // As octal escapes, any name is a C string.
            let escaped: String = self.channels.join(",").bytes().map(|byte| format!("\\{byte:03o}")).collect();
            options.push(format!("-DWSN_DBG=\"{escaped}\"").into());
        }
        Ok(options)
    }
}
