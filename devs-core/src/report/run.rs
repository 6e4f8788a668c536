//! The observer that turns a run into a page.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::string::{String, ToString};
use std::vec::Vec;

use serde::Serialize;

use super::catalogue::TypeEntry;
use super::crowd::Crowd;
use super::hierarchy::Instance;
use super::page::Page;
use super::recording::{EventEntry, Omitted, Population, Recording};
use super::wiring::Wirings;
use crate::description::Description;
use crate::{Detail, Event, Observer, Time};

const DEFAULT_EVENT_LIMIT: usize = 200_000;

const PAGE: Page = Page {
    body: include_str!("assets/run/body.html"),
    style: concat!(
        include_str!("assets/run/structure.css"),
        include_str!("assets/run/inspector.css"),
        include_str!("assets/run/map.css"),
        include_str!("assets/run/time.css"),
        include_str!("assets/run/table.css"),
        include_str!("assets/run/page.css"),
    ),
    scripts: &[
        include_str!("assets/run/recording.js"),
        include_str!("assets/run/journeys.js"),
        include_str!("assets/run/colours.js"),
        include_str!("assets/run/view.js"),
        include_str!("assets/run/player.js"),
        include_str!("assets/run/layout.js"),
        include_str!("assets/run/wires.js"),
        include_str!("assets/run/slots.js"),
        include_str!("assets/run/boxes.js"),
        include_str!("assets/run/structure.js"),
        include_str!("assets/run/inspector.js"),
        include_str!("assets/run/layers.js"),
        include_str!("assets/run/map.js"),
        include_str!("assets/run/time_axis.js"),
        include_str!("assets/run/timeline.js"),
        include_str!("assets/run/series.js"),
        include_str!("assets/run/levels.js"),
        include_str!("assets/run/plots.js"),
        include_str!("assets/run/table.js"),
        include_str!("assets/run/main.js"),
    ],
};

/// An observer that records a run, and writes a page on which it can be replayed.
///
/// The page has the structure, maps of grids, a timeline of states, plots of watched values and of numeric ports,
/// and a table of events.
///
/// ```
/// use devs_core::prelude::*;
/// use devs_core::report::Report;
///
/// #[atomic(states(Green = 25.0, Red = 35.0))]
/// struct Light;
///
/// #[behavior]
/// impl Light {
///     #[internal(Green => Red)]
///     fn stop();
///     #[internal(Red => Green)]
///     fn go();
/// }
///
/// let mut simulation = Simulation::new(Light).with_observer(Report::new(Light::DESCRIPTION));
/// simulation.run_until(600.0)?;
///
/// let mut html = Vec::new(); // or a file
/// simulation.observer().write(&mut html, simulation.now())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Report<T = f64> {
    title: String,
    notes: Vec<(String, String)>,
    recording: Recording<T>,
}

/// What `assets/run/recording.js` reads. Times travel as text, which keeps every digit of both time types.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct RunData<'a> {
    title: &'a str,
    notes: &'a [(String, String)],
    start: String,
    end: String,
    step_count: u64,
    omitted: Omitted,
    types: &'a [TypeEntry],
    models: &'a [Instance],
    crowd: &'a Crowd,
    population: Population,
    wirings: &'a Wirings,
    clashes: &'a [usize],
    texts: Vec<&'a str>,
    steps: Vec<(u64, String, usize)>,
    events: &'a [EventEntry],
}

impl<T: Time> Report<T> {
    /// An empty report on the model with this [description](crate::Model::DESCRIPTION).
    #[must_use]
    pub fn new(model: &'static Description) -> Self {
        Self { title: model.name.into(), notes: Vec::new(), recording: Recording::new(model, DEFAULT_EVENT_LIMIT) }
    }

    /// Sets the title, which is otherwise the name of the model's type.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Keeps at most so many events, instead of 200,000. Later ones are only counted, and the page says so.
    #[must_use]
    pub fn event_limit(mut self, limit: usize) -> Self {
        self.recording.limit = limit;
        self
    }

    /// Adds a fact to the head of the page, such as the seed. Long text gets a block of its own.
    pub fn note(&mut self, label: impl Display, text: impl Display) {
        self.notes.push((label.to_string(), text.to_string()));
    }

    /// How many events were past the limit.
    #[must_use]
    pub fn omitted_events(&self) -> u64 {
        self.recording.omitted.events
    }

    /// Writes the page, buffered, and flushes `out`. `end` is the time that the run has reached.
    ///
    /// # Errors
    ///
    /// Whatever `out` reports, or [`InvalidInput`](io::ErrorKind::InvalidInput) if the report watched a model other
    /// than the one it was made for.
    pub fn write(&self, out: impl Write, end: T) -> io::Result<()> {
        let recording = &self.recording;
        if let Some(mismatch) = &recording.mismatch {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, mismatch.as_str()));
        }
        let data = RunData {
            title: &self.title,
            notes: &self.notes,
            start: recording.start.map_or(T::ZERO, |(_, time)| time).to_string(),
            end: end.to_string(),
            step_count: recording.steps_seen,
            omitted: recording.omitted,
            types: &recording.hierarchy.types,
            models: &recording.hierarchy.instances,
            crowd: &recording.crowd,
            population: recording.population,
            wirings: &recording.wirings,
            clashes: &recording.clashes,
            texts: recording.texts.in_order(),
            steps: recording.steps.iter().map(|step| (step.number, step.time.to_string(), step.first_record)).collect(),
            events: &recording.records,
        };
        PAGE.write(out, &data)
    }
}

impl<T: Time> Observer<T> for Report<T> {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.recording.add(event);
    }

    fn wants(&self, detail: Detail) -> bool {
        matches!(detail, Detail::Values | Detail::Links)
    }
}

impl<T> fmt::Debug for Report<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report")
            .field("title", &self.title)
            .field("events", &self.recording.records.len())
            .field("omitted_events", &self.recording.omitted.events)
            .finish_non_exhaustive()
    }
}
