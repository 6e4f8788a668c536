//! Models that hold one other model, so that models without them pay nothing.

pub(crate) mod classic;
pub(crate) mod lifetime;
pub(crate) mod named;
pub(crate) mod one_of;
pub(crate) mod optional;
pub(crate) mod wrapper;
