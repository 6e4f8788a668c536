//! The points that the flags ask for, each with the function that makes its runs.

use std::{collections::BTreeMap, format, fs::File, vec::Vec};

use super::flags::{Selector, StudyFlags};
use super::subject::{Runner, Settings, Subject};
use super::sweep::Axis;
use crate::cli::failure::Failure;
use crate::experiment::{Grid, point_name, printable};

/// A journal notes the `Debug` text of the points, so each has the checksums of the input and the measures' names.
pub(super) type Marked = ([u32; 2], Settings);

pub(super) struct Points<'a> {
    pub grid: Grid<Marked>,
    pub runners: BTreeMap<Settings, Runner<'a>>,
    /// The place of `--baseline` in the grid.
    pub baseline: Option<usize>,
    pub skipped: usize,
}

impl<'a> Points<'a> {
    pub(super) fn new(study: &StudyFlags, subject: &Subject<'a>) -> Result<Self, Failure> {
        let grid = whole_grid(study, subject)?;
        let all = grid.points.as_ref().map_err(|message| Failure::Usage(format!("--sweep: {message}")))?;
        if let Some(idle) = study.skip.iter().find(|skip| !all.iter().any(|(_, point)| skip.matches(point))) {
            return Err(no_such_point("--skip", idle, all));
        }
        let mut runners = BTreeMap::new();
        for (_, point) in all.iter().filter(|(_, point)| !study.skip.iter().any(|skip| skip.matches(point))) {
            runners.extend(subject.runner_at(point)?.map(|runner| (point.clone(), runner)));
        }
        let skipped = all.len() - runners.len();
        let grid = grid.skip(|(_, point)| !runners.contains_key(point));
        let kept = grid.points.as_ref().map_err(|message| Failure::Usage(message.clone()))?;
        let baseline = study.baseline.as_ref().map(|baseline| find_baseline(baseline, kept)).transpose()?;
        Ok(Self { grid, runners, baseline, skipped })
    }
}

fn whole_grid(study: &StudyFlags, subject: &Subject<'_>) -> Result<Grid<Marked>, Failure> {
    let marks = [subject.input_checksum, crc32fast::hash(subject.measures.join("\n").as_bytes())];
    let mut grid = Grid::new((marks, Settings::new()));
    if let Some(path) = &study.points {
        let file = File::open(path).map_err(|error| Failure::file("--points", path, error))?;
        grid = grid.vary_rows(file, |(_, point), row| {
            point.extend(row.pairs());
            // Here an error still gets its line.
            Ok(subject.parse(point).map(drop).map_err(|failure| printable(failure.into_reason()))?)
        });
        grid.points.as_ref().map_err(|message| Failure::file("--points", path, message))?;
    }
    Ok(study.sweep.iter().fold(grid, |grid, Axis { option, values }| {
        grid.vary(option, values, |(_, point), value| point.push((option.clone(), value.clone())))
    }))
}

fn find_baseline(baseline: &Selector, points: &[Marked]) -> Result<usize, Failure> {
    let found = Vec::from_iter((0..points.len()).filter(|&place| baseline.matches(&points[place].1)));
    match found[..] {
        [] => Err(no_such_point("--baseline", baseline, points)),
        [_] if points.len() == 1 => {
            Err(Failure::Usage("--baseline: there is no other point to compare with it".into()))
        }
        [place] => Ok(place),
        [first, ..] => Err(Failure::Usage(format!(
            "--baseline {} fits {} points; name one, such as {}",
            baseline.text,
            found.len(),
            point_name(&points[first].1),
        ))),
    }
}

fn no_such_point(flag: &str, selector: &Selector, points: &[Marked]) -> Failure {
    Failure::Usage(format!(
        "{flag} {} fits none of the points; the first is {}",
        selector.text,
        point_name(&points[0].1)
    ))
}
