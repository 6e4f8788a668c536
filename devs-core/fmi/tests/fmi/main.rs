//! Runs the FMUs that `tests/fmus/make.py` puts in `target/fmus`. The project's `.ci/checks/fmi` does both.

mod archives;
mod running;
mod saving;

use devs_core::prelude::*;
use devs_fmi::{ErrorKind, Fmu, Settings, fmu};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

fmu! {
    /// What all the FMUs have.
    struct Plant;
    in(u: f64);
    out(x: f64);
}

fn path(name: &str) -> PathBuf {
    Path::new("target/fmus").join(name)
}

fn open(name: &str) -> Fmu {
    Fmu::open(path(name).with_extension("fmu")).unwrap()
}

fn lags() -> [Fmu; 2] {
    [open("lag2"), open("lag3")]
}

/// With the input and the settings that `make.py` gives FMPy.
fn driven(fmu: &Fmu) -> Simulation<Plant> {
    let mut sim = Simulation::new(Plant::new(fmu, Settings::new().step(0.1).set("tau", 0.8)).unwrap());
    for (time, u) in [(0.0, 2.0), (0.73, -1.0), (1.5, 3.0)] {
        sim.schedule(time, move |input| input.u.send(u)).unwrap();
    }
    sim
}

fn outputs(sim: &mut Simulation<impl Model<Time = f64, Outputs = PlantOutputs>>, until: f64) -> Vec<(f64, f64)> {
    let mut seen = Vec::new();
    sim.run_until_with(until, |time, out| seen.extend(out.x.drain().map(|x| (time, x)))).unwrap();
    seen
}

type Files = Vec<(String, Vec<u8>)>;

/// Writes a copy of the FMU `name` with other files, in a folder that lasts as long as what is returned.
fn altered(name: &str, change: impl FnOnce(&mut Files)) -> tempfile::TempPath {
    let mut zip = zip::ZipArchive::new(std::fs::File::open(path(name).with_extension("fmu")).unwrap()).unwrap();
    let read = |index| {
        let (mut file, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (String::from_utf8(file.name_raw().into()).unwrap(), bytes)
    };
    let mut files: Files = (0..3).map(read).collect();
    change(&mut files);
    let mut writer = zip::ZipWriter::new(tempfile::NamedTempFile::new().unwrap());
    for (name, bytes) in files {
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        writer.start_file(name, stored).unwrap();
        writer.write_all(&bytes).unwrap();
    }
    writer.finish().unwrap().into_temp_path()
}

/// The same, with one change to its description.
fn described(name: &str, from: &str, to: &str) -> tempfile::TempPath {
    altered(name, |files| {
        let text = String::from_utf8(files[0].1.clone()).unwrap();
        assert!(text.contains(from));
        files[0].1 = text.replace(from, to).into();
    })
}

#[track_caller]
fn assert_says(error: impl std::fmt::Display, words: &[&str]) {
    let text = error.to_string();
    assert!(words.iter().all(|word| text.contains(word)), "{text}");
}
