//! A journal with edited lines, under checksums that are right or were edited too.
#![no_main]

use std::sync::LazyLock;
use std::{env, fs, path::PathBuf, process};

use devs_core::experiment::{Experiment, Grid};
use devs_core::prelude::*;

#[atomic(states(Thrown = INF), watch(face))]
struct Die {
    face: f64,
}

impl Behavior for Die {}

static PATH: LazyLock<PathBuf> = LazyLock::new(|| env::temp_dir().join(format!("fuzz-{}.journal", process::id())));
static VALID: LazyLock<String> = LazyLock::new(|| {
    run();
    fs::read_to_string(&*PATH).unwrap()
});

fn run() {
    let grid = Grid::new(0).vary("sides", [6, 20], |sides, value| *sides = value);
    let experiment = Experiment::new("dice").replications(2).precision(0.1).threads(1).journal(&*PATH);
    let throw = |run: &Simulation<Die>| [("throw", run.model().face)];
    let build = |seed, sides: &u64| Die { face: (seed % sides) as f64 };
    if let Ok(results) = experiment.plot("face").run(&grid, build, INF, throw) {
        _ = (results.to_string(), results.compare(0).to_string(), results.write_bands_csv(std::io::sink()));
    }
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
