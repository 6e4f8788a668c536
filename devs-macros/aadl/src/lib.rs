//! The AADL front end of `devs-core`. Use it through `devs_core::aadl!`: this crate's own interface is not stable.
//!
//! A file goes through four stages, a folder each. `syntax` and `annex` parse it, `resolve` checks what the root
//! depends on and builds a `model`, and `lower` writes that model in the language of `#[atomic]`, `#[behavior]` and
//! `coupled!`. Nothing after `resolve` can fail.

// The parser reads all of the language, whether or not anything executes it.
#![cfg_attr(not(feature = "standard"), allow(dead_code, unused_imports))]

mod annex;
mod diagnostic;
mod finder;
mod library;
mod limits;
mod lower;
mod model;
mod resolve;
mod source;
mod syntax;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;

use crate::diagnostic::{Diagnostic, Result};
use crate::library::Library;
use crate::source::Sources;

/// The arguments of `aadl!`, apart from the file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The component to simulate. It may be left out where there is one candidate.
    pub root: Option<String>,
    /// Folders to look for packages in, after the file's own.
    pub search: Vec<PathBuf>,
    /// Classifiers, each with the Rust model that stands for it.
    pub bindings: Vec<(String, TokenStream)>,
    /// Whether the model runs by the standard's own execution model, and not by its DEVS annexes alone.
    pub standard: bool,
    /// The time type, if it is not `f64`.
    pub time: Option<TokenStream>,
    /// The path of `devs-core`.
    pub krate: TokenStream,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            root: None,
            search: Vec::new(),
            bindings: Vec::new(),
            standard: false,
            time: None,
            krate: quote!(::devs_core),
        }
    }
}

/// What came of a file. Messages are ready to show, with their place and source line.
#[derive(Debug)]
#[non_exhaustive]
pub struct Translation {
    /// The Rust items, or all the errors in one text.
    pub items: std::result::Result<TokenStream, String>,
    /// The errors, one by one.
    pub errors: Vec<String>,
    /// What is allowed, but may not be what was meant.
    pub warnings: Vec<String>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

/// Translates a file, with the packages that it needs.
pub fn translate(path: &Path, options: &Options) -> Translation {
    let beside = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folders: Vec<_> = std::iter::once(beside.to_owned()).chain(options.search.iter().cloned()).collect();
    run(|sources| sources.read(path), &folders, options)
}

/// Translates the contents of a file that has no folder. Messages call it `model.aadl`.
pub fn translate_bytes(bytes: &[u8], options: &Options) -> Translation {
    run(|sources| sources.add(Path::new("model.aadl"), bytes), &options.search, options)
}

/// Parses one file and its DEVS annexes, and resolves nothing.
///
/// # Errors
/// The syntax errors, or why the file cannot be read.
pub fn check_syntax(path: &Path) -> std::result::Result<(), String> {
    let mut sources = Sources::default();
    let parsed = sources.read(path).and_then(|file| syntax::parse(&sources, file, &mut Vec::new()));
    let checked = parsed.and_then(|packages| {
        let annexes = packages.iter().flat_map(|package| &package.classifiers).flat_map(|it| &it.annexes);
        let bodies = annexes.filter(|annex| annex.name.is("devs")).filter_map(|annex| annex.body);
        Diagnostic::all(bodies.filter_map(|body| annex::parse(&sources, body).err()).collect())
    });
    checked.map_err(|error| render(&sources, vec![error]).join(BETWEEN_ERRORS))
}

const BETWEEN_ERRORS: &str = "\n\nerror: ";

/// What is inherited is checked once for each classifier that has it, and reported once.
fn render(sources: &Sources, diagnostics: Vec<Diagnostic>) -> Vec<String> {
    let mut seen = HashSet::new();
    let all = diagnostics.into_iter().flat_map(Diagnostic::each);
    all.filter(|it| seen.insert((it.span, it.message.clone()))).map(|it| sources.render(&it)).collect()
}

fn run(open: impl FnOnce(&mut Sources) -> Result<usize>, folders: &[PathBuf], options: &Options) -> Translation {
    let (mut sources, mut warnings) = (Sources::default(), Vec::new());
    let items = open(&mut sources).and_then(|main| {
        if options.standard && !cfg!(feature = "standard") {
            return Err(Diagnostic::general("`execution = standard` needs the feature `aadl` of devs-core"));
        }
        if let Some(folder) = folders.iter().find(|folder| !folder.is_dir()) {
            return Err(Diagnostic::general(format!("cannot search {}: there is no such folder", folder.display())));
        }
        let library = Library::load(&mut sources, main, folders)?;
        let model = resolve::resolve(&library, &sources, options, &mut warnings)?;
        warnings.extend(library.warnings.into_iter().chain(library.missing));
        Ok(lower::lower(&model, options, &sources))
    });
    // What follows from an error is no cause for a warning.
    warnings.retain(|_| items.is_ok());
    let errors = render(&sources, items.as_ref().err().into_iter().cloned().collect());
    Translation {
        items: items.map_err(|_| errors.join(BETWEEN_ERRORS)),
        errors,
        warnings: render(&sources, warnings),
        files: sources.paths_on_disk().map(Path::to_owned).collect(),
    }
}
