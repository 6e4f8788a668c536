//! Files, streaming, and writes that fail.

use std::{cell::Cell, fs, io};

use devs_core::{
    prelude::*,
    trace::{Format, Trace},
};

use crate::model::{run_shop, shop};

const FORMATS: [(Format, &str); 4] =
    [(Format::Text, "txt"), (Format::Csv, "CSV"), (Format::JsonLines, "jsonl"), (Format::Vcd, "vcd")];

/// A disk with this many bytes free.
#[derive(Debug)]
struct Disk<'a>(&'a Cell<usize>);

impl io::Write for Disk<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.set(self.0.get().checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[atomic(states(Ticking = 1.0))]
struct Clock;

#[behavior]
impl Clock {
    #[internal(Ticking => Ticking)]
    fn tick();
}

#[test]
fn the_extension_gives_the_format_and_a_dropped_trace_is_complete() {
    let directory = tempfile::tempdir().unwrap();
    for (format, extension) in FORMATS {
        let path = directory.path().join("run").with_extension(extension);
        drop(run_shop(Trace::create(&path).unwrap()));
        assert_eq!(fs::read_to_string(path).unwrap(), shop(format));
    }
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), FORMATS.len());
}

#[test]
fn an_unknown_extension_is_refused_before_the_file_is_touched() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("model.rs");
    fs::write(&path, "precious").unwrap();
    assert!(Trace::create(&path).unwrap_err().to_string().contains(".txt, .csv, .jsonl or .vcd"));
    assert_eq!(fs::read_to_string(path).unwrap(), "precious");
}

#[test]
fn a_failed_write_is_an_error() {
    for (format, _) in FORMATS {
        let free = Cell::new(100);
        let error = run_shop(Trace::new(Disk(&free), format)).finish().unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::StorageFull, "{format:?}");
    }
}

#[test]
fn events_are_written_during_the_run_and_a_failure_is_remembered() {
    let free = Cell::new(100_000);
    let mut simulation = Simulation::new(Clock).with_observer(Trace::new(Disk(&free), Format::Csv));
    simulation.run_until(10_000.0).unwrap();
    assert!(free.get() < 100_000);
    assert!(simulation.observer().error().is_some());

    // Room that comes back does not hide the gap.
    free.set(usize::MAX);
    assert!(simulation.into_parts().1.finish().is_err());
}

#[test]
fn memory_does_not_grow_with_the_length_of_the_run() {
    for (format, _) in FORMATS {
        let peak = |steps: f64| {
            let run = || {
                let mut simulation = Simulation::new(Clock).with_observer(Trace::new(io::sink(), format));
                simulation.run_until(steps).unwrap();
                simulation.into_parts().1.finish().unwrap();
            };
            allocation_counter::measure(run).bytes_max
        };
        // The slack is for numbers with more digits.
        assert!(peak(20_000.0) <= peak(200.0) + 100, "{format:?}");
    }
}
