//! The user's cache: the platform's files, and compiled programs.
//!
//! Each is named by a hash of its bytes, and comes into place in one move, so processes can share the cache. A
//! *record* says which program a build gave, and which sources went into it. Anything here may be deleted between runs.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs};

use include_dir::{Dir, include_dir};
use tempfile::TempDir;

use super::Error;

static PLATFORM: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/nesc/platform");

/// The clock that stamps files lags the true one by up to a tick of the kernel.
const STAMP_LAG: Duration = Duration::from_millis(10);

pub(super) struct Cache {
    root: PathBuf,
    platform: PathBuf,
}

/// The place of one build in the cache.
pub(super) struct Entry<'a> {
    root: &'a Path,
    record: PathBuf,
    folders: &'a [PathBuf],
}

impl Cache {
    pub fn open() -> Result<Self, Error> {
        let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let base = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
        let root =
            base.ok_or_else(|| Error("set XDG_CACHE_HOME to a folder for compiled programs".into()))?.join("wsn");
        fs::create_dir_all(&root).map_err(Error::at(&root))?;

        let files: Vec<_> = PLATFORM.dirs().flat_map(Dir::files).map(|file| (file.path(), file.contents())).collect();
        let cache = Self { platform: root.join(format!("platform-{}", digest(files))), root };
        if !cache.platform.is_dir() {
            let unpacked = cache.workspace()?;
            PLATFORM.extract(&unpacked).map_err(Error::at(unpacked.path()))?;
            // Another process may have been quicker.
            if let (Err(error), false) = (fs::rename(&unpacked, &cache.platform), cache.platform.is_dir()) {
                return Err(Error::at(&cache.platform)(error));
            }
        }
        Ok(cache)
    }

    pub fn platform(&self) -> &Path {
        &self.platform
    }

    pub fn workspace(&self) -> Result<TempDir, Error> {
        TempDir::with_prefix_in("work-", &self.root).map_err(Error::at(&self.root))
    }

    /// `build` is all that decides the result, apart from the `folders` that are searched and the sources.
    pub fn entry<'a>(&'a self, build: impl Hash, folders: &'a [PathBuf]) -> Entry<'a> {
        let key = digest((build, folders, &self.platform, env!("CARGO_PKG_VERSION")));
        Entry { root: &self.root, record: self.root.join(format!("{key}.record")), folders }
    }
}

impl Entry<'_> {
    /// The program, if it was built from the sources as they are now.
    pub fn library(&self) -> Option<PathBuf> {
        let record = fs::read_to_string(&self.record).ok()?;
        let mut lines = record.lines();
        let (name, state) = (lines.next()?, lines.next()?);
        let library = self.root.join(name).with_extension("so");
        (state == self.state(lines.map(Path::new)) && digest(fs::read(&library).ok()?) == name).then_some(library)
    }

    /// Moves a program into the cache, and gives its new path. It was `built` in a workspace, from the time `began`.
    pub fn store(&self, built: &Path, sources: &[PathBuf], began: SystemTime) -> Result<PathBuf, Error> {
        let name = digest(fs::read(built).map_err(Error::at(built))?);
        let library = self.root.join(&name).with_extension("so");
        fs::rename(built, &library).map_err(Error::at(&library))?;

        // A source that was edited during the build may not be what the compiler read. Then there is no record.
        let state = self.state(sources.iter().map(PathBuf::as_path));
        let build_time = began - STAMP_LAG..=SystemTime::now();
        let edited = |path: &PathBuf| {
            let modified = fs::metadata(path).and_then(|file| file.modified());
            !path.starts_with(self.root) && modified.map_or(true, |time| build_time.contains(&time))
        };
        let paths: Option<Vec<&str>> = sources.iter().map(|path| path.to_str().filter(|_| !edited(path))).collect();
        if let Some(paths) = paths.filter(|paths| !paths.is_empty()) {
            let draft = built.with_extension("record");
            fs::write(&draft, format!("{name}\n{state}\n{}\n", paths.join("\n")))
                .and_then(|()| fs::rename(&draft, &self.record))
                .map_err(Error::at(&self.record))?;
        }
        Ok(library)
    }

    /// Sums up the sources, and the names in the searched folders, since a new file there can hide another.
    fn state<'p>(&self, sources: impl Iterator<Item = &'p Path>) -> String {
        let listed = self.folders.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        let mut names: Vec<_> =
            listed.filter(|path| path.extension().is_some_and(|end| end == "nc" || end == "h")).collect();
        names.sort_unstable();
        digest((names, sources.map(|path| fs::read(path).ok()).collect::<Vec<_>>()))
    }
}

fn digest(value: impl Hash) -> String {
    format!("{:016x}", hash(value))
}

pub(super) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
