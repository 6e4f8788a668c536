//! The page of an experiment holds the estimates it was given.

use devs_core::report::Sweep;
use serde_json::json;

use crate::models::MARKUP;
use crate::page::{data, json};

pub fn html(sweep: &Sweep) -> String {
    let mut bytes = Vec::new();
    sweep.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn page_of_markup() -> String {
    let mut sweep = Sweep::new(MARKUP[0], 0.95);
    for text in MARKUP {
        sweep.note(text, text);
        for other in MARKUP {
            sweep.add([(MARKUP[2], text), (MARKUP[4], other)], MARKUP[2], 2, 1.0, Some((0.0, 2.0)));
        }
    }
    html(&sweep)
}

#[test]
fn estimates_keep_their_digits_even_when_not_finite() {
    let mut sweep = Sweep::new("Bank", 0.9);
    sweep.note("Seed", 7);
    sweep.add([("tellers", 2)], "wait", 10, 0.1 + 0.2, Some((0.25, f64::INFINITY)));
    sweep.add([("tellers", 3)], "wait", 1, f64::NAN, None);
    let expected = json!({
        "title": "Bank",
        "confidence": 0.9,
        "notes": [["Seed", "7"]],
        "estimates": [
            {
                "point": [["tellers", "2"]], "measure": "wait", "runs": 10,
                "mean": "0.30000000000000004", "interval": ["0.25", "inf"],
            },
            {"point": [["tellers", "3"]], "measure": "wait", "runs": 1, "mean": "NaN", "interval": null},
        ],
    });
    assert_eq!(data(&html(&sweep)), expected);
}

#[test]
fn markup_cannot_leave_the_data() {
    let page = page_of_markup();
    assert!(!json(&page).contains('<'));
    assert_eq!(data(&page)["estimates"][0]["point"][0], json!([MARKUP[2], MARKUP[0]]));
}
