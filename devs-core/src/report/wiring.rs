//! Keeps the links that the couplings of each model with a list really make, and follows them as they change.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::vec::Vec;

use hashbrown::HashMap;
use serde::{Serialize, Serializer};

use super::hierarchy::{Hierarchy, Presence};
use crate::scheduler::watching::links::Wiring;

/// The links of one model are known up to these, and all models together are followed for so many links.
const MOST_MEMBERS: usize = 2_500;
const MOST_LINKS: usize = 20_000;
const BUDGET: usize = 200_000;

/// The coupling, the sender, and the receiver unless messages pick it.
#[derive(Clone, PartialEq, Serialize)]
struct LinkEntry(usize, usize, Option<usize>);

#[derive(Clone)]
struct Version {
    model: usize,
    /// How many steps the recording had when it came to hold.
    position: usize,
    /// `None` if they are not known. That is then the model's last version.
    links: Option<Vec<LinkEntry>>,
}

#[derive(Clone, Default)]
pub(super) struct Wirings {
    versions: Vec<Version>,
    /// The place of each model's last version.
    latest: HashMap<usize, usize>,
    /// How many links have been looked at, changed or not.
    spent: usize,
}

impl Wirings {
    /// Notes the links that `model` has from `position` on. Says whether that is news.
    pub fn update(&mut self, hierarchy: &mut Hierarchy, model: usize, position: usize, wiring: Wiring<'_>) -> bool {
        let known = self.latest.get(&model).map(|&place| &self.versions[place].links);
        // Loops over a list that is empty need not make sense, as with `0..len - 1`.
        if wiring.members == 0 || known == Some(&None) {
            return false;
        }
        let links = if self.spent < BUDGET && wiring.members <= MOST_MEMBERS {
            // Nor may any other loop that the run itself would not have reached end it.
            catch_unwind(AssertUnwindSafe(|| list(hierarchy, model, wiring, &mut self.spent))).ok().flatten()
        } else {
            None
        };
        let is_news = known.map_or(links.is_some(), |known| *known != links);
        if is_news || links.is_none() {
            self.latest.insert(model, self.versions.len());
            self.versions.push(Version { model, position, links });
        }
        is_news
    }
}

/// `None` if they are too many, or there is no room for a model at the end of one.
fn list(hierarchy: &mut Hierarchy, model: usize, wiring: Wiring<'_>, spent: &mut usize) -> Option<Vec<LinkEntry>> {
    let mut links = Some(Vec::new());
    (wiring.list)(&mut |link| {
        *spent += 1;
        links = links.take().filter(|links| links.len() < MOST_LINKS).and_then(|mut links| {
            let mut number = |path| hierarchy.number(path, Presence::Idle);
            let (from, to) = (number(link.from).ok()?, link.to.map(number).transpose().ok()?);
            // Couplings with the same text are one to the page.
            let coupling =
                hierarchy.type_of(model).couplings.iter().position(|each| each.text == link.coupling.text)?;
            links.push(LinkEntry(coupling, from, to));
            Some(links)
        });
    });
    links
}

impl Serialize for Wirings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.versions.iter().map(|Version { model, position, links }| (model, position, links)))
    }
}
