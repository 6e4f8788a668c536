//! Damages valid files at random. The outcome must be valid Rust or an error, and never a panic.

use crate::*;

const SEEDS: [&str; 3] =
    [include_str!("seeds/actions.aadl"), include_str!("seeds/annex.aadl"), include_str!("seeds/structure.aadl")];
const ODD_PIECES: [&str; 12] =
    ["0", "-", "1e308", "99999999999999999999", "é", "\\", "\"", "\0", "self", "type", "{**", "**}"];

/// A linear congruential generator, with Knuth's constants.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

fn is_word(piece: &str) -> bool {
    piece.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_')
}

/// Words and single other characters, which together make up the text.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let word = text.find(|character: char| !character.is_ascii_alphanumeric() && character != '_');
        let (piece, rest) = text.split_at(word.unwrap_or(text.len()).max(1));
        pieces.push(piece);
        text = rest;
    }
    pieces
}

#[test]
fn no_damage_causes_a_panic_or_invalid_rust() {
    let mut random = Random(2024);
    let (mut accepted, mut refused) = (0, 0);
    let seeds = SEEDS.map(|seed| (seed, translate as fn(&str) -> Translation));
    for (seed, translate) in seeds.into_iter().chain([(include_str!("seeds/standard.aadl"), execute as _)]) {
        code(translate(seed));
        let original = pieces(seed);
        let solid: Vec<_> = (0..original.len()).filter(|&index| !original[index].trim().is_empty()).collect();
        let words: Vec<_> = original.iter().copied().filter(|piece| is_word(piece)).collect();
        for _ in 0..400 {
            let mut damaged = original.clone();
            for _ in 0..=random.below(2) {
                let (at, other) = (solid[random.below(solid.len())], solid[random.below(solid.len())]);
                match random.below(6) {
                    0 => damaged[at] = "",
                    1 => damaged.swap(at, other),
                    2 => damaged[at] = ODD_PIECES[random.below(ODD_PIECES.len())],
                    // A word for a word mostly keeps the syntax, and so reaches the later stages.
                    _ if is_word(damaged[at]) => damaged[at] = words[random.below(words.len())],
                    _ => damaged[at] = original[other],
                }
            }
            let text = damaged.concat();
            match std::panic::catch_unwind(|| {
                translate(&text).items.map(|items| syn::parse2::<syn::File>(items).is_ok())
            }) {
                Ok(Ok(true)) => accepted += 1,
                Ok(Err(_)) => refused += 1,
                Ok(Ok(false)) => panic!("invalid Rust comes of:\n{text}"),
                Err(_) => panic!("a panic comes of:\n{text}"),
            }
        }
    }
    assert!(accepted > 20 && refused > 20, "{accepted} accepted, {refused} refused");
}
