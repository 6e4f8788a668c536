//! Works out which elements of two arrays a connection joins.

use super::Resolver;
use super::scope::{Declared, Scoped, Versions};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::model::Pairs;
use crate::syntax::ast::{Connection, Property, Segment, Value, ValueKind};

const SET: &str = "Communication_Properties";
const PATTERNS: &[&str] =
    &["One_To_One", "All_To_All", "One_To_All", "All_To_One", "Next", "Previous", "Cyclic_Next", "Cyclic_Previous"];

fn is_pattern(property: &Property) -> bool {
    property.is(SET, "Connection_Pattern") || property.is(SET, "Connection_Set")
}

impl Pairs {
    /// Each pair, between arrays of these sizes.
    pub(super) fn listed(&self, from: &[usize], to: &[usize], span: Span) -> Result<Vec<(usize, usize)>> {
        let (sources, targets) = (from.iter().product(), to.iter().product());
        match self {
            Pairs::Listed(pairs) => Some(pairs.clone()),
            Pairs::OneToOne => expand(&[("One_To_One", sources, targets)]),
            Pairs::All => expand(&[("All_To_All", sources, targets)]),
        }
        .ok_or_else(|| too_many(span))
    }

    pub(super) fn reversed(&self) -> Pairs {
        match self {
            Pairs::Listed(pairs) => Pairs::Listed(pairs.iter().map(|&(from, to)| (to, from)).collect()),
            symmetric => symmetric.clone(),
        }
    }
}

impl<'a> Resolver<'a> {
    /// A classifier becomes one Rust type, so nothing outside it can change how it is wired.
    pub(super) fn check_patterns_are_local(&self, lineage: &[Declared]) -> Result<()> {
        let connections = || lineage.iter().flat_map(|it| &it.item.connections).filter_map(|it| it.name.as_ref());
        for ancestor in lineage {
            let on_members = ancestor.subcomponents.iter().flat_map(|it| &it.properties).find(|it| is_pattern(it));
            let own = || ancestor.properties.iter().filter(|it| is_pattern(it));
            let distant = own().find(|it| it.applies_to.is_empty() || it.applies_to.iter().any(|path| path.len() > 1));
            if let Some(property) = on_members.or(distant) {
                let message =
                    format!("`{}` is supported only in the classifier that has the connection", property.name);
                return Err(Diagnostic::at(property.name.span(), message));
            }
            for path in own().flat_map(|it| &it.applies_to) {
                super::position(&path[0].name, "connection", connections().map(|name| name.text.as_str()))?;
            }
        }
        Ok(())
    }

    /// The element that `name[i][j]` picks, if it has indexes.
    pub(super) fn element(&self, segment: Scoped<'a, Segment>, dimensions: &[usize]) -> Result<Option<usize>> {
        let indexes: Vec<_> = segment.item.indexes.iter().map(|index| segment.part(index)).collect();
        (!indexes.is_empty()).then(|| self.flat_index(&indexes, dimensions, segment.name.span)).transpose()
    }

    fn flat_index(&self, indexes: &[Scoped<'a, Value>], dimensions: &[usize], span: Span) -> Result<usize> {
        if indexes.len() != dimensions.len() {
            let message = format!("the number of indexes must be {} here, and is {}", dimensions.len(), indexes.len());
            return Err(Diagnostic::at(span, message));
        }
        let mut indexes = indexes.iter().zip(dimensions);
        indexes.try_fold(0, |flat, (&index, &size)| Ok(flat * size + self.count(index, "this index", size)? - 1))
    }

    /// Which elements a connection joins, for arrays of the sizes `from` and `to`. Listed pairs are sorted, distinct
    /// and within the limit. `All` and `OneToOne` are never listed when they stand alone.
    pub(super) fn pairs(
        &self,
        lineage: &[Declared<'a>],
        versions: &Versions<'a, Connection>,
        from: &[usize],
        to: &[usize],
    ) -> Result<Pairs> {
        let connection = versions[0].item;
        let names_it = |path: &Vec<Segment>| connection.name.as_ref().is_some_and(|name| name.is(&path[0].name.text));
        let own = versions.iter().flat_map(|version| version.item.properties.iter().map(|it| version.part(it)));
        let applied = lineage.iter().flat_map(|ancestor| ancestor.item.properties.iter().map(|it| ancestor.part(it)));
        let applied = applied.filter(|it| is_pattern(it) && it.applies_to.iter().any(names_it));
        let properties: Vec<_> = own.chain(applied).collect();
        let items = |name| match properties.iter().rfind(|it| it.is(SET, name)) {
            Some(property) if property.appends => {
                Err(Diagnostic::at(property.name.span(), format!("`+=>` is not supported for `{name}`")))
            }
            Some(&property) => self.items(self.property_value(property)?),
            None => Ok(Vec::new()),
        };
        let (patterns, set) = (items("Connection_Pattern")?, items("Connection_Set")?);
        if patterns.is_empty() && set.is_empty() {
            return match (from, to) {
                ([], _) | (_, []) => Ok(Pairs::All),
                _ if from == to => Ok(Pairs::OneToOne),
                _ => Err(Diagnostic::at(connection.span, format!("these arrays differ in size: {from:?} and {to:?}"))
                    .help("say how they are joined, as in `{ Connection_Pattern => ((All_To_All)); }`")),
            };
        }
        let mut pairs = set.into_iter().map(|pair| self.listed_pair(pair, from, to)).collect::<Result<Vec<_>>>()?;
        for &written in &patterns {
            let pattern =
                self.items(written)?.into_iter().map(|it| self.literal(it, "supported connection pattern", PATTERNS));
            let pattern = pattern.collect::<Result<Vec<_>>>()?;
            let axes = axes(&pattern, from, to).ok_or_else(|| {
                Diagnostic::at(written.span, format!("this pattern does not fit the sizes {from:?} and {to:?}"))
                    .help("a pattern has one entry for each dimension")
            })?;
            let is_alone = pairs.is_empty() && patterns.len() == 1;
            if is_alone && pattern.iter().all(|name| name.contains("All")) {
                return Ok(Pairs::All);
            } else if is_alone && pattern.iter().all(|&name| name == "One_To_One") {
                return Ok(Pairs::OneToOne);
            }
            pairs.extend(expand(&axes).ok_or_else(|| too_many(written.span))?);
            if pairs.len() > limits::PAIRS {
                break;
            }
        }
        if pairs.len() > limits::PAIRS {
            return Err(too_many(connection.span));
        }
        pairs.sort_unstable();
        pairs.dedup();
        Ok(Pairs::Listed(pairs))
    }

    /// `[src => (1); dst => (2);]`. The end that is no array may be left out, or be `(1)`.
    fn listed_pair(&self, record: Scoped<'a, Value>, from: &[usize], to: &[usize]) -> Result<(usize, usize)> {
        let malformed = || Diagnostic::at(record.span, "expected `[src => (..); dst => (..);]`");
        let ValueKind::Record(fields) = &record.item.kind else { return Err(malformed()) };
        let index = |name: &str, dimensions: &[usize]| match fields.iter().find(|(field, _)| field.is(name)) {
            _ if dimensions.is_empty() => Ok(0),
            Some((_, value)) => self.flat_index(&self.items(record.part(value))?, dimensions, value.span),
            None => Err(malformed()),
        };
        Ok((index("src", from)?, index("dst", to)?))
    }
}

/// Gives each entry of a pattern its size at the two ends, or `None` if they do not fit.
fn axes(pattern: &[&'static str], from: &[usize], to: &[usize]) -> Option<Vec<(&'static str, usize, usize)>> {
    let (mut from, mut to) = (from.iter().copied(), to.iter().copied());
    let mut axes = Vec::new();
    for &name in pattern {
        let sources = if name == "One_To_All" { 1 } else { from.next()? };
        let destinations = if name == "All_To_One" { 1 } else { to.next()? };
        (name.contains("All") || sources == destinations).then(|| axes.push((name, sources, destinations)))?;
    }
    (from.next().is_none() && to.next().is_none()).then_some(axes)
}

/// The pairs that a pattern joins, or `None` if there are too many.
fn expand(axes: &[(&str, usize, usize)]) -> Option<Vec<(usize, usize)>> {
    let mut pairs = vec![(0, 0)];
    for &(name, sources, size) in axes {
        let targets = |index: usize| match name {
            "One_To_One" => index..index + 1,
            "Next" => index + 1..(index + 2).min(size),
            "Previous" => index.saturating_sub(1)..index,
            "Cyclic_Next" => (index + 1) % size..(index + 1) % size + 1,
            "Cyclic_Previous" => (index + size - 1) % size..(index + size - 1) % size + 1,
            _ => 0..size,
        };
        let along = |(from, to): (usize, usize)| {
            (0..sources).flat_map(move |source| {
                targets(source).map(move |target| (from * sources + source, to * size + target))
            })
        };
        pairs = pairs.into_iter().flat_map(along).take(limits::PAIRS + 1).collect();
        if pairs.len() > limits::PAIRS {
            return None;
        }
    }
    Some(pairs)
}

fn too_many(span: Span) -> Diagnostic {
    Diagnostic::at(span, format!("this joins more than the limit of {} pairs of elements", limits::PAIRS))
        .help("`One_To_One` and `All_To_All` on their own have no such limit")
}
