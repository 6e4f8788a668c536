//! The commands that look at components: `show` and `values`.

use std::io::{self, Write};
use std::string::{String, ToString};
use std::{fmt, format, vec, vec::Vec};

use super::error::CommandError;
use super::fields::{self, Hop};
use super::names;
use super::wording::{counted, message, number, ports, printable, table, upcoming};
use crate::model::time::Keyed;
use crate::pattern::Pattern;
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::watch::Figures;
use crate::{Model, Observer, Path, Simulation, Status, Time};

/// How many components, values or messages are listed.
const LIST_LIMIT: usize = 40;

/// Whether there is a model at `path` now, or one in the list or the row that it names.
pub(super) fn holds<M: Model, O: Observer<M::Time>>(simulation: &Simulation<M, O>, path: &str) -> bool {
    let pattern = Pattern::new(path);
    simulation.status(path).is_some() || Roll::call(simulation, &pattern, pattern.depth()).count > 0
}

/// Lists the watched values at or below `path`.
pub(super) fn values<M: Model, O: Observer<M::Time>>(
    simulation: &Simulation<M, O>,
    path: &str,
    replies: &mut dyn Write,
) -> Result<(), CommandError> {
    names::resolve(M::DESCRIPTION, path)?;
    let (pattern, mut rows, mut count) = (Pattern::new(path), Vec::new(), 0);
    simulation.for_each_watched(|model, name, value| {
        if pattern.matches(model) {
            count += 1;
            rows.extend((count <= LIST_LIMIT).then(|| vec![names::of_value(model, name), number(value)]));
        }
    });
    if count == 0 {
        writeln!(replies, "no model there watches a value; see `watch(...)`")?;
    }
    Ok(list(&rows, count, "", replies)?)
}

pub(super) fn show<M: Model, O: Observer<M::Time>>(
    simulation: &Simulation<M, O>,
    path: &str,
    replies: &mut dyn Write,
) -> Result<(), CommandError> {
    let model = match (names::resolve(M::DESCRIPTION, path), simulation.watched(path)) {
        (Err(_), Some(value)) => return Ok(writeln!(replies, "{path} = {}", number(value))?),
        (model, _) => model?,
    };
    let (mut watched, mut summary) = (String::new(), None);
    let status = simulation.find(path, &mut |figures| {
        (watched, summary) = (listed(figures), summarized(figures, simulation.now()));
    });
    let pattern = Pattern::new(path);
    let roll = Roll::call(simulation, &pattern, pattern.depth() + usize::from(status.is_some()));
    let Some(status) = status else {
        if roll.count == 0 {
            return Err(format!("there is no model at `{path}` now").into());
        }
        writeln!(replies, "{path}: {}", counted(roll.count as u64, "member"))?;
        return Ok(list(&roll.rows, roll.count, "  ", replies)?);
    };
    writeln!(replies, "{}: {}, {}", names::shown(path), model.name, standing(status))?;
    ports(model.inputs, model.outputs, "  ", replies)?;
    if !watched.is_empty() {
        writeln!(replies, "  values   {watched}")?;
    }
    match summary {
        Some(text) => text.lines().try_for_each(|line| writeln!(replies, "  {}", printable(line)))?,
        None => fields::at(simulation.model(), &roll.route, model)
            .iter()
            .try_for_each(|(name, value)| writeln!(replies, "  {name} = {value}"))?,
    }
    awaited(simulation, &pattern, replies)?;
    match &roll.rows[..] {
        [variant] if model.is_one_of => show(simulation, &variant[0], replies),
        rows => Ok(list(rows, roll.count, "  ", replies)?),
    }
}

/// Lists the messages that are under way to the one model that `pattern` names.
fn awaited<M: Model, O: Observer<M::Time>>(
    simulation: &Simulation<M, O>,
    pattern: &Pattern,
    replies: &mut dyn Write,
) -> io::Result<()> {
    let mut all = Vec::new();
    simulation.for_each_under_way(|it| {
        if it.to.depth() == pattern.depth() && pattern.matches(it.to) {
            all.push((it.arrival, message(it.port, it.message)));
        }
    });
    all.sort_by_key(|(arrival, _)| arrival.key());
    let rows = all.iter().take(LIST_LIMIT).map(|(arrival, what)| vec![format!("is to get {what} at {arrival}")]);
    list(&Vec::from_iter(rows), all.len(), "  ", replies)
}

fn list(rows: &[Vec<String>], count: usize, indent: &str, replies: &mut dyn Write) -> io::Result<()> {
    table(rows, indent, replies)?;
    if count > rows.len() { writeln!(replies, "{indent}and {} more", count - rows.len()) } else { Ok(()) }
}

fn standing<T: Time>(status: Status<T>) -> String {
    let state = status.state().map(|state| format!("{state}, ")).unwrap_or_default();
    state + &upcoming(status.deadline())
}

fn listed<T>(figures: &dyn Figures<T>) -> String {
    let mut values = Vec::new();
    figures.for_each(&mut |name, value| values.push(format!("{name} = {}", number(value))));
    values.join(", ")
}

/// What the model's `show` function writes, if it has one. If that fails, what it wrote until then.
fn summarized<T: Time>(figures: &dyn Figures<T>, now: T) -> Option<String> {
    let (mut text, has_one) = (String::new(), std::cell::Cell::new(false));
    let summary = fmt::from_fn(|f| figures.summarize(now, f).inspect(|_| has_one.set(true)).unwrap_or(Ok(())));
    let _ = fmt::write(&mut text, format_args!("{summary}"));
    has_one.get().then_some(text)
}

/// Lists the models at one depth that a pattern matches. An enum's row is that of its variant.
struct Roll<'a> {
    pattern: &'a Pattern,
    depth: usize,
    rows: Vec<Vec<String>>,
    /// With those that are past the limit.
    count: usize,
    /// The way to the model that holds them, if the pattern names that.
    route: Vec<Hop>,
    /// Whether the last row is that of the model seen last.
    is_listed: bool,
    /// If that model is an enum, the depth of its variant.
    variant_depth: Option<usize>,
}

impl<'a> Roll<'a> {
    fn call<M: Model, O: Observer<M::Time>>(simulation: &Simulation<M, O>, pattern: &'a Pattern, depth: usize) -> Self {
        let (rows, route) = (Vec::new(), Vec::new());
        let mut roll = Self { pattern, depth, rows, count: 0, route, is_listed: false, variant_depth: None };
        simulation.visit(&mut roll);
        roll
    }
}

impl<T: Time> Visitor<T> for Roll<'_> {
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool {
        let depth = path.depth();
        self.is_listed = false;
        if self.variant_depth.take() == Some(depth) {
            self.rows.pop();
        } else if depth == self.depth && self.pattern.matches(path) {
            self.count += 1;
        } else {
            if depth + 1 == self.depth && self.pattern.matches(path) {
                self.route = Hop::route(path);
            }
            return depth < self.depth;
        }
        if self.rows.len() < LIST_LIMIT {
            self.rows.push(vec![path.to_string(), status.model().name.into(), standing(status)]);
            (self.is_listed, self.variant_depth) = (true, status.model().is_one_of.then_some(depth + 1));
        }
        self.variant_depth.is_some()
    }

    fn figures(&mut self, _: &Path<'_>, _: &str, figures: &dyn Figures<T>) {
        if let Some(row) = self.rows.last_mut().filter(|_| self.is_listed) {
            row.push(listed(figures));
        }
    }
}
