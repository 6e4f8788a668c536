//! Random streams: pinned values, independence, and use with `rand_distr`.

use std::collections::HashSet;

use devs_core::random::Random;
use rand_core::Rng;
use rand_distr::{Distribution, Triangular};

fn first_words(seed: u64, stream: u64) -> [u64; 3] {
    let mut random = Random::new(seed, stream);
    [(); 3].map(|()| random.next_u64())
}

/// Published results rest on these. They must never change.
#[test]
fn the_first_values_are_pinned() {
    assert_eq!(first_words(0, 0), [0xb669209172b24d33, 0x6928b4f92563deaf, 0xe0e07d53bb8a7242]);
    assert_eq!(first_words(42, 7), [0xe9b2c7dceb89c625, 0xe3eae042b663945b, 0xfb1f21da7bf1462c]);
    let mut random = Random::new(42, 7);
    assert_eq!((random.uniform(), random.below(1000)), (0.9128842272143975, 890));
    assert_eq!([0, 1].map(|run| Random::derive_seed(42, run)), [0xb29ed950786f5ae3, 0x57e1faba65107204]);
}

#[test]
fn neighbouring_seeds_and_streams_share_nothing() {
    let pairs = || (0..100).flat_map(|seed| (0..100).map(move |stream| (seed, stream)));
    let words: HashSet<u64> = pairs().flat_map(|(seed, stream)| first_words(seed, stream)).collect();
    assert_eq!(words.len(), 30_000);
    let seeds: HashSet<u64> = pairs().map(|(seed, run)| Random::derive_seed(seed, run)).collect();
    assert_eq!(seeds.len(), 10_000);
}

#[test]
fn the_first_draws_of_neighbouring_streams_are_independent() {
    for (seed_step, stream_step) in [(0, 1), (1, 0), (1, 1)] {
        let first = |n: u64| Random::new(n * seed_step, n * stream_step).below(10);
        let mut cells = [0.0_f64; 100];
        (0..20_000).for_each(|n| cells[first(2 * n) * 10 + first(2 * n + 1)] += 1.0);
        let chi_square: f64 = cells.iter().map(|seen| (seen - 200.0).powi(2) / 200.0).sum();
        // The central 99.8% of chi-square with 99 degrees of freedom.
        assert!((61.1..148.2).contains(&chi_square), "{chi_square}");
    }
}

#[test]
fn a_clone_is_equal_until_one_of_them_draws() {
    let mut random = Random::new(1, 2);
    let mut copy = random.clone();
    assert_eq!(HashSet::from([random.clone(), copy.clone()]).len(), 1);
    let drawn = random.uniform();
    assert_ne!(random, copy);
    assert_eq!(copy.uniform(), drawn);
    assert_eq!(random, copy);
}

#[test]
fn the_triangular_distribution_has_its_mean() {
    let (low, mode, high) = (0.0, 1.0, 4.0);
    let draws = Triangular::new(low, high, mode).unwrap().sample_iter(Random::new(1, 0));
    let mean = draws.take(100_000).sum::<f64>() / 100_000.0;
    assert!((mean - 5.0 / 3.0).abs() < 0.01, "{mean}");
}

#[test]
fn chance_has_its_probability() {
    let mut random = Random::new(3, 0);
    let mut hits = |probability| (0..40_000).filter(|_| random.chance(probability)).count();
    assert_eq!((hits(0.0), hits(1.0)), (0, 40_000));
    assert!(hits(0.25).abs_diff(10_000) < 350);
}

#[test]
fn below_is_fair_for_a_count_near_the_word_size() {
    // Without rejection, multiples of three would come up half of the time.
    let count = usize::MAX / 4 * 3 + 3;
    let mut random = Random::new(4, 0);
    let multiples = (0..30_000).filter(|_| random.below(count).is_multiple_of(3)).count();
    assert!(multiples.abs_diff(10_000) < 330, "{multiples}");
}

#[test]
#[should_panic(expected = "no choices")]
fn below_zero_is_refused() {
    Random::new(0, 0).below(0);
}

#[cfg(feature = "serde")]
#[test]
fn a_saved_stream_goes_on_where_it_was() {
    let mut random = Random::new(5, 6);
    random.uniform();
    let restored: Random = serde_json::from_str(&serde_json::to_string(&random).unwrap()).unwrap();
    assert_eq!(restored, random);
    assert!(serde_json::from_str::<Random>("[0,0,0,0]").unwrap_err().to_string().contains("all zeros"));
}
