//! The limits on what is read, each of which `docs/aadl.md` states.

/// Bytes in one file.
pub(crate) const FILE_BYTES: usize = 4 << 20;
/// Files read for one model, those opened in the search for a package included.
pub(crate) const FILES: usize = 1024;
/// Folder entries looked at in the search of a project's subfolders.
pub(crate) const ENTRIES: usize = 1 << 16;
/// Errors after which no more are looked for.
pub(crate) const ERRORS: usize = 100;
/// Levels of a property value, an expression or an action. Each operator of a chain is a level.
pub(crate) const NESTING: usize = 64;
/// Levels of containment, `extends`, feature groups, data types or constants.
pub(crate) const DEPTH: usize = 32;
/// Features (those in groups included), subcomponents or connections of a component, or declarations of an annex.
pub(crate) const MEMBERS: usize = 4096;
/// Components under the root, or values in one data type, with arrays counted in full.
pub(crate) const INSTANCES: usize = 1 << 20;
/// Components under a root that the standard executes, each of which is written out.
pub(crate) const EXECUTED: usize = 1024;
/// Pairs of array elements that one connection lists, or connections between the leaves of such a root.
pub(crate) const PAIRS: usize = 1 << 14;
/// Branches of one `if` or `switch`, or combinations of modes that one thing depends on. To the Rust compiler each is a level of nesting.
pub(crate) const ARMS: usize = 256;
/// Turns of all the loops of an action, each time that it runs.
pub(crate) const TURNS: u32 = 1_000_000;
/// Declarations in all, with each counted again wherever it is inherited or its feature group is used.
pub(crate) const DECLARATIONS: usize = 1 << 20;
