//! Random networks give the same on any partitions, and the same as without the attribute.

use devs_core::{Simulation, snapshot};

use crate::net::{Case, Net, Plain, WAYS, partitions, plain, split};

#[test]
fn every_partitioning_shows_what_the_plain_model_does() {
    for case in (0..22).map(Case::sound) {
        let (mut expected, mut one) = (plain(&case, 30.0), split(&case, (1, false), 30.0));
        assert!(expected.end.is_ok() && expected.outputs.len() > 5, "{case:?}");
        for way in WAYS {
            assert!(split(&case, way, 30.0) == one, "{case:?} on {way:?}");
        }
        // The two differ only in the order of the models within a step.
        expected.events.0.sort();
        one.events.0.sort();
        assert_eq!((&one.outputs, &one.end), (&expected.outputs, &expected.end), "{case:?}");
        assert_eq!(one.events.0.iter().zip(&expected.events.0).find(|(a, b)| a != b), None, "{case:?}");
        assert_eq!(one.events.0.len(), expected.events.0.len(), "{case:?}");
    }
}

#[test]
fn a_snapshot_from_some_partitions_resumes_on_others() {
    for (seed, (before, after)) in WAYS.into_iter().zip(WAYS.into_iter().rev().cycle().skip(1)).enumerate() {
        let (case, mut bytes) = (Case::sound(6 + seed as u64), Vec::new());
        let expected = plain(&case, 50.0);
        let (halfway, _) = partitions(before).run_until(17.0, || Net::simulation(&case)).unwrap();
        snapshot::write(&halfway, &mut bytes).unwrap();
        let mut outputs = Vec::new();
        let resumed =
            partitions(after).on_output(|time, sent| outputs.push(format!("{time} {:?} {:?}", sent.note, sent.late)));
        let (resumed, _) = resumed.run_until(50.0, || Ok(snapshot::read(&bytes[..])?)).unwrap();
        assert_eq!(Ok(resumed.model().state()), expected.end);
        assert!(outputs.len() > 10 && expected.outputs.ends_with(&outputs));

        for mut ordinary in [halfway.clone(), halfway, snapshot::read(&bytes[..]).unwrap()] {
            ordinary.run_until(50.0).unwrap();
            assert_eq!(Ok(ordinary.model().state()), expected.end);
        }
    }
}

#[test]
fn an_edit_at_set_up_reaches_the_partition_of_its_member() {
    let case = Case::sound(9);
    let mut expected = Plain::simulation(&case).unwrap();
    expected
        .edit(|net| (net.cells.edit(7, |cell| crate::net::scramble(cell)), net.last.edit(|core| core.digest = 1)))
        .unwrap();
    expected.run_until(20.0).unwrap();
    let set_up = || {
        let mut run = Net::simulation(&case)?;
        run.edit(|net| (net.cells.edit(7, |cell| crate::net::scramble(cell)), net.last.edit(|core| core.digest = 1)))?;
        Ok(run)
    };
    assert_eq!(partitions((3, false)).run_until(20.0, set_up).unwrap().0.model().state(), expected.model().state());
}

#[test]
fn the_stored_sample_resumes() {
    let sample = include_bytes!("net-1.snapshot");
    let expected = plain(&Case::sound(4), 30.0).end;
    let (resumed, _) = partitions((3, false)).run_until(30.0, || Ok(snapshot::read(&sample[..])?)).unwrap();
    assert_eq!(Ok(resumed.model().state()), expected);
    let whole: Simulation<Net> = snapshot::read(&sample[..]).unwrap();
    assert_eq!((whole.now(), whole.model().cells.len()), (10.0, 5));
}
