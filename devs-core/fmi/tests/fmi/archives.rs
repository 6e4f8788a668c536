//! Files that are not quite what an FMU should be.

use crate::*;

#[track_caller]
fn refused(path: impl AsRef<Path>, kind: ErrorKind, words: &str) {
    let error = Fmu::open(&path).unwrap_err();
    assert_says(&error, &[path.as_ref().to_str().unwrap(), words]);
    assert_eq!(error.kind(), kind);
}

fn with_bytes(change: impl FnOnce(&mut Vec<u8>)) -> tempfile::TempPath {
    let file = altered("lag2", |_| {});
    let mut bytes = std::fs::read(&file).unwrap();
    change(&mut bytes);
    std::fs::write(&file, bytes).unwrap();
    file
}

/// Sets the size that the zip file's directory declares for each entry.
fn declare_sizes(bytes: &mut [u8], sizes: [Option<u32>; 3]) {
    let records: Vec<_> = (0..bytes.len() - 4).filter(|&at| bytes[at..].starts_with(b"PK\x01\x02")).collect();
    for (at, size) in records[records.len() - 3..].iter().zip(sizes) {
        size.into_iter().for_each(|size| bytes[at + 24..at + 28].copy_from_slice(&size.to_le_bytes()));
    }
}

#[test]
fn what_is_no_archive_or_a_damaged_one() {
    refused("target/fmus/none.fmu", ErrorKind::Io, "cannot read it");
    refused("target/fmus", ErrorKind::Io, "not a file");
    refused(with_bytes(Vec::clear), ErrorKind::Broken, "not an FMU");
    refused(with_bytes(|bytes| bytes.truncate(5000)), ErrorKind::Broken, "damaged");
    refused(with_bytes(|bytes| bytes[5000] ^= 1), ErrorKind::Broken, "lag.so");
    refused(altered("lag2", |files| files[0].0.insert_str(0, "lag/")), ErrorKind::Broken, "no modelDescription.xml");
}

#[test]
fn a_description_that_is_faulty_or_of_another_kind() {
    refused(described("lag2", "</ModelVariables>", ""), ErrorKind::Broken, "modelDescription.xml: ");
    refused(described("lag2", r#"Reference="1""#, r#"Reference="x""#), ErrorKind::Broken, "line 8: <ScalarVariable>");
    refused(described("lag3", "<Int32", "<Int33"), ErrorKind::Broken, "<Int33> is no type");
    refused(described("lag2", r#""2.0""#, r#""1.0""#), ErrorKind::Unsupported, "FMI 1.0");
    refused(described("lag3", "CoSimulation", "ModelExchange"), ErrorKind::Unsupported, "not for co-simulation");
    refused(described("lag2", "?>", r#"?><!DOCTYPE a [<!ENTITY b "c">]>"#), ErrorKind::Broken, "DTD");
    refused(described("lag2", "<ModelStructure>", &"<a>".repeat(200_000)), ErrorKind::Broken, "modelDescription.xml");
}

#[test]
fn a_binary_that_is_missing_or_does_not_load() {
    let foreign = altered("lag2", |files| files[2].0 = "binaries/win32/lag.dll".into());
    refused(foreign, ErrorKind::NoBinary, "it has binaries for win32");
    refused(altered("lag3", |files| files.truncate(2)), ErrorKind::NoBinary, "no binaries at all");
    refused(described("lag2", r#"Identifier="lag""#, r#"Identifier="../../lag""#), ErrorKind::NoBinary, "../../lag");

    let garbled = Fmu::open(altered("lag2", |files| files[2].1 = vec![7; 999])).unwrap();
    assert_says(driven(&garbled).run_until(1.0).unwrap_err(), &["cannot load its binary", "lag.so"]);
    let other = Fmu::open(altered("lag2", |files| files[2].1 = std::fs::read(path("lag3.so")).unwrap())).unwrap();
    assert_says(driven(&other).run_until(1.0).unwrap_err(), &["no function fmi2Instantiate"]);
}

#[test]
fn unpacking_stays_in_its_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (outside, name) = (folder.path().join("stray"), folder.path().file_name().unwrap().to_str().unwrap());
    for entry in
        [format!("../{name}/stray"), format!("resources\\..\\..\\{name}\\stray"), outside.display().to_string()]
    {
        refused(altered("lag2", |files| files.push((entry, vec![1]))), ErrorKind::Broken, "outside its folder");
        assert!(!outside.exists());
    }
    let file = altered("lag2", |_| {});
    let mut zip =
        zip::ZipWriter::new_append(std::fs::File::options().read(true).write(true).open(&file).unwrap()).unwrap();
    zip.add_symlink("resources/link", folder.path().to_str().unwrap(), zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.finish().unwrap();
    refused(file, ErrorKind::Broken, "symbolic link");
}

#[test]
fn unpacking_has_limits() {
    let large = Some(3 << 30);
    refused(with_bytes(|bytes| declare_sizes(bytes, [None, large, large])), ErrorKind::TooLarge, "4 GiB");
    refused(with_bytes(|bytes| declare_sizes(bytes, [large, None, None])), ErrorKind::TooLarge, "256 MiB");
    refused(with_bytes(|bytes| declare_sizes(bytes, [None, None, Some(10)])), ErrorKind::Broken, "lag.so");
    let crowded = altered("lag2", |files| files.extend((0..100_000).map(|n| (n.to_string(), Vec::new()))));
    refused(crowded, ErrorKind::TooLarge, "100003 entries");
}

#[test]
fn what_other_tools_write_is_read_alike() {
    let expected = outputs(&mut driven(&open("lag2")), 1.0);
    let changes: [fn(&mut Files); 4] = [
        |files| files.iter_mut().for_each(|file| file.0 = file.0.replace('/', "\\")),
        |files| files.iter_mut().for_each(|file| file.0.insert_str(0, "./")),
        |files| files[0].1 = [b"\xef\xbb\xbf", &files[0].1[..]].concat(),
        |files| {
            let text = String::from_utf8_lossy(&files[0].1).replace("UTF-8", "ISO-8859-1").replace('\n', "\r\n");
            files[0].1 = [text.as_bytes(), b"<!-- \xb0C -->"].concat();
        },
    ];
    for change in changes {
        assert_eq!(outputs(&mut driven(&Fmu::open(altered("lag2", change)).unwrap()), 1.0), expected);
    }
}
