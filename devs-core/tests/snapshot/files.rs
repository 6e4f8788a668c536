//! Files that are damaged or foreign, and writes that fail.

use std::{fs, io};

use devs_core::snapshot::{self, ErrorKind};

use crate::sample::{Shop, VERSION_1, at_the_cut};

fn refusal(bytes: impl io::Read) -> (ErrorKind, String) {
    let error = snapshot::read::<Shop>(bytes).unwrap_err();
    (error.kind(), error.to_string())
}

#[test]
fn every_truncation_is_called_one() {
    for length in 1..VERSION_1.len() {
        assert_eq!(refusal(&VERSION_1[..length]).0, ErrorKind::Truncated, "{length} bytes");
    }
    assert_eq!(
        refusal(&VERSION_1[..100]).1,
        format!("the snapshot is truncated: it has 100 of its {} bytes", VERSION_1.len())
    );
}

#[test]
fn every_flipped_bit_is_noticed() {
    for bit in 0..VERSION_1.len() * 8 {
        let mut bytes = VERSION_1.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        let expected = match bit / 8 {
            0..8 => ErrorKind::NotASnapshot,
            8..12 => ErrorKind::Version,
            _ => ErrorKind::Altered,
        };
        assert_eq!(refusal(&bytes[..]).0, expected, "bit {bit}");
    }
}

#[test]
fn other_files_are_told_from_snapshots() {
    assert_eq!(refusal(io::empty()).1, "not a snapshot: it is empty");
    assert_eq!(refusal(&b"time,port,value\n"[..]).1, "not a snapshot: it does not begin with DEVSSNAP");
    assert_eq!(
        refusal(&b"DEVSSNAP\x02\0\0\0"[..]).1,
        "the snapshot is in version 2 of the format, and this program reads version 1"
    );
}

#[test]
fn an_endless_stream_is_not_read_to_its_end() {
    assert_eq!(refusal(io::repeat(0)).0, ErrorKind::NotASnapshot);
    let (_, reason) = refusal(io::Read::chain(VERSION_1, io::repeat(0)));
    assert_eq!(reason, "the snapshot is damaged or was altered: there are bytes after its end");
}

/// A header with right checksums for `body`, which claims that it has `length` bytes.
fn sealed(body: &[u8], length: u64) -> Vec<u8> {
    let header = [&VERSION_1[..12], &length.to_le_bytes(), &crc32fast::hash(body).to_le_bytes()].concat();
    [&header[..], &crc32fast::hash(&header).to_le_bytes(), body].concat()
}

#[test]
fn a_length_past_the_limit_is_refused_unread() {
    assert_eq!(refusal(io::Read::chain(&sealed(&[], 5 << 30)[..], io::repeat(0))).0, ErrorKind::TooLarge);
}

#[test]
fn a_wrong_body_with_a_right_checksum_never_panics() {
    let (body, mut refused) = (&VERSION_1[28..], 0);
    for (place, change) in (0..body.len()).flat_map(|place| [(place, 0x01), (place, 0x1b), (place, 0x80)]) {
        let mut body = body.to_vec();
        body[place] ^= change;
        match snapshot::read::<Shop>(&sealed(&body, body.len() as u64)[..]) {
            Ok(mut simulation) => drop(simulation.run_until(simulation.now() + 10.0)),
            Err(error) => refused += usize::from(error.kind() == ErrorKind::OtherModel),
        }
    }
    assert!(refused > body.len());
}

#[test]
fn saving_replaces_a_file_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.snapshot");
    fs::write(&path, "old").unwrap();
    snapshot::save(&at_the_cut(), &path).unwrap();
    assert_eq!(snapshot::load::<Shop>(&path).unwrap().now(), 3.0);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_failed_run_is_not_saved_over_a_good_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.snapshot");
    fs::write(&path, "old").unwrap();
    let mut failed = devs_core::Simulation::new(crate::factory::Factory::<f64>::new(0));
    failed.set_zero_time_limit(1);
    failed.run_until(100.0).unwrap_err();
    let error = snapshot::save(&failed, &path).unwrap_err();
    assert!(error.to_string().contains("run.snapshot: the run has failed"), "{error}");
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn an_error_names_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("missing/run.snapshot");
    for error in [snapshot::save(&at_the_cut(), &path).unwrap_err(), snapshot::load::<Shop>(&path).unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::Io(io::ErrorKind::NotFound));
        assert!(error.to_string().starts_with(&format!("{}: ", path.display())), "{error}");
    }
}

#[test]
fn a_full_writer_is_an_error() {
    let error = snapshot::write(&at_the_cut(), &mut [0; 64][..]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io(io::ErrorKind::WriteZero));
}

#[cfg(unix)]
#[test]
fn a_link_and_permissions_survive_saving() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    snapshot::save(&at_the_cut(), &link).unwrap();
    assert!(link.is_symlink() && fs::read(&file).unwrap() == VERSION_1);
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}
