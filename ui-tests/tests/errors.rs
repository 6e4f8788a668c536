//! What the compiler says about each wrong model in `ui/`. `TRYBUILD=overwrite` rewrites the `.stderr` files.

use std::fs;

#[test]
fn wrong_models_do_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/ui/*/*.rs");
}

#[test]
fn one_mistake_gives_one_error() {
    let folders = fs::read_dir("tests/ui").unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
    let files = folders.flat_map(|folder| fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for case in files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")) {
        let text = fs::read_to_string(case.with_extension("stderr")).unwrap();
        let count = text.lines().filter(|line| line.starts_with("error") || line.starts_with("warning")).count();
        assert_eq!(count, 1, "{}", case.display());
        checked += 1;
    }
    assert!(checked > 0);
}
