//! Prints and writes what an experiment has found.

use std::io::{self, Write};
use std::{fmt::Display, format, path::PathBuf, string::String, vec::Vec};

use super::{flags::StudyFlags, subject::Subject};
use crate::cli::failure::{Failure, tell};
use crate::experiment::{Comparison, Point, Results, SteadyStates, percent};
use crate::{file, report};

/// The points beyond these that may be the best are only counted.
const RIVALS_SHOWN: usize = 20;

/// Writes all that it can, whatever else fails.
pub(super) fn write_results(
    study: &StudyFlags,
    subject: &Subject<'_>,
    results: &Results,
    comparison: Option<Comparison<'_>>,
) -> Result<(), Failure> {
    let lowest = study.lowest.iter().map(|measure| (format!("Lowest {measure}"), results.lowest(measure)));
    let highest = study.highest.iter().map(|measure| (format!("Highest {measure}"), results.highest(measure)));
    let verdicts: Vec<_> = lowest.chain(highest).map(|(label, best)| (label, verdict(results, &best))).collect();

    let mut text = format!("{}", results.table());
    text.extend(comparison.map(|comparison| format!("\n\n{comparison}")));
    for (place, (label, verdict)) in verdicts.iter().enumerate() {
        text += &format!("{}\n{label}: {verdict}", if place == 0 { "\n" } else { "" });
        if !study.on_standard_output().is_empty() {
            tell(format_args!("{label}: {verdict}"));
        }
    }
    let page = || {
        let mut page = page(study, subject, results, comparison);
        verdicts.iter().for_each(|(label, verdict)| page.note(label, verdict));
        page
    };
    Failure::of_all([
        write("--report", &subject.flags.report, &|out| page().write(out)),
        write("--runs", &study.runs, &|out| results.write_runs_csv(out)),
        write("--means", &study.means, &|out| results.write_means_csv(out)),
        write("--differences", &study.differences, &|out| comparison.map_or(Ok(()), |table| table.write_csv(out))),
        write("--bands", &study.bands, &|out| results.write_bands_csv(out)),
        print(study, &text),
    ])
}

pub(super) fn write_steady_states(study: &StudyFlags, table: &SteadyStates<'_>) -> Result<(), Failure> {
    let outcome = Failure::of_all([write("--means", &study.means, &|out| table.write_csv(out)), print(study, table)]);
    for (name, steady) in table.names.iter().zip(&table.found) {
        steady.doubt().into_iter().for_each(|doubt| tell(format_args!("warning: `{name}`: {doubt}")));
    }
    outcome
}

fn write(flag: &str, path: &Option<PathBuf>, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    match path.as_deref() {
        None => Ok(()),
        Some(path) if path == "-" => write(&mut io::stdout()).map_err(Failure::output),
        Some(path) => file::replace(path, write).map_err(|error| Failure::file(flag, path, error)),
    }
}

fn print(study: &StudyFlags, text: &dyn Display) -> Result<(), Failure> {
    if study.on_standard_output().is_empty() {
        writeln!(io::stdout(), "{text}").map_err(Failure::output)
    } else {
        Ok(())
    }
}

fn verdict(results: &Results, best: &[&Point]) -> String {
    let (level, name) = (percent(results.confidence()), |point: &&Point| results.name_of(point));
    match best {
        [] => "no run gave a value".into(),
        [only] => format!("{}, ahead of every other point at {level} confidence", name(only)),
        [first, rivals @ ..] => {
            let mut names: Vec<String> = rivals.iter().take(RIVALS_SHOWN).map(name).collect();
            names.extend((rivals.len() > RIVALS_SHOWN).then(|| format!("{} more", rivals.len() - RIVALS_SHOWN)));
            format!("{}; at {level} confidence these cannot be told from it: {}", name(first), names.join("; "))
        }
    }
}

fn page(
    study: &StudyFlags,
    subject: &Subject<'_>,
    results: &Results,
    comparison: Option<Comparison<'_>>,
) -> report::Sweep {
    let title = subject.model.name;
    let mut page = comparison.map_or_else(|| results.report(title), |comparison| comparison.report(title));
    page.note("Seed", subject.flags.seed);
    if let Ok(arguments) = subject.words(&Vec::new()) {
        page.note("Options", arguments.join(" "));
    }
    if study.has_points() {
        page.note("Random numbers", if study.independent { "independent" } else { "common to all points" });
    }
    page.note("Failed runs", results.failures().count());
    page
}
