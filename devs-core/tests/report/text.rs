//! Users' text reaches the page unchanged, and as data only.

use devs_core::prelude::*;
use devs_core::report::Report;

use crate::models::{MARKUP, Stage, stage};
use crate::page::{data, html, json, list, run};

pub fn page_of_markup() -> String {
    let mut report = Report::new(Stage::DESCRIPTION).title(MARKUP[0]);
    for text in MARKUP {
        report.note(text, text);
    }
    let mut simulation = Simulation::new(stage(&MARKUP)).with_observer(report);
    simulation.run().unwrap();
    html(&simulation)
}

#[test]
fn markup_cannot_leave_the_data() {
    let (page, plain) = (page_of_markup(), run(stage(&[]), 0.0, 1));
    assert!(!json(&page).contains('<'));
    assert!(page.replace(json(&page), "") == plain.replace(json(&plain), ""));

    let data = data(&page);
    assert_eq!(data["title"], MARKUP[0]);
    for (text, note) in MARKUP.into_iter().zip(list(&data["notes"])) {
        assert_eq!(list(note), [text, text]);
        assert!(list(&data["texts"]).iter().any(|each| each == text));
    }
}

#[test]
fn the_page_asks_for_nothing_from_elsewhere() {
    let page = run(stage(&[]), 0.0, 1);
    assert!(page.contains("default-src 'none'"));
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("://"));
}
