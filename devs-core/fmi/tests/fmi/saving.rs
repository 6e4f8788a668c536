//! Clones and snapshots.

use crate::*;
use devs_core::snapshot;

fn saved(sim: &Simulation<Plant>) -> Result<Vec<u8>, snapshot::Error> {
    let mut bytes = Vec::new();
    snapshot::write(sim, &mut bytes).map(|()| bytes)
}

#[test]
fn a_run_that_is_cloned_and_saved_is_the_same_bit_for_bit() {
    for name in ["lag2", "lag3", "Spring2", "Spring3"] {
        let fmu = open(name);
        let (mut cut, mut found) = (driven(&fmu), Vec::new());
        for n in 0..=40 {
            cut = if n % 2 == 0 { snapshot::read(&saved(&cut).unwrap()[..]).unwrap() } else { cut.clone() };
            found.extend(outputs(&mut cut, f64::from(n) * 0.05));
        }
        assert_eq!(found, outputs(&mut driven(&fmu), 2.0), "{name}");
    }
}

#[test]
fn an_fmu_that_cannot_save_is_refused_by_name_and_goes_on() {
    for name in ["plain2", "plain3"] {
        let mut sim = driven(&open(name));
        sim.run_until(0.25).unwrap();
        assert_says(saved(&sim).unwrap_err(), &["`Lag`", name, "cannot save its state"]);
        assert_says(sim.clone().run_until(1.0).unwrap_err(), &["this clone cannot go on", name]);
        assert_eq!(outputs(&mut sim, 0.5).len(), 3);
    }
}

#[test]
fn a_snapshot_is_refused_if_its_fmu_has_changed_or_gone() {
    let file = altered("lag2", |_| {});
    let mut sim = driven(&Fmu::open(&file).unwrap());
    sim.run_until(0.25).unwrap();
    let bytes = saved(&sim).unwrap();
    let refusal = || snapshot::read::<Plant>(&bytes[..]).map(drop).unwrap_err();
    std::fs::copy(altered("lag2", |files| files[1].1 = "0.6".into()), &file).unwrap();
    assert_says(refusal(), &["has changed since"]);
    drop(file);
    assert_says(refusal(), &["cannot read it"]);
}

/// The sample is `driven` on `lag3` at the time 0.75, on a little-endian machine of 64 bits.
#[test]
fn the_first_format_resumes() {
    let mut resumed = snapshot::read::<Plant>(&include_bytes!("version-1.snapshot")[..]).unwrap();
    let (found, expected) = (outputs(&mut resumed, 2.0), outputs(&mut driven(&open("lag3")), 2.0));
    assert_eq!(found.len(), 13);
    assert!(found.iter().zip(&expected[8..]).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-14));
}
