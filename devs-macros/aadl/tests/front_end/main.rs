//! What the front end accepts, refuses and warns of. `devs-core/tests/aadl` runs the code that it generates.
#![cfg(feature = "standard")]

mod annex;
mod files;
mod limits;
mod mutation;
mod standard;
mod structure;
mod syntax;

use devs_aadl::{Options, Translation, translate_bytes};

/// The declarations in a package, on lines 2 and on.
fn package(declarations: &str) -> String {
    format!("package P public with Base_Types, Data_Model;\n{declarations}\nend P;\n")
}

fn translate(text: &str) -> Translation {
    translate_bytes(text.as_bytes(), &Options::default())
}

fn execute(text: &str) -> Translation {
    let mut options = Options::default();
    options.standard = true;
    translate_bytes(text.as_bytes(), &options)
}

/// The generated Rust, with no white space.
#[track_caller]
fn code(translation: Translation) -> String {
    let items = translation.items.unwrap_or_else(|error| panic!("{error}"));
    syn::parse2::<syn::File>(items.clone()).unwrap_or_else(|error| panic!("{error} in {items}"));
    items.to_string().replace([' ', '\n'], "")
}

#[track_caller]
fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "expected {part:?} in:\n{text}");
}

#[track_caller]
fn assert_refused(translation: Translation, cause: &str) {
    match translation.items {
        Ok(_) => panic!("accepted, where {cause:?} was expected"),
        Err(error) => assert_holds(&error, cause),
    }
}

#[track_caller]
fn assert_warned(translation: Translation, cause: &str) {
    let warnings = translation.warnings.join("\n");
    code(translation);
    assert_holds(&warnings, cause);
}

/// Exactly these errors, in this order.
#[track_caller]
fn assert_errors(translation: Translation, causes: &[&str]) {
    assert_eq!(translation.errors.len(), causes.len(), "{}", translation.errors.join("\n"));
    translation.errors.iter().zip(causes).for_each(|(error, cause)| assert_holds(error, cause));
}
