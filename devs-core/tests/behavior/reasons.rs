//! Reasons for a failure that are made at run time.

use std::cell::RefCell;
use std::num::ParseFloatError;
use std::ops::Deref;
use std::sync::LazyLock;

use devs_core::prelude::*;
use devs_core::{Cause, Error};

#[atomic(states(Idle = INF, Busy = _), in(choose: fn() -> Next<Parser>, text: &'static str, word: &'static str, no))]
struct Parser;

#[behavior]
impl Parser {
    #[external(_, choose)]
    fn choose(next: fn() -> Next<Parser>) -> Next<Self> {
        next()
    }

    #[external(_, text)]
    fn parse(text: &str) -> Result<Next<Self>, ParseFloatError> {
        Ok(Next::hold(ParserState::Busy, text.parse::<f64>()?))
    }

    #[external(_, word => resume)]
    fn check(word: &str) -> Result<(), String> {
        if word.is_empty() { Ok(()) } else { Err(format!("`{word}` is unknown")) }
    }

    #[external(_, no => resume)]
    fn refuse() -> Result<(), &'static str> {
        Err("no")
    }

    #[internal(Busy => Idle)]
    fn finish();
}

fn run(send: impl FnOnce(&mut ParserInputs)) -> Result<f64, Error> {
    let mut sim = Simulation::new(Parser);
    sim.schedule(1.0, send)?;
    sim.run().map(|_| sim.now())
}

fn made(send: impl FnOnce(&mut ParserInputs)) -> String {
    match run(send).unwrap_err().cause() {
        Cause::FailedWith(reason) => reason.to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn next_fail_takes_texts_and_errors() {
    assert_eq!(made(|input| input.choose.send(|| Next::fail(format!("car {}", 7)))), "car 7");
    assert_eq!(made(|input| input.choose.send(|| Next::fail(format_args!("car {}", u8::MAX)))), "car 255");
    assert_eq!(made(|input| input.choose.send(|| Next::fail(std::io::Error::other("no disk")))), "no disk");
    assert_eq!(made(|input| input.choose.send(|| Next::fail("é".repeat(5000)))), "é".repeat(5000));
}

#[test]
fn a_rule_may_return_any_error_that_can_be_shown() {
    assert_eq!(run(|input| input.text.send("2.5")).unwrap(), 3.5);
    assert_eq!(made(|input| input.text.send("soon")), "soon".parse::<f64>().unwrap_err().to_string());
    let error = run(|input| input.word.extend(["", "first", "second"])).unwrap_err();
    assert!(error.to_string().ends_with("state Idle: `first` is unknown"), "{error}");
}

#[test]
fn a_fixed_reason_keeps_its_cause() {
    assert_eq!(run(|input| input.no.send(())).unwrap_err().cause(), &Cause::Failed("no"));
    let by_name = || Some("no").map_or(Next::resume(), Next::fail);
    assert_eq!(run(|input| input.choose.send(by_name)).unwrap_err().cause(), &Cause::Failed("no"));
}

struct Jam;

impl From<Jam> for &'static str {
    fn from(_: Jam) -> Self {
        "jam"
    }
}

impl Deref for Jam {
    type Target = str;

    fn deref(&self) -> &str {
        "jam"
    }
}

#[test]
fn a_reason_may_be_inferred_or_coerced_as_for_a_parameter_that_is_a_fixed_text() {
    static LAZY: LazyLock<String> = LazyLock::new(|| "jam".into());
    let forms: [fn() -> Next<Parser>; 8] = [
        || Next::fail(Jam.into()),
        || Next::<Parser>::fail(Jam.into()),
        || [Jam].into_iter().next().map(Into::into).map_or(Next::resume(), Next::fail),
        || Next::fail(String::from("jam").leak()),
        || Next::fail(&LAZY),
        || Next::fail(["jam"].first().unwrap()),
        || Next::fail(["jam"].first_mut().unwrap()),
        || Next::fail(&RefCell::new("jam").borrow()),
    ];
    for form in forms {
        assert_eq!(run(|input| input.choose.send(form)).unwrap_err().cause(), &Cause::Failed("jam"));
    }
    assert_eq!(made(|input| input.choose.send(|| Next::fail(&Jam))), "jam");
}

/// The first of so many failures.
fn first_of<const COUNT: usize>() -> Next<Parser> {
    Vec::from_iter((0..COUNT).map(|number| Next::fail(format!("failure {number}"))))[0]
}

#[test]
fn a_failure_has_its_own_reason_or_says_that_it_is_gone() {
    assert_eq!(made(|input| input.choose.send(first_of::<64>)), "failure 0");
    let error = run(|input| input.choose.send(first_of::<65>)).unwrap_err();
    assert!(error.to_string().contains("its reason is no longer kept"), "{error}");
}
