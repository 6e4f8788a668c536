//! Turns connections into couplings, one for each pair of ports and each direction.

use std::collections::HashSet;

use super::component::Contents;
use super::interface::{Feature, Shape};
use super::scope::{Declared, Scoped, Versions};
use super::{Resolver, position};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Coupling, End, Expression, Kind, Node, Pairs, Port, TypeId};
use crate::syntax::ast::{Connection, Name, Segment};

/// The component whose connections these are.
struct Holder<'h, 'a> {
    features: &'h [Feature],
    ports: &'h [Port],
    contents: &'h Contents<'a>,
}

/// One end of a connection as written, which may be a whole feature group.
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
}

impl<'a> Resolver<'a> {
    pub(super) fn couplings(
        &mut self,
        lineage: &[Declared<'a>],
        features: &[Feature],
        ports: &[Port],
        contents: &Contents<'a>,
    ) -> Result<Vec<Coupling>> {
        let holder = Holder { features, ports, contents };
        self.check_patterns_are_local(lineage)?;
        let (mut couplings, mut seen) = (Vec::new(), HashSet::new());
        let connections =
            self.members(lineage, "connection", |it| &it.connections, |it| (it.name.as_ref(), it.ends.is_none()));
        for versions in connections? {
            for coupling in self.connection(lineage, &holder, &versions)? {
                if !seen.insert((coupling.from, coupling.to, coupling.pairs.clone())) {
                    return Err(Diagnostic::at(versions[0].span, "an earlier connection joins these ports already"));
                }
                couplings.push(coupling);
            }
        }
        Ok(couplings)
    }

    fn connection(
        &mut self,
        lineage: &[Declared<'a>],
        holder: &Holder,
        versions: &Versions<'a, Connection>,
    ) -> Result<Vec<Coupling>> {
        let connection = versions[0];
        let Some([left, right]) = connection.item.ends.as_ref().filter(|_| connection.carries_messages) else {
            return Ok(Vec::new());
        };
        let (left, right) = (self.side(holder, connection.part(left))?, self.side(holder, connection.part(right))?);
        let span = connection.span;
        let mut joined = Vec::new();
        match_ports((&left.name.text, &left.shape), (&right.name.text, &right.shape), span, &mut joined)?;
        if joined.is_empty() {
            return Ok(Vec::new());
        }
        if left.member.is_none() && right.member.is_none() {
            let error = Diagnostic::at(span, "a connection cannot join two of the component's own ports");
            return Err(error.help("one end must be a port of a subcomponent"));
        }
        let pairs = self.pairs(lineage, versions, dimensions(holder, &left), dimensions(holder, &right))?;
        let listed = if let Pairs::Listed(pairs) = &pairs { pairs.len() } else { 0 };
        self.count_declarations(joined.len() * listed.max(1), span)?;
        let mut couplings = Vec::new();
        for (from, to) in joined {
            let (from, to) = (left.end(from), right.end(to));
            let forward = self.can_send(holder, from) && self.can_receive(holder, to);
            let backward = self.can_send(holder, to) && self.can_receive(holder, from);
            if forward {
                couplings.push(Coupling {
                    from,
                    to,
                    pairs: pairs.clone(),
                    conversion: self.transfer(holder, from, to, span)?,
                });
            }
            if backward && connection.both_ways {
                let conversion = self.transfer(holder, to, from, span)?;
                couplings.push(Coupling { from: to, to: from, pairs: pairs.reversed(), conversion });
            } else if backward && !forward && matches!(left.shape, Shape::Group(_)) {
                let message =
                    format!("`{}` flows against this `->`, so it is not connected", self.port(holder, from).name);
                self.warnings.push(Diagnostic::at(span, message).help("`<->` connects both directions"));
            } else if !forward {
                let (side, end, verb) =
                    if self.can_send(holder, from) { (&right, to, "end") } else { (&left, from, "start") };
                let port = self.port(holder, end);
                let kind = if port.direction.input { "in" } else { "out" };
                let owner = if end.member.is_some() { "a subcomponent" } else { "the component itself" };
                let message = format!("a connection cannot {verb} at `{}`, an `{kind}` port of {owner}", port.name);
                return Err(Diagnostic::at(side.name.span, message));
            }
        }
        Ok(couplings)
    }

    fn side(&self, holder: &Holder, path: Scoped<'a, Vec<Segment>>) -> Result<Side> {
        let Contents { members, inert } = holder.contents;
        let first = &path.item[0];
        let name = Name::join(&path.iter().map(|segment| segment.name.clone()).collect::<Vec<_>>(), ".");
        // A subcomponent and a feature may share a name. A name on its own is then the feature.
        let is_feature = holder.features.iter().any(|feature| first.name.is(&feature.name));
        let member = members.iter().position(|member| first.name.is(&member.name)).filter(|_| path.len() > 1);
        let mut side = Side { member, element: None, shape: Shape::Inert, name };
        let (mut features, mut rest) = (holder.features, &path.item[..]);
        if let Some(member) = member {
            side.element = self.element(path.part(first), &members[member].dimensions)?;
            (features, rest) = (&self.outlines[members[member].component].features, &rest[1..]);
        } else if !is_feature && inert.iter().any(|it| it.is(&first.name.text)) {
            return Ok(side);
        } else if !is_feature && path.len() > 1 {
            let groups =
                holder.features.iter().filter(|it| matches!(it.shape, Shape::Group(_))).map(|it| it.name.as_str());
            position(&first.name, "subcomponent", members.iter().map(|it| it.name.as_str()).chain(groups))?;
        }
        let mut shape = &Shape::Inert;
        for segment in rest {
            if let Some(index) = segment.indexes.first() {
                return Err(Diagnostic::at(index.span, "arrays of features are not supported"));
            }
            shape = &features[position(&segment.name, "feature", features.iter().map(|it| it.name.as_str()))?].shape;
            features = if let Shape::Group(inner) = shape { inner } else { &[] };
        }
        Ok(Side { shape: shape.clone(), ..side })
    }

    fn port<'s>(&'s self, holder: &'s Holder, end: End) -> &'s Port {
        match end.member {
            Some(member) => &self.components[holder.contents.members[member].component].ports[end.port],
            None => &holder.ports[end.port],
        }
    }

    fn can_send(&self, holder: &Holder, end: End) -> bool {
        let direction = self.port(holder, end).direction;
        if end.member.is_some() { direction.output } else { direction.input }
    }

    fn can_receive(&self, holder: &Holder, end: End) -> bool {
        let direction = self.port(holder, end).direction;
        if end.member.is_some() { direction.input } else { direction.output }
    }

    /// What a message must go through to suit the port at the other end.
    fn transfer(&mut self, holder: &Holder, from: End, to: End, span: Span) -> Result<Expression> {
        let (from, to) = (self.port(holder, from).clone(), self.port(holder, to).clone());
        let message = Expression { node: Node::Message, ty: from.message, span };
        if to.message == TypeId::EVENT && from.message != TypeId::EVENT {
            return Ok(Expression { node: Node::Convert(Box::new(message)), ty: TypeId::EVENT, span });
        }
        let (sent, taken) = (self.types.name(from.message), self.types.name(to.message));
        let mismatch = format!("`{}` carries {sent}, but `{}` carries {taken}", from.name, to.name);
        let conversion = self.convert(message, to.message).map_err(|_| Diagnostic::at(span, &mismatch))?;
        let (source, target) = (self.types.kind(from.message), self.types.kind(to.message));
        let is_rounding =
            !source.is_integer() && matches!(target, Kind::IntegerRange(..) | Kind::Integer { bits: 64, signed: true });
        if target.is_narrower_than(source) && !is_rounding {
            let message = format!("{mismatch}, so a value that does not fit becomes the nearest that does");
            self.warnings.push(Diagnostic::at(span, message));
        }
        Ok(conversion)
    }
}

/// The sizes of the array at one end. There are none for a single component or element.
fn dimensions<'h>(holder: &Holder<'h, '_>, side: &Side) -> &'h [usize] {
    side.member.filter(|_| side.element.is_none()).map_or(&[], |member| &holder.contents.members[member].dimensions)
}

/// Pairs up the ports under two features. Groups are matched by name, or else in order.
fn match_ports(
    left: (&str, &Shape),
    right: (&str, &Shape),
    span: Span,
    joined: &mut Vec<(usize, usize)>,
) -> Result<()> {
    match (left.1, right.1) {
        (&Shape::Port(from), &Shape::Port(to)) => joined.push((from, to)),
        (Shape::Inert, Shape::Inert) => {}
        (Shape::Group(ours), Shape::Group(theirs)) if ours.len() == theirs.len() => {
            let namesake = |ours: &Feature| theirs.iter().find(|it| it.name.eq_ignore_ascii_case(&ours.name));
            let partners = ours.iter().map(namesake).collect::<Option<Vec<_>>>();
            for (ours, theirs) in ours.iter().zip(partners.unwrap_or_else(|| theirs.iter().collect())) {
                match_ports((&ours.name, &ours.shape), (&theirs.name, &theirs.shape), span, joined)?;
            }
        }
        _ => {
            let describe = |(name, shape): (&str, &Shape)| match shape {
                Shape::Port(_) => format!("`{name}`, a port"),
                Shape::Group(features) => format!("`{name}`, a feature group of {}", features.len()),
                Shape::Inert => format!("`{name}`, which is not a port"),
            };
            let message = format!("a connection from {}, to {}, is not supported", describe(left), describe(right));
            return Err(Diagnostic::at(span, message));
        }
    }
    Ok(())
}
