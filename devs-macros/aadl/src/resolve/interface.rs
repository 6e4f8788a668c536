//! Works out the ports of a component, taking its feature groups apart.

use super::Resolver;
use super::scope::{Declared, Scoped, Versions, latest};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::model::{Port, TypeId};
use crate::syntax::ast::{self, Direction, FeatureKind, PortKind, Property};

/// A feature, as a connection sees it.
#[derive(Clone)]
pub(super) struct Feature {
    pub name: String,
    pub shape: Shape,
}

#[derive(Clone)]
pub(super) enum Shape {
    /// By its position among the component's ports.
    Port(usize),
    Group(Vec<Feature>),
    Array(Vec<Shape>),
    /// An abstract feature. It becomes a port if a port of a subcomponent is connected to it.
    Abstract,
    /// It carries no messages: an access, a parameter or plain data.
    Inert,
    /// Its declaration has an error, so nothing more is said of it.
    Broken,
}

/// What has been found so far in one component.
#[derive(Default)]
pub(super) struct Found<'a> {
    pub ports: Vec<Port>,
    /// Those in the declaration of each port.
    pub properties: Vec<Vec<Scoped<'a, Property>>>,
    features: usize,
}

impl<'a> Resolver<'a> {
    pub(super) fn interface(&mut self, lineage: &[Declared<'a>]) -> Result<(Vec<Feature>, Found<'a>)> {
        let mut found = Found::default();
        let features = self.features(lineage, "", false, &mut found)?;
        Ok((features, found))
    }

    fn features(
        &mut self,
        lineage: &[Declared<'a>],
        prefix: &str,
        inverse: bool,
        found: &mut Found<'a>,
    ) -> Result<Vec<Feature>> {
        let mut features = Vec::new();
        for versions in self.members(lineage, "feature", |it| &it.features, |it| (Some(&it.name), it.refined))? {
            let name = &versions[0].item.name;
            let shape = self.feature(lineage, &versions, &format!("{prefix}{name}"), inverse, found);
            let shape = if found.features > limits::MEMBERS { Some(shape?) } else { self.recover(shape)? };
            features.push(Feature { name: name.text.clone(), shape: shape.unwrap_or(Shape::Broken) });
        }
        Ok(features)
    }

    fn feature(
        &mut self,
        lineage: &[Declared<'a>],
        versions: &Versions<'a, ast::Feature>,
        path: &str,
        inverse: bool,
        found: &mut Found<'a>,
    ) -> Result<Shape> {
        let carries = !matches!(versions[versions.len() - 1].kind, FeatureKind::Other | FeatureKind::Abstract);
        let Some(sized) = versions.iter().rfind(|version| carries && !version.dimensions.is_empty()) else {
            return self.single_feature(lineage, versions, path, inverse, found);
        };
        let [Some(size)] = &sized.item.dimensions[..] else {
            return Err(Diagnostic::at(sized.name.span, "an array of features needs one size"));
        };
        let numbers = 1..=self.count(sized.part(size), "the size of an array of features", limits::MEMBERS)?;
        let elements =
            numbers.map(|it| self.single_feature(lineage, versions, &format!("{path}[{it}]"), inverse, found));
        elements.collect::<Result<_>>().map(Shape::Array)
    }

    /// One feature, or one element of an array of them, in the last of its `versions`. Each port within it is added to
    /// `found` with its properties at the same place, and the shape holds those places.
    fn single_feature(
        &mut self,
        lineage: &[Declared<'a>],
        versions: &Versions<'a, ast::Feature>,
        path: &str,
        inverse: bool,
        found: &mut Found<'a>,
    ) -> Result<Shape> {
        let last = versions[versions.len() - 1].item;
        found.features += 1;
        if found.features > limits::MEMBERS {
            let message = format!("this component has more than the limit of {} features", limits::MEMBERS);
            return Err(Diagnostic::at(last.name.span, message));
        }
        let classifier = |resolver: &Self| match latest(versions, |version| version.classifier.as_ref()) {
            Some(reference) => Ok(resolver.member_classifier(lineage, reference)?.map(|it| (it, reference.span()))),
            None => Result::Ok(None),
        };
        let kind = if self.standard && last.kind == FeatureKind::Abstract {
            FeatureKind::Port(PortKind::EventData)
        } else {
            last.kind
        };
        Ok(match kind {
            FeatureKind::Other => Shape::Inert,
            FeatureKind::Abstract => Shape::Abstract,
            FeatureKind::Group { inverse: turned } => Shape::Group(match classifier(self)? {
                Some((group, used_at)) => self.group(group, used_at, &format!("{path}."), inverse != turned, found)?,
                None => Vec::new(),
            }),
            FeatureKind::Port(kind) => {
                let is_abstract = last.kind == FeatureKind::Abstract;
                let data = if kind == PortKind::Event { None } else { classifier(self)? };
                let data = data.filter(|(data, _)| !is_abstract || data.category == "data");
                let message = data.map_or(Ok(TypeId::EVENT), |(data, used_at)| self.data_type(data, used_at))?;
                // An abstract feature may leave its direction open.
                let (input, output) =
                    (last.direction.input || !last.direction.output, last.direction.output || !last.direction.input);
                let direction =
                    if inverse { Direction { input: output, output: input } } else { Direction { input, output } };
                let properties =
                    versions.iter().flat_map(|it| it.item.properties.iter().map(|property| it.part(property)));
                found.properties.push(properties.collect());
                found.ports.push(Port { name: path.to_owned(), direction, kind, message });
                Shape::Port(found.ports.len() - 1)
            }
        })
    }

    fn group(
        &mut self,
        group: Declared<'a>,
        used_at: Span,
        prefix: &str,
        inverse: bool,
        found: &mut Found<'a>,
    ) -> Result<Vec<Feature>> {
        if group.category != "feature group" {
            let message = format!("`{}` is a {}, where a feature group is needed", group.name, group.category);
            return Err(Diagnostic::at(used_at, message));
        }
        let lineage = self.lineage(group)?;
        self.inside(group, used_at, |resolver| match latest(&lineage, |it| it.inverse_of.as_ref()) {
            // An inverse that lists its features has turned them round already.
            Some(other) if lineage.iter().all(|it| it.features.is_empty()) => {
                resolver.group(resolver.classifier(other.package, other.item)?, other.span(), prefix, !inverse, found)
            }
            _ => resolver.features(&lineage, prefix, inverse, found),
        })
    }
}
