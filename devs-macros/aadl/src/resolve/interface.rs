//! Works out the ports of a component, taking its feature groups apart.

use super::Resolver;
use super::scope::{Declared, latest};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::model::{Port, TypeId};
use crate::syntax::ast::{Direction, FeatureKind};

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
    /// It carries no messages: an access, a parameter or an abstract feature.
    Inert,
}

/// What has been found so far in one component.
#[derive(Default)]
struct Found {
    ports: Vec<Port>,
    features: usize,
}

impl<'a> Resolver<'a> {
    pub(super) fn interface(&mut self, lineage: &[Declared<'a>]) -> Result<(Vec<Feature>, Vec<Port>)> {
        let mut found = Found::default();
        let features = self.features(lineage, "", false, &mut found)?;
        Ok((features, found.ports))
    }

    fn features(
        &mut self,
        lineage: &[Declared<'a>],
        prefix: &str,
        inverse: bool,
        found: &mut Found,
    ) -> Result<Vec<Feature>> {
        let mut features = Vec::new();
        for versions in self.members(lineage, "feature", |it| &it.features, |it| (Some(&it.name), it.refined))? {
            let (name, last) = (&versions[0].item.name, versions[versions.len() - 1].item);
            found.features += 1;
            if found.features > limits::MEMBERS {
                let message = format!("this component has more than the limit of {} features", limits::MEMBERS);
                return Err(Diagnostic::at(name.span, message));
            }
            if let Some(&span) = latest(&versions, |it| it.array.as_ref()).map(|it| it.item)
                && last.kind != FeatureKind::Other
            {
                let error = Diagnostic::at(span, "arrays of features are not supported");
                return Err(error.help("declare a port for each element, or send an array as one message"));
            }
            let classifier = latest(&versions, |version| version.classifier.as_ref())
                .filter(|_| !matches!(last.kind, FeatureKind::Other | FeatureKind::EventPort))
                .map(|reference| self.member_classifier(lineage, reference).map(|it| (it, reference.span())))
                .transpose()?;
            let shape = match (last.kind, classifier) {
                (FeatureKind::Other, _) => Shape::Inert,
                (FeatureKind::Group { .. }, None) => Shape::Group(Vec::new()),
                (FeatureKind::Group { inverse: turned }, Some((group, used_at))) => {
                    Shape::Group(self.group(group, used_at, &format!("{prefix}{name}."), inverse != turned, found)?)
                }
                (FeatureKind::DataPort | FeatureKind::EventPort, data) => {
                    let message = data.map_or(Ok(TypeId::EVENT), |(data, used_at)| self.data_type(data, used_at))?;
                    let Direction { input, output } = last.direction;
                    let direction = if inverse { Direction { input: output, output: input } } else { last.direction };
                    found.ports.push(Port { name: format!("{prefix}{name}"), direction, message });
                    Shape::Port(found.ports.len() - 1)
                }
            };
            features.push(Feature { name: name.text.clone(), shape });
        }
        Ok(features)
    }

    fn group(
        &mut self,
        group: Declared<'a>,
        used_at: Span,
        prefix: &str,
        inverse: bool,
        found: &mut Found,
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
