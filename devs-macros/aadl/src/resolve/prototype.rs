//! Finds what a prototype stands for. A classifier with other bindings is another model.

use super::Resolver;
use super::scope::{Declared, Scoped};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::syntax::ast::{Classifier, FeatureKind, Reference};

/// Prototypes by name, each with its classifier if it has one.
pub(super) type Actuals<'a> = Vec<(String, Option<Declared<'a>>)>;

/// Whether a port, a subcomponent or a binding of `classifier` has the prototype `name` for its classifier.
fn uses(classifier: &Classifier, name: &str) -> bool {
    fn names(reference: &Reference, name: &str) -> bool {
        let mut actuals = reference.actuals.iter().filter_map(|it| it.classifier.as_ref());
        (reference.package.is_none() && reference.name.is(name)) || actuals.any(|it| names(it, name))
    }
    let features = classifier.features.iter().filter(|it| it.kind != FeatureKind::Other).map(|it| &it.classifier);
    let members = classifier.subcomponents.iter().map(|it| &it.classifier);
    features
        .chain(members)
        .chain(classifier.actuals.iter().map(|it| &it.classifier))
        .flatten()
        .any(|it| names(it, name))
}

impl<'a> Resolver<'a> {
    /// The classifier of a feature or a subcomponent of the last of `lineage`. A prototype that is neither bound nor
    /// constrained has none.
    pub(super) fn member_classifier(
        &self,
        lineage: &[Declared<'a>],
        reference: Scoped<'a, Reference>,
    ) -> Result<Option<Declared<'a>>> {
        self.actual(lineage, reference, 0)
    }

    /// The classifier that `reference` stands for within `lineage`, or `None` for a prototype that nothing binds or
    /// constrains. Equal sets of actuals get one number, so that they make one component.
    fn actual(
        &self,
        lineage: &[Declared<'a>],
        reference: Scoped<'a, Reference>,
        depth: usize,
    ) -> Result<Option<Declared<'a>>> {
        let name = &reference.item.name;
        if depth > limits::DEPTH {
            let message = format!("`{name}` is bound to itself, or through more than {} prototypes", limits::DEPTH);
            return Err(Diagnostic::at(name.span, message));
        }
        self.count_declarations(usize::from(depth > 0), name.span)?;
        let declares = |it: &Declared| it.prototypes.iter().any(|prototype| prototype.name.is(&name.text));
        if reference.item.package.is_none() && lineage.iter().any(declares) {
            let given = self.actuals.borrow()[lineage[lineage.len() - 1].actuals].clone();
            if let Some((_, actual)) = given.iter().find(|(formal, _)| name.is(formal)) {
                return Ok(*actual);
            }
            let constraints = lineage.iter().flat_map(|it| it.item.prototypes.iter().map(|part| it.part(part)));
            let bindings = lineage.iter().flat_map(|it| it.item.actuals.iter().map(|part| it.part(part)));
            let mut said = constraints.chain(bindings).filter(|it| it.name.is(&name.text)).rev();
            return match said.find_map(|it| it.item.classifier.as_ref().map(|classifier| it.part(classifier))) {
                // A prototype may be named after the classifier that constrains it.
                Some(same) if same.item.package.is_none() && same.name.is(&name.text) => {
                    self.classifier(same.package, same.item).map(Some)
                }
                Some(other) => self.actual(lineage, other, depth + 1),
                None => Ok(None),
            };
        }
        let declared = self.classifier(reference.package, reference.item)?;
        if reference.item.actuals.is_empty() {
            return Ok(Some(declared));
        }
        let (ancestors, mut actuals) = (self.lineage(declared)?, Actuals::new());
        for actual in reference.item.actuals.iter().filter(|it| ancestors.iter().any(|by| uses(by, &it.name.text))) {
            let classifier = actual.classifier.as_ref().map(|it| self.actual(lineage, reference.part(it), depth + 1));
            actuals.push((actual.name.key(), classifier.transpose()?.flatten()));
        }
        let keys =
            |set: &Actuals| set.iter().map(|(name, it)| (name.clone(), it.map(Declared::key))).collect::<Vec<_>>();
        let mut known = self.actuals.borrow_mut();
        self.count_declarations(known.len(), name.span)?;
        let position = known.iter().position(|set| keys(set) == keys(&actuals)).unwrap_or(known.len());
        if position == known.len() {
            known.push(actuals);
        }
        Ok(Some(Scoped { actuals: position, ..declared }))
    }
}
