//! An FMU that has been checked and unpacked, shared by all its instances.

use crate::archive::Archive;
use crate::description::{Description, Version};
use crate::error::{Error, Fault, fault};
use crate::library::Library;
use std::collections::BTreeSet;
use std::env::consts::{ARCH, DLL_SUFFIX, OS};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};
use tempfile::TempDir;

/// An FMU, unpacked into a temporary folder that lasts as long as this or any model made from it.
///
/// Opening it runs none of its code. That is loaded when the first of its models starts, and is never unloaded.
#[derive(Clone)]
pub struct Fmu {
    /// As it was given, which is how snapshots hold it.
    pub(crate) path: PathBuf,
    pub(crate) package: Arc<Package>,
}

pub(crate) struct Package {
    pub(crate) description: Description,
    /// For snapshots. It leaves out the binaries, which differ from one build to the next.
    pub(crate) fingerprint: u64,
    /// The fingerprint of all its files.
    contents: u64,
    origin: PathBuf,
    folder: TempDir,
    binary: String,
    library: OnceLock<Result<Library, String>>,
}

/// What is open. Snapshots open their FMU for each component, and must get the one that is loaded.
static OPEN: Mutex<Vec<Weak<Package>>> = Mutex::new(Vec::new());

impl Fmu {
    /// Reads the archive at `path`.
    ///
    /// # Errors
    /// If it is damaged or past a limit, is not an FMI 2 or 3 co-simulation FMU, or has no binary for this platform.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Ok(Self { path: path.into(), package: Package::open(path).map_err(|fault| fault.in_file(path))? })
    }
}

impl fmt::Debug for Fmu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Fmu").field(&self.path).finish()
    }
}

impl Package {
    fn open(path: &Path) -> Result<Arc<Self>, Fault> {
        let mut archive = Archive::open(path)?;
        let fingerprint = archive.fingerprint(|name| !name.starts_with("binaries/"));
        let (contents, origin) = (archive.fingerprint(|_| true), path.canonicalize().unwrap_or_else(|_| path.into()));
        let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
        open.retain(|package| package.strong_count() > 0);
        let is_same = |package: &Arc<Self>| package.contents == contents && package.origin == origin;
        if let Some(package) = open.iter().filter_map(Weak::upgrade).find(is_same) {
            return Ok(package);
        }
        let description = Description::parse(archive.description()?)?;
        let binary = find_binary(&archive, &description)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix("devs-fmu-").tempdir();
        let folder = folder.map_err(|error| fault!(Io, "cannot make a folder to unpack it in: {error}"))?;
        archive.unpack(folder.path())?;
        let package =
            Arc::new(Self { description, fingerprint, contents, origin, folder, binary, library: OnceLock::new() });
        open.push(Arc::downgrade(&package));
        Ok(package)
    }

    pub(crate) fn library(&self) -> Result<&Library, String> {
        let load = || Library::load(&self.folder.path().join(&self.binary), self.description.version);
        self.library.get_or_init(load).as_ref().map_err(String::clone)
    }

    /// The folder `resources`: a URI for FMI 2, and a path that ends in a separator for FMI 3.
    pub(crate) fn resources(&self) -> String {
        let path = self.folder.path().join("resources").to_string_lossy().into_owned();
        if self.description.version == Version::Three {
            return path + std::path::MAIN_SEPARATOR_STR;
        }
        let escape = |byte: u8| match byte {
            b'\\' if cfg!(windows) => "/".into(),
            _ if byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) => char::from(byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        format!("file:///{}", path.trim_start_matches('/').bytes().map(escape).collect::<String>())
    }
}

/// The name of the entry to load.
fn find_binary(archive: &Archive, description: &Description) -> Result<String, Fault> {
    let system = if OS == "macos" { "darwin" } else { OS };
    let platform = match description.version {
        // FMI 2 names only x86 platforms. Tools give others their names from FMI 3, except on macOS.
        Version::Two if matches!(ARCH, "x86" | "x86_64") || OS == "macos" => {
            format!("{}{}", if OS == "windows" { "win" } else { system }, usize::BITS)
        }
        _ => format!("{ARCH}-{system}"),
    };
    let binary = format!("binaries/{platform}/{}{DLL_SUFFIX}", description.identifier);
    if archive.files().any(|name| name == binary) {
        return Ok(binary);
    }
    let platforms = archive.files().filter_map(|name| Some(name.strip_prefix("binaries/")?.split_once('/')?.0));
    let platforms = Vec::from_iter(platforms.collect::<BTreeSet<_>>()).join(", ");
    let has = if platforms.is_empty() { "no binaries at all".into() } else { format!("binaries for {platforms}") };
    Err(fault!(NoBinary, "it has no binary for this platform, which would be {binary}; it has {has}"))
}
