//! Encodings, and finding the file that declares a package.

use std::fs;
use std::path::Path;

use crate::*;

const MAIN: &str = "package Main public with Lib::Types;
    thread T features x : in data port Lib::Types::X; annex devs {** **}; end T; end Main;";
const TYPES: &str = "package Lib::Types public with Main; data X end X; end Lib::Types;";

fn write(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
}

fn translate_among(files: &[(&str, &str)], search: &[&str]) -> Translation {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), &[("main.aadl", MAIN)]);
    write(folder.path(), files);
    let mut options = Options::default();
    options.search = search.iter().map(|name| folder.path().join(name)).collect();
    devs_aadl::translate(&folder.path().join("main.aadl"), &options)
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_model() {
    let text = include_str!("seeds/annex.aadl").replace("\"mm\"", "\"µm\"");
    let expected = code(translate(&text));
    assert_holds(&expected, "µm");
    let marked = format!("\u{feff}{text}");
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    let latin = text.chars().map(|character| u8::try_from(character).unwrap()).collect();
    let [crlf, cr] = ["\r\n", "\r"].map(|ending| text.replace('\n', ending).into_bytes());
    for bytes in
        [marked.clone().into_bytes(), little(&marked), big(&marked), little(&text), big(&text), latin, crlf, cr]
    {
        assert_eq!(code(translate_bytes(&bytes, &Options::default())), expected);
    }
}

#[test]
fn letter_case_does_not_change_the_model() {
    let text = include_str!("seeds/structure.aadl");
    let expected = code(translate(text)).to_lowercase();
    for changed in [text.to_uppercase(), text.to_lowercase()] {
        // An element that is not spelt as in Rust can be read under either spelling.
        assert_eq!(code(translate(&changed)).replace("#[serde(alias=\"both\")]", "").to_lowercase(), expected);
    }
}

#[test]
fn a_package_is_found_whatever_its_file_is_called() {
    for name in ["lib-types.aadl", "Lib_Types.AADL", "anything.aadl"] {
        let translation = translate_among(&[(name, TYPES), ("broken.aadl", "\"")], &[]);
        assert!(translation.files.iter().any(|path| path.ends_with(name)), "{:?}", translation.files);
        assert_holds(&code(translation), "pubstructX;");
    }
}

#[test]
fn the_search_path_comes_after_the_files_own_folder() {
    let far = TYPES.replace("data X", "data X extends Base_Types::Float");
    assert_holds(&code(translate_among(&[("lib/t.aadl", &far)], &["lib"])), "pubtypeX=f64;");
    assert_holds(&code(translate_among(&[("lib/t.aadl", &far), ("t.aadl", TYPES)], &["lib"])), "pubstructX;");
    assert_refused(translate_among(&[("t.aadl", TYPES)], &["nowhere"]), "there is no such folder");
}

#[test]
fn a_missing_package_is_an_error_once_it_is_needed() {
    let near = TYPES.replace("Types", "Type");
    assert_refused(translate_among(&[(".old/t.aadl", TYPES)], &[]), "on the `search` path declares `Lib::Types`");
    assert_refused(translate_among(&[("t.aadl", &near)], &[]), "did you mean `Lib::Type`?");
    assert_warned(translate(&MAIN.replace(" Lib::Types::X", "")), "declares `Lib::Types`");
}

#[test]
fn faults_of_other_files_name_those_files() {
    assert_refused(
        translate_among(&[("a.aadl", TYPES), ("b.aadl", TYPES)], &[]),
        "call the right one `Lib-Types.aadl`",
    );
    let broken = translate_among(&[("t.aadl", "package Lib::Types public\ndata end;")], &[]);
    assert!(broken.files.iter().any(|path| path.ends_with("t.aadl")), "mending it must cause a rebuild");
    assert_refused(broken, "t.aadl:2:");
    let folder = tempfile::tempdir().unwrap();
    assert_refused(devs_aadl::translate(&folder.path().join("none.aadl"), &Options::default()), "cannot read");
    assert_refused(devs_aadl::translate(folder.path(), &Options::default()), "it is not a file");
}

#[test]
fn subfolders_and_the_rest_of_a_project_are_searched_nearest_first() {
    let far = TYPES.replace("data X", "data X extends Base_Types::Float");
    assert_holds(&code(translate_among(&[("a/b/t.aadl", TYPES)], &[])), "pubstructX;");
    assert_holds(&code(translate_among(&[("a/t.aadl", TYPES), ("lib/t.aadl", &far)], &["lib"])), "pubtypeX=f64;");
    assert_refused(translate_among(&[("a/t.aadl", TYPES), ("b/t.aadl", &far)], &[]), "is declared in each of");

    let project = tempfile::tempdir().unwrap();
    let run = || devs_aadl::translate(&project.path().join("models/top/main.aadl"), &Options::default());
    write(project.path(), &[("models/top/main.aadl", MAIN), ("library/t.aadl", &far)]);
    assert_refused(run(), "declares `Lib::Types`");
    write(project.path(), &[(".project", "")]);
    assert_holds(&code(run()), "pubtypeX=f64;");
    write(project.path(), &[("models/types/t.aadl", TYPES)]);
    assert_holds(&code(run()), "pubstructX;");
}

#[test]
fn a_fault_in_a_subfolder_matters_only_if_its_package_does() {
    let broken = ("lib/t.aadl", "package Lib::Types public data end;");
    assert_refused(translate_among(&[broken], &[]), "t.aadl:1:");
    assert_warned(translate_among(&[broken, ("main.aadl", &MAIN.replace(" Lib::Types::X", ""))], &[]), "t.aadl:1:");
}
