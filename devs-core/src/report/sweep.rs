//! The page that plots an experiment's measures against its parameters.

use std::fmt::Display;
use std::io::{self, Write};
use std::string::{String, ToString};
use std::vec::Vec;

use serde::Serialize;

use super::page::Page;

const PAGE: Page = Page {
    body: include_str!("assets/sweep/body.html"),
    style: include_str!("assets/sweep/style.css"),
    scripts: &[
        include_str!("assets/sweep/chart.js"),
        include_str!("assets/sweep/bands.js"),
        include_str!("assets/sweep/main.js"),
    ],
};

/// A page that plots each measure of an experiment against the swept parameter, with its confidence interval.
///
/// It takes plain numbers, wherever they come from. An experiment's `Results::report` gives one that is filled in.
///
/// ```
/// use devs_core::report::Sweep;
///
/// let mut page = Sweep::new("Bank", 0.95);
/// page.add([("tellers", 2)], "wait", 100, 4.1, Some((3.8, 4.4)));
/// page.add([("tellers", 3)], "wait", 100, 0.9, Some((0.8, 1.0)));
///
/// let mut html = Vec::new();
/// page.write(&mut html)?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep(Data);

/// What `assets/sweep/main.js` reads.
#[derive(Clone, Debug, Default, Serialize)]
struct Data {
    title: String,
    confidence: f64,
    notes: Vec<(String, String)>,
    estimates: Vec<Estimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    baseline: Option<Settings>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    differences: Vec<Estimate>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bands: Vec<Band>,
}

/// A point, as pairs of a parameter's name and its value.
type Settings = Vec<(String, String)>;

/// A watched value over time at one point.
#[derive(Clone, Debug, Serialize)]
struct Band {
    point: Settings,
    path: String,
    samples: Vec<Sample>,
}

/// The runs' values at one instant. A figure that is undefined travels as `null`.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Sample {
    pub time: f64,
    pub runs: u64,
    pub mean: f64,
    pub interval: Option<(f64, f64)>,
    /// The 5th and the 95th percentile.
    pub spread: [f64; 2],
}

/// Numbers travel as text, because JSON has no infinity and no NaN.
#[derive(Clone, Debug, Serialize)]
struct Estimate {
    point: Settings,
    measure: String,
    runs: u64,
    mean: String,
    interval: Option<(String, String)>,
}

impl Estimate {
    fn new(point: Settings, measure: &str, runs: u64, mean: f64, interval: Option<(f64, f64)>) -> Self {
        let interval = interval.map(|(low, high)| (low.to_string(), high.to_string()));
        Self { point, measure: measure.into(), runs, mean: mean.to_string(), interval }
    }
}

impl Sweep {
    /// An empty page, whose intervals are at the level `confidence`, such as 0.95.
    pub fn new(title: impl Into<String>, confidence: f64) -> Self {
        Self(Data { title: title.into(), confidence, ..Data::default() })
    }

    /// Adds the mean of one measure over `runs` runs at one point, with the low and high ends of its interval.
    ///
    /// A point is pairs of a parameter's name and its value, and is empty where nothing was swept. A parameter whose
    /// values are all numbers gets a numeric axis. A mean that is not finite is listed in the table and not plotted.
    pub fn add(
        &mut self,
        point: impl IntoIterator<Item = (impl Display, impl Display)>,
        measure: &str,
        runs: u64,
        mean: f64,
        interval: Option<(f64, f64)>,
    ) {
        let point = point.into_iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        self.0.estimates.push(Estimate::new(point, measure, runs, mean, interval));
    }

    /// Adds a fact to the head of the page, such as the seed.
    pub fn note(&mut self, label: impl Display, text: impl Display) {
        self.0.notes.push((label.to_string(), text.to_string()));
    }

    /// Writes the page, buffered, and flushes `out`.
    ///
    /// # Errors
    ///
    /// Whatever `out` reports.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        PAGE.write(out, &self.0)
    }
}

#[cfg(feature = "experiment")]
impl Sweep {
    pub(crate) fn set_baseline(&mut self, point: Settings) {
        self.0.baseline = Some(point);
    }

    pub(crate) fn add_difference(
        &mut self,
        point: Settings,
        measure: &str,
        pairs: u64,
        mean: f64,
        interval: Option<(f64, f64)>,
    ) {
        self.0.differences.push(Estimate::new(point, measure, pairs, mean, interval));
    }

    pub(crate) fn add_band(&mut self, point: Settings, path: &str, samples: Vec<Sample>) {
        self.0.bands.push(Band { point, path: path.into(), samples });
    }
}
