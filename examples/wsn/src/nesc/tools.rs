//! The two compilers: nesC's turns an application into one C file, and gcc turns that into a shared library.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;
use std::{env, fs};

use super::{Error, cache};

const REMEDY: &str = "On Debian, run `sudo examples/wsn/nesc/setup` in the project's source. Elsewhere, install \
                      nesC 1.3.6 or later. Then have `nesc1` or `nescc` on the path, or name it in the variable NESC.";

/// The sizes and alignments of C's types on 64-bit Linux.
const MACHINE: &str = "pcc_bitfield_type_matters=true word_size=8 pointer=8,8 float=4,4 double=8,8 long_double=16,16 \
                       short=2,2 int=4,4 long=8,8 long_long=8,8 int1248_align=1,2,4,8 wchar_size_size=4,8";

const NESC_OPTIONS: [&str; 9] = [
    "-fnesc-target=env",
    "-fnesc-separator=__",
    "-fnesc-scheduler=TinySchedulerC,TinySchedulerC.TaskBasic,TaskBasic,TaskBasic,runTask,postTask",
    "-fnesc-include=deputy_nodeputy",
    "-fnesc-include=nesc_nx",
    "-fnesc-include=tos",
    "-DNESC=135",
    // The compiler is older than these two in glibc's headers.
    "-D_Float128=double",
    "-D__malloc__(...)=__malloc__",
];

const C_OPTIONS: [&str; 13] = [
    "-c",
    "-w",
    "-O2",
    "-std=gnu11",
    "-fgnu89-inline",
    "-fPIC",
    "-fvisibility=hidden",
    // Code for motes casts buffers freely, and counts on overflow to wrap.
    "-fno-strict-aliasing",
    "-fwrapv",
    // Endless recursion, or a huge local, must meet the end of the stack.
    "-fno-optimize-sibling-calls",
    "-fstack-clash-protection",
    // What a program does not use is then not in its motes' memory.
    "-ffunction-sections",
    "-fdata-sections",
];

/// Makes a local that was never set the same in every run. It came with gcc 12.
const ZERO_LOCALS: &str = "-ftrivial-auto-var-init=zero";

/// The nesC compiler proper, `nesc1`, which has its headers beside it.
#[derive(Hash)]
pub(super) struct Compiler {
    path: PathBuf,
    modified: Option<SystemTime>,
}

pub(super) struct Translation<'a> {
    pub file: &'a Path,
    pub folders: &'a [PathBuf],
    pub options: &'a [OsString],
}

impl Compiler {
    pub fn find() -> Result<Self, Error> {
        let found = match env::var_os("NESC").filter(|name| !name.is_empty()) {
            Some(name) => {
                let path = Path::new(&name);
                let found = [path.to_owned(), path.join("nesc1")].into_iter().find(|path| path.is_file());
                let missing = || Error(format!("there is no nesC compiler at NESC={}. {REMEDY}", path.display()));
                found.or_else(|| on_path(&name)).ok_or_else(missing)?
            }
            None => on_path("nesc1".as_ref())
                .or_else(|| on_path("nescc".as_ref()))
                .ok_or_else(|| Error(format!("there is no nesC compiler on the path. {REMEDY}")))?,
        };
        let found = if found.ends_with("nescc") { behind_driver(&found)? } else { found };
        let path = found.canonicalize().map_err(|error| Error(format!("{}: {error}. {REMEDY}", found.display())))?;
        Ok(Self { modified: fs::metadata(&path).and_then(|file| file.modified()).ok(), path })
    }

    /// Writes `app.c` in `work`, and gives the files that went into it.
    pub fn translate(&self, job: &Translation<'_>, platform: &Path, work: &Path) -> Result<Vec<PathBuf>, Error> {
        // The compiler runs gcc to preprocess, and fails obscurely without it.
        run(Command::new("gcc").arg("--version")).map_err(|error| Error(format!("nesC motes need gcc: {error}")))?;
        let warnings = run(&mut self.command(job, platform, work)).map_err(|messages| {
            self.fault(platform, work)
                .unwrap_or_else(|| Error(format!("{} does not compile:\n{messages}", job.file.display())))
        })?;
        warnings.lines().for_each(|line| tracing::warn!("{line}"));

        // A second pass keeps the list out of the messages. Each of its lines is some dots, a space and a name.
        let list = run(self.command(job, platform, work).arg("-H")).map_err(Error)?;
        let names = list.lines().filter_map(|line| line.trim_start_matches('.').strip_prefix(' '));
        Ok(names.map(|name| work.join(name)).filter(|path| path.is_file()).collect())
    }

    fn command(&self, job: &Translation<'_>, platform: &Path, work: &Path) -> Command {
        let mut command = Command::new(&self.path);
        let own = ["include", "interfaces", "components"].map(|folder| platform.join(folder));
        for folder in job.folders.iter().chain(&own).map(PathBuf::as_path).chain(self.path.parent()) {
            command.arg(["-I".as_ref(), folder.as_os_str()].into_iter().collect::<OsString>());
        }
        command.args(NESC_OPTIONS).args(job.options).arg(job.file).args(["-o", "app.c"]);
        // The compiler also searches its working folder and NESCPATH, which the cache would know nothing of.
        command.current_dir(work).env_remove("NESCPATH").env("NESC_MACHINE", MACHINE);
        command
    }

    /// What is wrong with the compiler itself, if it fails on a component that is known to be right.
    fn fault(&self, platform: &Path, work: &Path) -> Option<Error> {
        let known = Translation { file: &platform.join("components/MainC.nc"), folders: &[], options: &[] };
        let messages = run(&mut self.command(&known, platform, work)).err()?;
        let (path, first) = (self.path.display(), messages.lines().next().unwrap_or_default());
        Some(Error(format!(
            "the nesC compiler {path} fails on any input, as Debian's 64-bit build of 1.3.5 does: {first}\n{REMEDY}"
        )))
    }
}

fn on_path(name: &OsStr) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(name)).find(|path| path.is_file())
}

/// `nescc` is a script, which says where the compiler is when it is verbose.
fn behind_driver(nescc: &Path) -> Result<PathBuf, Error> {
    let (Ok(said) | Err(said)) = run(Command::new(Path::new(".").join(nescc)).arg("-v"));
    let folder = said.lines().find_map(|line| line.strip_prefix("NCDIR=\"")?.strip_suffix('"'));
    let silent = || Error(format!("`{} -v` does not say where nesc1 is. {REMEDY}", nescc.display()));
    Ok(Path::new(folder.ok_or_else(silent)?).join("nesc1"))
}

/// Makes a shared library of `app.c` in `work`, which came from `file`, and gives its path.
pub(super) fn link(file: &Path, platform: &Path, work: &Path) -> Result<PathBuf, Error> {
    let runtime = |name: &str| platform.join("runtime").join(name);
    let gcc = || {
        let mut command = Command::new("gcc");
        command.current_dir(work);
        command
    };
    let zero_locals = run(gcc().args([ZERO_LOCALS, "-E", "-xc", "/dev/null"])).is_ok().then_some(ZERO_LOCALS);
    let steps: [&mut Command; 3] = [&mut gcc(), &mut gcc(), &mut gcc()];
    steps[0].args(C_OPTIONS).args(zero_locals).arg("-include").arg(runtime("prelude.h")).arg("app.c");
    steps[1].args(C_OPTIONS).arg("-I").arg(platform.join("include")).args(["entry.c", "library.c"].map(runtime));
    steps[2].args(["-shared", "-o", "app.so", "app.o", "entry.o", "library.o", "-T"]).arg(runtime("memory.ld"));
    // The loader takes this address if it is free, so a pointer that a program prints is the same in every run.
    let source = fs::read(work.join("app.c")).map_err(Error::at(work))?;
    let address = (0x1_0000 + cache::hash(source) % 0x1_0000) << 28;
    steps[2].args([&format!("-Wl,--gc-sections,--no-undefined,-Ttext-segment={address:#x}"), "-pthread", "-lm"]);
    for step in steps {
        run(step).map_err(|messages| Error(format!("{} does not compile:\n{messages}", file.display())))?;
    }
    Ok(work.join("app.so"))
}

/// Gives the command's standard error, which on failure is not empty.
fn run(command: &mut Command) -> Result<String, String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().map_err(|error| format!("cannot run {program}: {error}"))?;
    let said = String::from_utf8_lossy(&output.stderr).trim_end().to_owned();
    match (output.status.success(), said.is_empty()) {
        (true, _) => Ok(said),
        (false, false) => Err(said),
        (false, true) => Err(format!("{program} ended with {}", output.status)),
    }
}
