//! A report stays bounded, and accounts for what it leaves out.

use crate::models::{shop, stage};
use crate::page::{data, events, html, list, paths, run, watch};

#[test]
fn every_limit_keeps_a_prefix_and_counts_the_rest() {
    let whole = data(&run(shop(2), 5.0, usize::MAX));
    let all = events(&whole);
    let boundaries: Vec<_> = list(&whole["steps"]).iter().map(|step| step[2].as_u64().unwrap() as usize).collect();
    for limit in 0..=all.len() {
        let mut simulation = watch(shop(2), limit);
        simulation.run_until(5.0).unwrap();
        let data = data(&html(&simulation));
        let kept = events(&data);

        // Whole steps only, unless not even the first one fits.
        let cut = boundaries.iter().copied().chain([all.len()]).rfind(|&boundary| boundary <= limit).unwrap();
        assert_eq!(kept, all[..if cut == 0 { limit } else { cut }], "limit {limit}");
        assert_eq!(data["omitted"]["midStep"], cut == 0 && limit > 0);
        assert_eq!(data["omitted"]["events"], all.len() - kept.len());
        assert_eq!(simulation.observer().omitted_events(), (all.len() - kept.len()) as u64);
        assert_eq!(data["stepCount"], whole["stepCount"]);
    }
}

#[test]
fn a_huge_array_lists_its_first_members_and_those_that_act() {
    let data = data(&run(shop(50_000), 1.0, 10));
    let paths = paths(&data);
    let workers: Vec<_> = paths.iter().filter(|path| path.contains("workers")).collect();
    assert_eq!(workers.len(), 2_501);
    assert_eq!(workers[2_500], ".hall.workers[49999]");
    assert_eq!(data["models"][paths.iter().position(|path| path == ".hall").unwrap()][5][0][0], 50_000);
    assert_eq!(data["omitted"]["models"], true);
    assert_eq!(data["omitted"]["events"], 0);
}

#[test]
fn a_long_message_is_cut_between_characters_and_marked() {
    let (fits, long) = ("x".repeat(400), "€".repeat(100_000));
    let events = events(&data(&run(stage(&[&fits, &long]), 2.0, 100)));
    assert!(events.contains(&format!("1 output said {fits}")));
    assert!(events.contains(&format!("2 output said {}…", "€".repeat(133))));
}
