//! The one way in which files are written.
#![cfg(all(feature = "std", unix))]

use std::os::unix::fs::{PermissionsExt, symlink};
use std::{fs, io, path::Path, process::Command, thread};

use devs_core::file::{Files, replace};

fn names(folder: &Path) -> Vec<String> {
    let mut names = Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()));
    names.sort();
    names.into_iter().map(|name| name.into_string().unwrap()).collect()
}

fn put(path: &Path, text: &str) -> io::Result<()> {
    replace(path, |out| out.write_all(text.as_bytes()))
}

#[test]
fn a_write_that_fails_half_way_leaves_the_earlier_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    put(&path, "whole").unwrap();
    let cut = replace(&path, |out| out.write_all(&[0; 100_000]).and(Err(io::ErrorKind::StorageFull.into())));
    assert_eq!(cut.unwrap_err().kind(), io::ErrorKind::StorageFull);
    assert_eq!((fs::read_to_string(&path).unwrap(), names(folder.path())), ("whole".into(), vec!["table.csv".into()]));
}

#[test]
fn the_draft_of_a_killed_process_is_cleared_and_never_followed() {
    let folder = tempfile::tempdir().unwrap();
    let [path, draft, other] = ["run", ".run.partial", "other"].map(|name| folder.path().join(name));
    fs::write(&draft, "half of a long snapshot").unwrap();
    put(&path, "new").unwrap();
    assert_eq!((fs::read_to_string(&path).unwrap(), names(folder.path())), ("new".into(), vec!["run".into()]));

    fs::write(&other, "kept").unwrap();
    symlink(&other, &draft).unwrap();
    put(&path, "newer").unwrap();
    assert_eq!((fs::read_to_string(&other).unwrap().as_str(), names(folder.path()).len()), ("kept", 2));
}

#[test]
fn writers_of_one_file_take_turns() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("shared");
    thread::scope(|scope| {
        for letter in ["a", "b", "c", "d"] {
            scope.spawn(move || {
                for _ in 0..10 {
                    put(path, &letter.repeat(50_000)).unwrap();
                    let found = fs::read_to_string(path).unwrap();
                    assert!(found == found[..1].repeat(50_000));
                }
            });
        }
    });
    assert_eq!(names(folder.path()), ["shared"]);
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("golden");
    put(&path, "kept").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o444)).unwrap();
    assert_eq!(put(&path, "lost").unwrap_err().to_string(), "the file is read-only");
    assert!(Files::new().writes("--save", &path).unwrap_err().to_string().ends_with("golden: the file is read-only"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "kept");
}

#[test]
fn pipes_devices_links_and_long_names_work() {
    let folder = tempfile::tempdir().unwrap();
    let [pipe, link, long] = ["pipe", "link", &"é".repeat(127)].map(|name| folder.path().join(name));
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    thread::scope(|scope| {
        scope.spawn(|| put(&pipe, "through").unwrap());
        assert_eq!(fs::read_to_string(&pipe).unwrap(), "through");
    });
    symlink(&long, &link).unwrap();
    put(&link, "new").unwrap();
    assert!(link.is_symlink() && fs::read_to_string(&long).unwrap() == "new");

    let mut files = Files::new();
    files.writes("--runs", "/dev/null").and_then(|()| files.writes("--means", "/dev/null")).unwrap();
}
