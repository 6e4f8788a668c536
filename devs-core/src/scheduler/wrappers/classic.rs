//! Classic DEVS: the wrapper that makes one imminent model fire at a time.

use super::named::Label;
use super::wrapper::{Wrapper, WrapperRun};
use crate::model::interface::Interface;
use crate::scheduler::hot::simulator::{Model, Simulator};
use core::ops::Deref;

/// Runs the model in it, to any depth, as Classic DEVS: in each step one imminent atomic model fires.
///
/// Each coupled model chooses among its imminent components with its `select` function, or else takes the one that
/// is declared first. The others keep their deadlines, and input that reaches them meanwhile is an external
/// transition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Classic<M>(pub M);

impl<M> Deref for Classic<M> {
    type Target = M;

    fn deref(&self) -> &M {
        &self.0
    }
}

impl<M: Model> Interface for Classic<M> {
    crate::scheduler::hot::simulator::wrapper_interface!(|this| Some(&this.0), Classic);
}

impl<M: Model> Model for Classic<M> {
    type Run = WrapperRun<M>;
}

impl<M: Model> Wrapper<M> for Classic<M> {
    const CLASSIC: bool = true;

    #[inline]
    fn inner(&self) -> &M {
        &self.0
    }

    #[inline]
    fn inner_mut(&mut self) -> &mut M {
        &mut self.0
    }

    #[inline(always)]
    fn label(&self) -> Option<&Label> {
        M::Run::label(self)
    }
}
