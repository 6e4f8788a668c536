//! A snapshot whose checksums are right, and whose body is not.
#![no_main]

use std::sync::LazyLock;

use devs_core::snapshot;
use devs_core_fuzz::{Office, edited, office};

static VALID: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut bytes = Vec::new();
    snapshot::write(&office(), &mut bytes).unwrap();
    bytes
});

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    let body = edited(vec![VALID[28..].to_vec()], edits).concat();
    let header = [&VALID[..12], &(body.len() as u64).to_le_bytes(), &crc32fast::hash(&body).to_le_bytes()].concat();
    let sealed = [&header[..], &crc32fast::hash(&header).to_le_bytes(), &body].concat();
    if let Ok(mut simulation) = snapshot::read::<Office>(&sealed[..]) {
        let mut again = Vec::new();
        if snapshot::write(&simulation, &mut again).is_ok() {
            snapshot::read::<Office>(&again[..]).unwrap();
        }
        _ = simulation.run_for(20.0);
    }
    _ = snapshot::read::<Office>(edits);
});
