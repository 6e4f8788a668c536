//! A journal with edited lines, under checksums that are right or were edited too.
#![no_main]

use std::sync::LazyLock;
use std::{env, fs, path::PathBuf, process};

use devs_core::experiment::{Experiment, Grid};

static PATH: LazyLock<PathBuf> = LazyLock::new(|| env::temp_dir().join(format!("fuzz-{}.journal", process::id())));
static VALID: LazyLock<String> = LazyLock::new(|| {
    run();
    fs::read_to_string(&*PATH).unwrap()
});

fn run() {
    let grid = Grid::new(0).vary("sides", [6, 20], |sides, value| *sides = value);
    let experiment = Experiment::new("dice").replications(2).precision(0.1).threads(1).journal(&*PATH);
    _ = experiment.run_with(&grid, |seed, sides| Ok([("throw", (seed % sides) as f64)])).map(|table| table.to_string());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((mode, edits)) = bytes.split_first() else { return };
    let mut lines = devs_core_fuzz::edited(VALID.lines().map(Vec::from).collect(), edits);
    for line in lines.iter_mut().skip(1).filter(|line| mode % 4 > 0 && line.len() > 9) {
        let checksum = format!("{:08x}", crc32fast::hash(&line[9..]));
        line[..8].copy_from_slice(checksum.as_bytes());
    }
    fs::write(&*PATH, [lines.join(&b'\n'), vec![b'\n'; usize::from(mode % 8 < 6)]].concat()).unwrap();
    run();
    fs::remove_file(&*PATH).unwrap();
});
