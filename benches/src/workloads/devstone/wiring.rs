//! The couplings within one DEVStone level, as plain data. The peers' build script includes this file too.

/// The four shapes of DEVStone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The level's input feeds each of its atomic models.
    Li,
    /// As LI, and each feeds the next.
    Hi,
    /// As HI, but from a second input, and each also feeds a second output.
    Ho,
    /// A triangle of rows, whose first row feeds the second input of the level below.
    HoMod,
}

impl Kind {
    /// Every shape.
    pub const ALL: [Self; 4] = [Self::Li, Self::Hi, Self::Ho, Self::HoMod];

    /// Its usual name, in lower case.
    pub fn name(self) -> &'static str {
        ["li", "hi", "ho", "homod"][self as usize]
    }

    /// The widths of a full run. Each is also the depth.
    pub fn standard_sizes(self) -> [usize; 3] {
        if self == Self::HoMod { [10, 20, 30] } else { [10, 50, 200] }
    }
}

/// The atomic models of any level but the innermost, by index.
#[derive(Clone, Debug, Default)]
pub struct Wiring {
    /// How many there are.
    pub atomics: usize,
    /// Those that the level's input feeds: the second input, for HO and HOmod.
    pub fed: Vec<usize>,
    /// Senders and receivers within the level.
    pub links: Vec<(usize, usize)>,
    /// This many, from the first, feed the second output (HO) or the second input of the level below (HOmod).
    pub leaving: usize,
}

impl Wiring {
    /// The wiring of a level of this width.
    pub fn new(kind: Kind, width: usize) -> Self {
        let row = width - 1;
        let mut wiring = Self { atomics: row, fed: (0..row).collect(), links: Vec::new(), leaving: 0 };
        match kind {
            Kind::Li => {}
            Kind::Hi | Kind::Ho => wiring.links.extend((1..row).map(|to| (to - 1, to))),
            Kind::HoMod => wiring.add_triangle(row),
        }
        if matches!(kind, Kind::Ho | Kind::HoMod) {
            wiring.leaving = row;
        }
        wiring
    }

    /// Adds rows that shrink by one. All of the longest feed all of the first row; the others feed the row before.
    fn add_triangle(&mut self, longest: usize) {
        for length in (1..=longest).rev() {
            let row = self.atomics..self.atomics + length;
            self.fed.push(row.start);
            self.atomics = row.end;
            if length == longest {
                self.links.extend(row.flat_map(|from| (0..longest).map(move |to| (from, to))));
            } else {
                self.links.extend(row.map(|from| (from, from - length)));
            }
        }
    }
}
