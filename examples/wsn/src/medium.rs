//! Who hears whom: free-space loss, and an index of the motes within range of each other.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

const SPEED_OF_LIGHT: f64 = 299_792_458.0;
const FREQUENCY_HZ: f64 = 2.4e9;
const SENT_DBM: f64 = -3.0;
const ANTENNA_GAIN_DBI: f64 = 1.9;
const SENSITIVITY_DBM: f64 = -85.0;

/// The distance in metres at which Friis's equation brings a frame down to the receiver's sensitivity.
pub fn radio_range() -> f64 {
    let allowed_loss_db = SENT_DBM + 2.0 * ANTENNA_GAIN_DBI - SENSITIVITY_DBM;
    SPEED_OF_LIGHT / FREQUENCY_HZ / (4.0 * PI) * 10f64.powf(allowed_loss_db / 20.0)
}

/// A place in metres. As text it is `x,y,z`, or `x,y` on the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Position(pub [f64; 3]);

impl Position {
    fn squared_distance(self, other: Self) -> f64 {
        self.0.iter().zip(other.0).map(|(a, b)| (a - b) * (a - b)).sum()
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.0;
        write!(formatter, "{x},{y},{z}")
    }
}

impl FromStr for Position {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let metres = |part: &str| part.trim().parse().ok().filter(|value: &f64| value.is_finite());
        match text.split(',').map(metres).collect::<Option<Vec<f64>>>().as_deref() {
            Some(&[x, y]) => Ok(Self([x, y, 0.0])),
            Some(&[x, y, z]) => Ok(Self([x, y, z])),
            _ => Err("a position is x,y,z in metres, such as 50,30,0".to_owned()),
        }
    }
}

/// The links between numbered places. Placing a mote looks only at the cubes of space around it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Medium {
    /// For each place, those in range.
    links: Vec<Vec<u32>>,
    positions: Vec<Position>,
    /// The places in each cube, whose side is the range.
    cubes: BTreeMap<u64, Vec<u32>>,
}

impl Medium {
    pub(crate) fn in_range(&self, place: usize) -> impl Iterator<Item = usize> {
        self.links.get(place).into_iter().flatten().map(|&other| other as usize)
    }

    pub(crate) fn insert(&mut self, place: usize, position: Position) {
        if place >= self.links.len() {
            self.links.resize(place + 1, Vec::new());
            self.positions.resize(place + 1, Position::default());
        }
        let range = radio_range();
        let offsets = (0..27).map(|n| [n / 9 - 1, n / 3 % 3 - 1, n % 3 - 1]);
        let nearby = offsets.filter_map(|offset| self.cubes.get(&cube(position, range, offset))).flatten();
        let hears = |other: &u32| self.positions[*other as usize].squared_distance(position) < range * range;
        let mut links: Vec<u32> = nearby.copied().filter(hears).collect();
        links.sort_unstable();
        for &other in &links {
            self.links[other as usize].push(place as u32);
        }
        self.links[place] = links;
        self.positions[place] = position;
        self.cubes.entry(cube(position, range, [0; 3])).or_default().push(place as u32);
    }

    pub(crate) fn remove(&mut self, place: usize) {
        let stays = |other: &u32| *other as usize != place;
        for other in std::mem::take(&mut self.links[place]) {
            self.links[other as usize].retain(stays);
        }
        self.cubes.entry(cube(self.positions[place], radio_range(), [0; 3])).or_default().retain(stays);
    }
}

/// A key for a cube. Cubes very far apart may share one, which costs a distance check and nothing more.
fn cube(position: Position, side: f64, offset: [i64; 3]) -> u64 {
    position.0.iter().zip(offset).fold(0, |key, (metres, offset)| {
        let index = ((metres / side).floor() as i64).wrapping_add(offset);
        key << 21 | index as u64 & ((1 << 21) - 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_agrees_with_comparing_every_pair() {
        let mut random = devs_core::random::Random::new(1, 0);
        let positions: Vec<_> =
            (0..300).map(|_| Position([(); 3].map(|()| 800.0 * random.uniform() - 400.0))).collect();
        let mut medium = Medium::default();
        positions.iter().enumerate().for_each(|(place, &position)| medium.insert(place, position));
        (0..300).step_by(3).for_each(|place| medium.remove(place));
        (0..300).step_by(6).for_each(|place| medium.insert(place, positions[place]));

        let present = |place: &usize| place % 6 != 3;
        for a in (0..300).filter(present) {
            let near = |&b: &usize| a != b && positions[a].squared_distance(positions[b]).sqrt() < radio_range();
            let mut found: Vec<_> = medium.in_range(a).collect();
            found.sort_unstable();
            assert_eq!(found, (0..300).filter(present).filter(near).collect::<Vec<_>>());
        }
    }
}
