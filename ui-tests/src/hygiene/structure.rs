//! A model that holds itself, changes its structure and selects among its components.

use devs_core::prelude::*;

use super::derives::Both;

coupled! {
    /// Serves a job, and then grows a branch.
    #[derive(Debug, Default)]
    pub struct Tree {
        server: Both,
        branches: Vec<Self>,
        #[param]
        grown: u32,
    }
    in(job: u32);
    out(done: u32);
    change(grow: u32, start);
    select(Iterator::last);
    self.job -> server.job;
    server.done -> self.done;
    server.done -> self.grow;
    server.done.map(drop) -> self.start;
    for i in 0..self.branches.len() { branches[i].done -> self.done; }
}

impl Tree {
    fn grow(tree: &mut Editor<'_, Self>, size: u32) {
        *tree.grown += size;
    }

    fn start(tree: &mut Editor<'_, Self>, (): ()) {
        let _ = tree.branches.push(Self::default());
    }
}

passes_through!(Classic(Tree::default()), 7 => 7);
