//! The pages of real experiments, with differences and a value over time, for the browser tests.

use devs_core::experiment::{Experiment, Grid, Results};
use devs_core::prelude::*;

use crate::models::MARKUP;
use crate::sweep::html;

#[atomic(states(Filling = 1.0), watch(level))]
struct Tank {
    flow: f64,
    level: f64,
}

#[behavior]
impl Tank {
    #[internal(Filling => Filling)]
    fn fill(&mut self) {
        self.level += self.flow;
    }
}

/// Two runs at each point, which start at the levels 0 and 2.
fn filled(grid: &Grid<f64>) -> Results {
    let experiment = Experiment::new("tank").replications(2);
    let first = experiment.run_with(&Grid::new(()), |_, ()| Ok([("", 0.0)])).unwrap().points()[0].runs()[0].seed();
    let build = |seed, &flow: &f64| Tank { flow, level: if seed == first { 0.0 } else { 2.0 } };
    let measures = |run: &Simulation<Tank>| [("level", run.model().level), ("spilt", 0.0)];
    experiment.plot("level").run(grid, build, 200.0, measures).unwrap()
}

pub fn pages() -> [(&'static str, String); 3] {
    let flows = Grid::new(0.0).vary("flow", [1.0, 2.0, 4.0], |flow, value| *flow = value);
    let rows: String = (1..=10).map(|number| format!("{number},{}\n", 20 - number)).collect();
    let list = Grid::new(0.0).vary_rows(format!("in,out\n{rows}").as_bytes(), |flow, row| {
        *flow = row.get::<f64>("in")? / row.get::<f64>("out")?;
        Ok(())
    });
    let markup = Grid::new(1.0).vary(MARKUP[2], MARKUP, |_, _| ());
    [
        ("study", html(&filled(&flows).compare(1).report("Tank"))),
        ("study-list", html(&filled(&list).report("Tank"))),
        ("study-markup", html(&filled(&markup).compare(2).report(MARKUP[0]))),
    ]
}
