//! What makes an experiment's figures mean less than they seem to.

use std::{format, string::String, vec::Vec};

use super::format::printable;
use super::series::{Goal, is_constant};
use super::{Point, Results};
use crate::digits::Rounded;

pub(super) fn of(results: &Results, goal: &Goal, are_futures: bool) -> Vec<String> {
    let (points, measures, mut warnings) = (results.points(), results.measures(), Vec::new());
    for measure in measures.iter().filter(|measure| goal.precision_for(measure).is_some()) {
        let mut constant =
            points.iter().map(|point| (point, point.tally(measure))).filter(|(_, tally)| is_constant(tally));
        let Some((point, tally)) = constant.next() else { continue };
        let place = match constant.count() {
            _ if results.parameters().is_empty() => String::new(),
            0 => format!(" at {}", results.name_of(point)),
            others => format!(" at {}, and never varied at {others} more", results.name_of(point)),
        };
        let (value, count) = (Rounded(tally.mean()), tally.count());
        warnings.push(format!(
            "`{measure}` was {value} in all {count} runs{place}; an interval of no width says nothing of rarer events"
        ));
    }
    let has_one_future = |point: &Point| measures.iter().all(|measure| is_constant(&point.tally(measure)));
    if are_futures && !measures.is_empty() && points.iter().all(has_one_future) {
        warnings.push("all futures gave the same values; reseeding may have reached none of the model's chance".into());
    }
    for path in &results.plots {
        let mut courses = points.iter().flat_map(Point::runs).filter_map(|run| run.course(path)).peekable();
        if courses.peek().is_some() && !courses.any(|course| course.has_values()) {
            warnings.push(format!("`{path}` had no value in any run, so there is nothing to plot"));
        }
    }
    warnings.into_iter().map(printable).collect()
}
