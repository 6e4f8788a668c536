//! Models with a name that is given at run time, which their paths show.

#[cfg(feature = "std")]
pub use with_std::{Label, Labels, Named};
#[cfg(not(feature = "std"))]
pub use without_std::{Label, Labels};

#[cfg(feature = "std")]
mod with_std {
    use crate::model::description::Description;
    use crate::model::interface::Interface;
    use crate::scheduler::between::setup::Setup;
    use crate::scheduler::hot::simulator::{Model, Simulator, wrapper_interface};
    use crate::scheduler::hot::step::Halt;
    use crate::scheduler::watching::error::Cause;
    use crate::scheduler::wrappers::wrapper::{Wrapper, WrapperRun};
    use alloc::{boxed::Box, collections::BTreeSet, string::String, sync::Arc};
    use core::ops::Deref;

    /// A name that a path can hold while the model is being changed.
    pub type Label = Arc<str>;

    /// A model with a name of its own. Errors, traces, the console and the report say `nodes[till]` for `nodes[2]`.
    ///
    /// It dereferences to the model, and has its ports. Couplings still name it by its index.
    ///
    /// No two members of one list may have the same name. A name must not be empty, a whole number or `*`, nor hold
    /// a square bracket or a control character. Either is an error of the run.
    #[derive(Clone, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    pub struct Named<M> {
        #[cfg_attr(feature = "serde", serde(with = "as_text"))]
        name: Label,
        model: M,
    }

    impl<M> Named<M> {
        /// `model`, known as `name`.
        pub fn new(name: impl Into<String>, model: M) -> Self {
            Self { name: name.into().into(), model }
        }

        /// Its name.
        pub fn name(&self) -> &str {
            &self.name
        }
    }

    impl<M> Deref for Named<M> {
        type Target = M;

        fn deref(&self) -> &M {
            &self.model
        }
    }

    impl<M: Model> Interface for Named<M> {
        wrapper_interface!(|this| Some(&this.model));
    }

    impl<M: Model> Model for Named<M> {
        type Run = WrapperRun<M>;
    }

    impl<M: Model> Wrapper<M> for Named<M> {
        const DESCRIBED: &'static Description = &Description { is_named: true, ..*M::DESCRIPTION };

        #[inline]
        fn inner(&self) -> &M {
            &self.model
        }

        #[inline]
        fn inner_mut(&mut self) -> &mut M {
            &mut self.model
        }

        #[inline]
        fn label(&self) -> Option<&Label> {
            Some(&self.name)
        }

        fn check(&self, setup: &Setup<'_, M::Time>) -> Result<(), Halt> {
            let reads_as_index = self.name.parse::<usize>().is_ok() || ["", "*"].contains(&self.name());
            if reads_as_index || self.name.contains(|letter: char| "[]".contains(letter) || letter.is_control()) {
                return Err(setup.fail(M::DESCRIPTION.name, None, Cause::InvalidName(self.name().into())));
            }
            Ok(())
        }
    }

    /// The names that the members of one list have. A path must mean one model, or a trace would mix two up.
    #[derive(Default)]
    #[expect(clippy::box_collection, reason = "most lists have no names, and pay one word")]
    pub struct Labels(Option<Box<BTreeSet<Label>>>);

    impl Labels {
        pub(crate) fn is_empty(&self) -> bool {
            self.0.is_none()
        }

        /// Notes the name of a member that comes, if it has one. Fails if another has it.
        #[inline]
        pub(crate) fn claim<M: Model>(&mut self, model: &M, setup: &Setup<'_, M::Time>) -> Result<(), Halt> {
            match M::Run::label(model) {
                Some(label) if !setup.is_dormant() && !self.0.get_or_insert_default().insert(label.clone()) => {
                    Err(setup.fail(M::DESCRIPTION.name, None, Cause::NameTaken(String::from(&**label))))
                }
                _ => Ok(()),
            }
        }

        /// Frees the name of a member that goes.
        #[inline]
        pub(crate) fn release<M: Model>(&mut self, model: &M) {
            if let (Some(label), Some(labels)) = (M::Run::label(model), &mut self.0) {
                labels.remove(label);
            }
        }
    }

    /// Serde stores an `Arc` only with a feature that would reach every user's build.
    #[cfg(feature = "serde")]
    mod as_text {
        use super::{Label, String};
        use serde::{Deserialize, Deserializer, Serializer};

        pub(crate) fn serialize<S: Serializer>(label: &Label, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(label)
        }

        pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Label, D::Error> {
            String::deserialize(deserializer).map(Label::from)
        }
    }
}

/// No model has a name here.
#[cfg(not(feature = "std"))]
mod without_std {
    use crate::scheduler::between::setup::Setup;
    use crate::scheduler::hot::simulator::Model;
    use crate::scheduler::hot::step::Halt;

    #[derive(Clone)]
    pub enum Label {}

    impl core::ops::Deref for Label {
        type Target = str;

        fn deref(&self) -> &str {
            match *self {}
        }
    }

    #[derive(Default)]
    pub struct Labels;

    impl Labels {
        pub(crate) fn is_empty(&self) -> bool {
            true
        }

        pub(crate) fn claim<M: Model>(&mut self, _: &M, _: &Setup<'_, M::Time>) -> Result<(), Halt> {
            Ok(())
        }

        pub(crate) fn release<M: Model>(&mut self, _: &M) {}
    }
}
