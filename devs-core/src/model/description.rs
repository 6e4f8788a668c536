//! The static description of a model: its ports, states, rules, components and couplings.
//!
//! Every model has one, as [`Model::DESCRIPTION`](crate::Model::DESCRIPTION). Types and expressions appear as they
//! were written.

/// Declares a struct that may gain fields, with a constructor for the macros.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $visibility:vis $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* $visibility $field: $type,)*
        }

        impl $name {
            #[doc(hidden)]
            #[must_use]
            pub const fn new($($field: $type),*) -> Self {
                Self { $($field),* }
            }
        }
    };
}

/// One type of model. An atomic model has states; a coupled model has none.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Description {
    /// The name of the struct.
    pub name: &'static str,
    /// The input ports.
    pub inputs: &'static [Port],
    /// The output ports.
    pub outputs: &'static [Port],
    /// The states. The first is the initial one.
    pub states: &'static [State],
    /// The values that it declares with `watch(...)`.
    pub watched: &'static [Watched],
    /// The rules, if the behaviour is a `#[behavior]` table.
    pub rules: &'static [Rule],
    /// The components.
    pub components: &'static [Component],
    /// The ports whose messages change the structure.
    pub changes: &'static [Port],
    /// The couplings. One in a loop appears once.
    pub couplings: &'static [Coupling],
    /// Whether it is an enum: the components are its variants, and only one is there.
    pub is_one_of: bool,
    /// Whether it follows equations, so that its watched values move between its transitions.
    pub is_continuous: bool,
    /// Whether it is in a `Named`, so that a path may have a name for its index.
    #[cfg_attr(not(feature = "console"), expect(dead_code, reason = "only the console checks paths"))]
    pub(crate) is_named: bool,
    pub(crate) can_deadlock: bool,
}

impl Description {
    pub(crate) const EMPTY: Self = Self {
        name: "",
        inputs: &[],
        outputs: &[],
        states: &[],
        watched: &[],
        rules: &[],
        components: &[],
        changes: &[],
        couplings: &[],
        is_one_of: false,
        is_continuous: false,
        is_named: false,
        can_deadlock: false,
    };
}

record! {
    /// A port.
    Port {
        /// Its name.
        pub name: &'static str,
        /// The type of its messages.
        pub message: &'static str,
        /// How many messages it holds without allocating.
        pub capacity: usize,
    }
}

record! {
    /// A value that tools follow through a run.
    Watched {
        /// Its name.
        pub name: &'static str,
    }
}

record! {
    /// A state of an atomic model.
    State {
        /// Its name.
        pub name: &'static str,
        /// The expression for its deadline.
        pub deadline: &'static str,
        /// What is known of the deadline before the run.
        pub timing: Timing,
    }
}

/// What is known of a deadline before the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Timing {
    /// It is `INF`.
    Never,
    /// It is a literal zero.
    Immediate,
    /// It is any other literal.
    Fixed,
    /// It is an expression.
    Computed,
}

record! {
    /// A rule of a `#[behavior]` table.
    Rule {
        /// The function that it is a part of.
        pub kind: RuleKind,
        /// The name of its method.
        pub name: &'static str,
        /// The states in which it applies. Empty means all.
        pub states: &'static [&'static str],
        /// The port that it reads or writes.
        pub port: Option<&'static str>,
        /// The condition on which it applies.
        pub guard: Option<&'static str>,
        /// Where it leads.
        pub target: Target,
    }
}

/// The function that a rule is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RuleKind {
    /// The internal transition.
    Internal,
    /// The external transition.
    External,
    /// The confluent transition.
    Confluent,
    /// The output function.
    Output,
    /// The start of the model's life.
    Start,
    /// The end of the model's life.
    End,
    /// The list of what waits, when nothing is left to happen.
    Deadlocked,
}

/// Where a rule leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// To the state of this name.
    State(&'static str),
    /// The model stays, and keeps its deadline.
    Resume,
    /// The rule chooses at run time.
    Chosen,
    /// Nowhere: the rule is no transition.
    None,
    /// To the first state, from a start rule that names none.
    First,
}

record! {
    /// A field of a coupled model that holds one model or several.
    Component {
        /// The name of the field.
        pub name: &'static str,
        /// How many models it holds.
        pub shape: Shape,
        // A function, because a constant cannot refer to itself and a model can.
        describe: fn() -> &'static Description,
    }
}

impl Component {
    /// The description of the model in it. Following these can lead in a circle, as a model may hold its own type.
    #[must_use]
    pub fn description(&self) -> &'static Description {
        (self.describe)()
    }
}

/// How many models a component holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// One, with no index. It may be in a `Box`, an `Option` or a `Lifetime`.
    One,
    /// So many, by index.
    Array(usize),
    /// As many as the run has, by index.
    Vec,
    /// Arrays or `Vec`s that are nested this deep, with as many indexes.
    Grid(usize),
}

#[cfg(any(feature = "console", feature = "report"))]
impl Shape {
    /// How many indexes a member has.
    pub(crate) fn depth(self) -> usize {
        match self {
            Self::One => 0,
            Self::Array(_) | Self::Vec => 1,
            Self::Grid(depth) => depth,
        }
    }
}

record! {
    /// A coupling.
    Coupling {
        /// The whole of it, as `from -> to`.
        pub text: &'static str,
        /// Where messages come from.
        pub from: Endpoint,
        /// Where they go.
        pub to: Endpoint,
        /// The chain of transfer functions, as `map(f).filter(g)`.
        pub transfer: Option<&'static str>,
        /// The expression or function for its delay, if it has one.
        pub delay: Option<&'static str>,
    }
}

record! {
    /// One end of a coupling.
    Endpoint {
        /// The name of the component, or `None` for the coupled model itself.
        pub component: Option<&'static str>,
        /// The expression in square brackets. For `cells[y][x]` it is `y][x`.
        pub index: Option<&'static str>,
        /// The name of the port.
        pub port: &'static str,
    }
}
