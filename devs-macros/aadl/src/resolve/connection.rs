//! Turns connections into couplings, one for each pair of ports and each direction.

use std::collections::HashSet;

use super::component::Contents;
use super::interface::{Feature, Shape};
use super::scope::{Declared, Scoped, Versions};
use super::{Resolver, position};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Coupling, End, Pairs, Port};
use crate::syntax::ast::{Connection, Direction, Name, Segment};

/// The component whose connections these are.
pub(super) struct Holder<'h, 'a> {
    pub lineage: &'h [Declared<'a>],
    pub features: &'h mut Vec<Feature>,
    pub ports: &'h mut Vec<Port>,
    pub contents: &'h Contents<'a>,
}

/// One end of a connection as written, which may be a whole feature group or array.
#[derive(Clone)]
struct Side {
    member: Option<usize>,
    element: Option<usize>,
    shape: Shape,
    name: Name,
}

impl Side {
    fn end(&self, port: usize) -> End {
        End { member: self.member, element: self.element, port }
    }

    /// The sizes of the array of components at this end. There are none for a single component or element.
    fn dimensions<'h>(&self, holder: &Holder<'h, '_>) -> &'h [usize] {
        self.member.filter(|_| self.element.is_none()).map_or(&[], |it| &holder.contents.members[it].dimensions)
    }

    /// Those sizes, and then that of its array of features.
    fn all_dimensions(&self, holder: &Holder) -> Vec<usize> {
        let features = if let Shape::Array(elements) = &self.shape { Some(elements.len()) } else { None };
        self.dimensions(holder).iter().copied().chain(features).collect()
    }

    /// One feature of one component, counted through all the dimensions.
    fn pick(&self, holder: &Holder, index: usize) -> Side {
        let shapes =
            if let Shape::Array(elements) = &self.shape { elements } else { std::slice::from_ref(&self.shape) };
        let element = if self.dimensions(holder).is_empty() { self.element } else { Some(index / shapes.len()) };
        Side { element, shape: shapes[index % shapes.len()].clone(), member: self.member, name: self.name.clone() }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn connections(&self, lineage: &[Declared<'a>]) -> Result<Vec<Versions<'a, Connection>>> {
        self.members(lineage, "connection", |it| &it.connections, |it| (it.name.as_ref(), it.ends.is_none()))
    }

    pub(super) fn couplings(&mut self, holder: &mut Holder<'_, 'a>) -> Result<Vec<Coupling>> {
        self.check_patterns_are_local(holder.lineage)?;
        let (mut couplings, mut seen) = (Vec::new(), HashSet::new());
        for (connection, versions) in self.connections(holder.lineage)?.into_iter().enumerate() {
            let made = self.connection(holder, &versions);
            for coupling in self.recover(made)?.into_iter().flatten() {
                let is_modal = versions.iter().any(|version| version.modes.is_some());
                if (is_modal && self.standard) || seen.insert((coupling.from, coupling.to, coupling.pairs.clone())) {
                    couplings.push(Coupling { connection, ..coupling });
                } else if !is_modal {
                    let message = "an earlier connection joins these ports already, so each message arrives once";
                    self.warn(versions[0].span, message.to_owned());
                }
            }
        }
        Ok(couplings)
    }

    fn connection(
        &mut self,
        holder: &mut Holder<'_, 'a>,
        versions: &Versions<'a, Connection>,
    ) -> Result<Vec<Coupling>> {
        let connection = versions[0];
        let Some([left, right]) = connection.item.ends.as_ref().filter(|_| connection.carries_messages) else {
            return Ok(Vec::new());
        };
        let (mut left, mut right) =
            (self.side(holder, connection.part(left))?, self.side(holder, connection.part(right))?);
        self.make_port(holder, &mut left, &right);
        self.make_port(holder, &mut right, &left);
        if ![&left, &right].iter().any(|side| matches!(side.shape, Shape::Array(_))) {
            return self.join(holder, versions, [&left, &right], true);
        }
        let (from, to) = (left.all_dimensions(holder), right.all_dimensions(holder));
        let mut couplings = Vec::new();
        for (from, to) in self.pairs(holder.lineage, versions, &from, &to)?.listed(&from, &to, connection.span)? {
            couplings.extend(self.join(
                holder,
                versions,
                [&left.pick(holder, from), &right.pick(holder, to)],
                false,
            )?);
        }
        Ok(couplings)
    }

    /// Makes an abstract feature of the component itself a port like the subcomponent's at the other end.
    fn make_port(&self, holder: &mut Holder, side: &mut Side, other: &Side) {
        let (None, Shape::Abstract, Some(_), &Shape::Port(port)) =
            (side.member, &side.shape, other.member, &other.shape)
        else {
            return;
        };
        let port = self.port(holder, other.end(port)).clone();
        if let Some(feature) = holder.features.iter_mut().find(|feature| side.name.is(&feature.name)) {
            side.shape = Shape::Port(holder.ports.len());
            feature.shape = side.shape.clone();
            holder.ports.push(Port { name: feature.name.clone(), ..port });
        }
    }

    /// `is_whole` is false for one pair of elements, which the connection's pattern has chosen already.
    fn join(
        &mut self,
        holder: &Holder<'_, 'a>,
        versions: &Versions<'a, Connection>,
        [left, right]: [&Side; 2],
        is_whole: bool,
    ) -> Result<Vec<Coupling>> {
        let (span, both_ways) = (versions[0].span, versions[0].both_ways);
        let mut joined = Vec::new();
        self.match_ports((&left.name.text, &left.shape), (&right.name.text, &right.shape), span, &mut joined)?;
        if joined.is_empty() {
            return Ok(Vec::new());
        }
        let pairs = match is_whole {
            true => self.pairs(holder.lineage, versions, left.dimensions(holder), right.dimensions(holder))?,
            false => Pairs::All,
        };
        let listed = if let Pairs::Listed(pairs) = &pairs { pairs.len() } else { 0 };
        self.count_declarations(joined.len() * listed.max(1), span)?;
        let mut couplings = Vec::new();
        for (from, to) in joined {
            let (from, to) = (left.end(from), right.end(to));
            let forward = self.facing(holder, from).output && self.facing(holder, to).input;
            let backward = self.facing(holder, to).output && self.facing(holder, from).input;
            if forward {
                couplings.extend(self.coupling(holder, from, to, pairs.clone(), span)?);
            }
            if backward && both_ways {
                couplings.extend(self.coupling(holder, to, from, pairs.reversed(), span)?);
            } else if backward && !forward && matches!(left.shape, Shape::Group(_)) {
                let message =
                    format!("`{}` flows against this `->`, so it is not connected", self.port(holder, from).name);
                self.warnings.push(Diagnostic::at(span, message).help("`<->` connects both directions"));
            } else if !forward {
                let (side, end, verb) =
                    if self.facing(holder, from).output { (right, to, "end") } else { (left, from, "start") };
                let port = self.port(holder, end);
                let kind = if port.direction.input { "in" } else { "out" };
                let owner = if end.member.is_some() { "a subcomponent" } else { "the component itself" };
                let message = format!("a connection cannot {verb} at `{}`, an `{kind}` port of {owner}", port.name);
                return Err(Diagnostic::at(side.name.span, message));
            }
        }
        Ok(couplings)
    }

    fn coupling(&mut self, holder: &Holder, from: End, to: End, pairs: Pairs, span: Span) -> Result<Option<Coupling>> {
        let (source, target) = (self.port(holder, from).clone(), self.port(holder, to).clone());
        Ok(self.transfer(&source, &target, span)?.map(|conversion| Coupling {
            from,
            to,
            pairs,
            conversion,
            connection: 0,
        }))
    }

    /// Follows one end of a connection to a member and a shape. What exists but carries no messages is `Inert`, and
    /// what has had an error is `Broken`, so that it gives no second one.
    fn side(&self, holder: &Holder, path: Scoped<'a, Vec<Segment>>) -> Result<Side> {
        let Contents { members, inert, broken } = holder.contents;
        let first = &path.item[0];
        let name = Name::join(&path.iter().map(|segment| segment.name.clone()).collect::<Vec<_>>(), ".");
        // A subcomponent and a feature may share a name. A name on its own is then the feature.
        let is_feature = holder.features.iter().any(|feature| first.name.is(&feature.name));
        let member = members.iter().position(|member| first.name.is(&member.name)).filter(|_| path.len() > 1);
        let mut side = Side { member, element: None, shape: Shape::Inert, name };
        let (mut features, mut rest) = (&holder.features[..], &path.item[..]);
        let internals = holder.lineage.iter().flat_map(|it| it.item.internals.iter().chain(&it.item.calls));
        let mut portless =
            inert.iter().copied().chain(internals).map(|it| it.text.as_str()).chain(["self", "processor"]);
        if let Some(member) = member {
            side.element = self.element(path.part(first), &members[member].dimensions)?;
            (features, rest) = (&self.outlines[members[member].component].features, &rest[1..]);
        } else if broken.iter().any(|it| it.is(&first.name.text)) {
            return Ok(Side { shape: Shape::Broken, ..side });
        } else if !is_feature && portless.any(|it| first.name.is(it)) {
            return Ok(side);
        } else if !is_feature && path.len() > 1 {
            let groups =
                holder.features.iter().filter(|it| matches!(it.shape, Shape::Group(_))).map(|it| it.name.as_str());
            position(&first.name, "subcomponent", members.iter().map(|it| it.name.as_str()).chain(groups))?;
        }
        for (depth, segment) in rest.iter().enumerate() {
            let inner = |shape: &Shape| match shape {
                Shape::Group(features) => find(features, &segment.name),
                // A part of the data on a port has no messages of its own.
                Shape::Port(_) | Shape::Inert | Shape::Abstract => Ok(Shape::Inert),
                Shape::Array(_) => Err(Diagnostic::at(segment.name.span, "this lies in two arrays of features")),
                Shape::Broken => Ok(Shape::Broken),
            };
            side.shape = match &side.shape {
                _ if depth == 0 => find(features, &segment.name)?,
                Shape::Array(elements) => Shape::Array(elements.iter().map(inner).collect::<Result<_>>()?),
                shape => inner(shape)?,
            };
            let size = if let Shape::Array(elements) = &side.shape { &[elements.len()][..] } else { &[] };
            if let (Some(index), Shape::Array(elements)) = (self.element(path.part(segment), size)?, &side.shape) {
                side.shape = elements[index].clone();
            }
        }
        Ok(side)
    }

    fn port<'s>(&'s self, holder: &'s Holder, end: End) -> &'s Port {
        match end.member {
            Some(member) => &self.components[holder.contents.members[member].component].ports[end.port],
            None => &holder.ports[end.port],
        }
    }

    /// The direction of a port as the holder's connections see it: its own input is where they start.
    fn facing(&self, holder: &Holder, end: End) -> Direction {
        let direction = self.port(holder, end).direction;
        if end.member.is_some() { direction } else { Direction { input: direction.output, output: direction.input } }
    }

    /// Pairs up the ports under two features. Groups are matched by name, or else in order; if one is smaller, it
    /// must be a subset of the other.
    fn match_ports(
        &mut self,
        left: (&str, &Shape),
        right: (&str, &Shape),
        span: Span,
        joined: &mut Vec<(usize, usize)>,
    ) -> Result<()> {
        let describe = |(name, shape): (&str, &Shape)| match shape {
            Shape::Port(_) => format!("`{name}`, a port"),
            Shape::Group(features) => format!("`{name}`, a feature group of {}", features.len()),
            Shape::Array(elements) => format!("`{name}`, an array of {}", elements.len()),
            _ => format!("`{name}`, which is not a port"),
        };
        let whole = format!("a connection from {}, to {},", describe(left), describe(right));
        let mismatch = || Diagnostic::at(span, format!("{whole} joins features that do not match"));
        let is_empty = |shape: &Shape| match shape {
            Shape::Group(features) => features.is_empty(),
            shape => matches!(shape, Shape::Inert | Shape::Abstract),
        };
        match (left.1, right.1) {
            (&Shape::Port(from), &Shape::Port(to)) => joined.push((from, to)),
            (Shape::Broken, _) | (_, Shape::Broken) => {}
            (ours, theirs) if is_empty(ours) && is_empty(theirs) => {}
            (ours, theirs) if is_empty(ours) || is_empty(theirs) => self.warn(span, format!("{whole} carries nothing")),
            (Shape::Array(ours), Shape::Array(theirs)) if ours.len() == theirs.len() => {
                for (ours, theirs) in ours.iter().zip(theirs) {
                    self.match_ports((left.0, ours), (right.0, theirs), span, joined)?;
                }
            }
            (Shape::Group(ours), Shape::Group(theirs)) => {
                let namesake = |ours: &Feature| theirs.iter().find(|it| it.name.eq_ignore_ascii_case(&ours.name));
                let mut partners: Vec<_> = ours.iter().filter_map(|it| Some((it, namesake(it)?))).collect();
                if partners.len() < ours.len().min(theirs.len()) {
                    if ours.len() != theirs.len() {
                        return Err(mismatch());
                    }
                    partners = ours.iter().zip(theirs).collect();
                }
                for (ours, theirs) in partners {
                    self.match_ports((&ours.name, &ours.shape), (&theirs.name, &theirs.shape), span, joined)?;
                }
            }
            // There an abstract feature is a port, and it may stand for a group.
            (Shape::Port(_), Shape::Group(_)) | (Shape::Group(_), Shape::Port(_)) if self.standard => {
                self.warn(span, format!("{whole} carries nothing"));
            }
            _ => return Err(mismatch()),
        }
        Ok(())
    }
}

fn find(features: &[Feature], name: &Name) -> Result<Shape> {
    position(name, "feature", features.iter().map(|it| it.name.as_str())).map(|found| features[found].shape.clone())
}
