//! Faults in an annex and in its actions.

use crate::*;

fn annex(text: &str) -> Translation {
    translate(&package(&format!(
        r#"data Flag properties Data_Model::Enumerators => ("Invalid", "Valid"); end Flag;
        data Level properties Data_Model::Integer_Range => 1 .. 9; end Level;
        data Sample properties
          Data_Model::Element_Names => ("level", "flag");
          Data_Model::Base_Type => (classifier (Level), classifier (Flag));
        end Sample;
        thread T features input : in data port Sample; go : in event port; count : out data port Level;
        annex devs {{** {text} **}}; end T;"#
    )))
}

fn behavior(rules: &str) -> Translation {
    annex(&format!(
        r#"variables s : Sample => (1, "Valid"); n : Integer => 0; x : Float => 0; valid : Boolean => true;
        states Busy : initial 1.0; Idle : INFINITY;
        behavior deltext [Busy, go?]-> Idle {{}}; {rules}"#
    ))
}

fn action(java: &str) -> Translation {
    behavior(&format!("deltint [Busy]-> Busy {{\"{}\"}};", java.replace('"', "\\\"")))
}

#[test]
fn java_outside_the_subset_is_refused_by_name() {
    for (java, name) in [
        ("if (valid) return;", "`return`"),
        ("s = new Sample();", "`new`"),
        ("valid = s == null;", "`null`"),
        ("this.n = 1;", "`this`"),
        ("n = n << 1;", "the operator `<<`"),
        ("n = n ^ 2;", "the operator `^`"),
        ("n = ~n;", "the operator `~`"),
        ("n := 1;", "the operator `:=`"),
        ("if (n = 1) {}", "`=` inside an expression"),
        ("x = n++;", "`++` inside an expression"),
        ("x = Math.random();", "the method `Math.random`"),
        ("System.out.printf(\"%d\", n);", "the method `System.out.printf`"),
        ("try { n = 1; } finally {}", "`try`"),
        ("Level k = 1; k.setminVal(0);", "moving the range of a local variable, a copy or an element of an array"),
        ("holdIn(\"Busy\", 1);", "the function `holdIn`"),
        ("n += 0.5;", "a compound assignment of a real to an integer"),
    ] {
        assert_refused(action(java), &format!("{name} is not supported in an action"));
    }
}

#[test]
fn actions_are_typed() {
    for (java, cause) in [
        ("n = true;", "expected `Integer`, found a Boolean"),
        ("if (n) {}", "expected a Boolean, found `Integer`"),
        ("valid = s > 3;", "take one of its fields, as in `.level`"),
        ("s.set_flag(\"Vaild\");", "did you mean `Valid`?"),
        ("s.set_flag(1);", "its values are `Invalid`, `Valid`"),
        ("s.set_levle(1);", "did you mean `level`?"),
        ("n.set_level(1);", "is not a struct"),
        ("n.setw(1);", "did you mean `setv`?"),
        ("n.setv(1, 2);", "`setv` takes one argument"),
        ("n.getv();", "the result of `getv` is not used"),
        ("x = n.setv(1);", "`setv` gives no value"),
        ("valid = n.isInRange(1);", "has no range"),
        ("vlaid = true;", "did you mean `valid`?"),
        ("1 = n;", "only a variable"),
        ("n = n / 0;", "divides by zero"),
        ("n = 9223372036854775808;", "does not fit"),
        ("n = 010;", "octal"),
        ("n = 0x10;", "decimal numbers only"),
        ("else n = 1;", "has no `if`"),
        ("{ int k = 1; } n = k;", "no variable `k`"),
        ("for (int i = 0; i < 2; i++) {} n = i;", "no variable `i`"),
        ("Sampel k;", "did you mean `Sample`?"),
        ("var k;", "`var` needs a value"),
        ("n[0] = 1;", "only a variable that is an array"),
        ("int[] a = {1, 2}; n = a[x];", "an index is an integer"),
        ("for (int k : n) {}", "expected an array"),
        ("n = (int) valid;", "found `Boolean`"),
        ("n = valid ? 1 : false;", "expected a number"),
        ("break;", "in no loop and no `switch`"),
        ("switch (n) { case 1: continue; }", "in no loop"),
        ("switch (n) { case 1: case 1: }", "comes twice"),
        ("switch (n) { case n: }", "takes a constant"),
        ("switch (n) { default: default: }", "has a `default` already"),
        ("x = Math.sqr(x);", "did you mean `sqrt`?"),
        ("x = Math.max(x);", "takes two arguments"),
        ("x = Math.floorMod(x, 2);", "takes integers"),
        ("sigma = 1;", "make its deadline a variable"),
        ("s.copy().set_level(1);", "only a variable"),
    ] {
        assert_refused(action(java), cause);
    }
}

#[test]
fn an_error_in_an_action_points_through_the_escapes() {
    let error = action("if (s.get_flag() == \"Valid\")\n  s.set_flag(\"Valid\"); else nn = 1;").items.unwrap_err();
    assert_holds(&error, "model.aadl:12:31\n12 | s.set_flag(\\\"Valid\\\"); else nn = 1;");
}

#[test]
fn the_looser_spellings_of_the_report_mean_the_same() {
    let strict =
        code(behavior(r#"deltext [Idle, input?s]-> Busy {"if (valid) {s.set_flag(\"Valid\");}"}; intest [go];"#));
    for loose in [
        r#"delttext [Idle, input?s]-> Busy {"if (valid) {s.set_flag(Valid)}";}; infn [go]; // done"#,
        r#"DELTEXT [idle, INPUT?S]-> BUSY {"if (valid.getv()) s.flag = "VALID"; /* done */"}; intest [go]; -- done"#,
    ] {
        assert_eq!(code(behavior(&format!("{loose}\n"))), strict);
    }
}

#[test]
fn rules_are_checked_against_states_and_ports() {
    for (rules, cause) in [
        ("deltint [Bsuy]-> Idle {};", "did you mean `Busy`?"),
        ("deltint [Busy]-> Idle {}; deltint [busy]-> Busy {};", "`busy` has a `deltint` already"),
        ("deltext [Busy, go?]-> Busy {};", "has a `deltext` for `go` already"),
        ("deltint [Busy, n > 1]-> Idle {};", "a transition takes no condition"),
        ("deltext [Busy, inptu?s]-> Idle {};", "did you mean `input`?"),
        ("deltext [Busy, input?n]-> Idle {};", "`input` carries `Sample`, but this holds `Integer`"),
        ("deltext [Busy, count?n]-> Idle {};", "nothing arrives on it"),
        ("deltext [Busy, input!s]-> Idle {};", "receives with `?`"),
        ("outfn [Busy]-> input!s {};", "nothing can be sent on it"),
        ("outfn [Busy]-> count! {};", "needs a value"),
        ("outfn [Busy]-> count!valid {};", "expected `Level`, found `Boolean`"),
        ("outfun [Busy]-> count!1 {};", "did you mean `outfn`?"),
        ("intest [input, (1, \"Valid\", 2)];", "its elements are `level`, `flag`"),
        ("intest [input, s];", "made of literals"),
    ] {
        assert_refused(behavior(rules), cause);
    }
}

#[test]
fn states_and_variables_are_checked() {
    for (text, cause) in [
        ("states A : 1.0;", "no state is `initial`"),
        ("states A : initial 1.0; B : initial 1.0;", "`A` is the initial state already"),
        ("states A : initial 1.0; a : 1.0;", "state `a` is declared twice"),
        ("states A : initial -1.0;", "cannot be negative"),
        ("states A : initial INFINTY;", "did you mean `INFINITY`?"),
        ("states A : initial 0;", "time cannot pass: A -> A"),
        ("states A : initial 0; B : 0; behavior deltint [A]-> B; deltint [B]-> A;", "time cannot pass: A -> B -> A"),
        ("variables n : Integer => 1; states A : initial n * 2;", "cannot use integer arithmetic"),
        ("variables n : Unsigned_8 => 256;", "does not fit in"),
        ("variables n : Integer;", "the initial value of `n`"),
        ("variables n : Base_Type::Integer => 1;", "did you mean `Base_Types`?"),
        ("variables n : Integer => 1; stats A : initial 1;", "did you mean `states`?"),
    ] {
        assert_refused(annex(text), cause);
    }
}

#[test]
fn what_is_allowed_but_doubtful_gets_a_warning() {
    assert_eq!(behavior("").warnings, [""; 0]);
    for (rules, cause) in [
        ("intest [input, (10, \"Invalid\")];", "10 is outside 1 .. 9, the range of `Level`"),
        ("intest [count, 1];", "`count` is an `out` port, so this test input is left out"),
        ("outfn [Idle]-> count!1 {};", "this `outfn` never fires"),
        ("deltint [Idle]-> Busy {};", "this `deltint` never fires"),
        ("deltext [Idle, go?n]-> Busy {};", "`go` carries no value"),
        ("states Lost : 1.0;", "no transition leads to `Lost`"),
    ] {
        assert_warned(behavior(rules), cause);
    }
}

#[test]
fn every_fault_of_an_annex_is_reported() {
    let syntax = "deltint [Busy] Idle {}; outfn [Busy]-> count!1 {}; outfn [Busy]-> count?1 {};";
    assert_errors(behavior(syntax), &["expected `->`", "expected `!`"]);
    let meaning = r#"deltint [Busy]-> Idel {"n = true; m = 1;"}; outfn [Busy]-> cuont!1 {}; intest [og];"#;
    assert_errors(behavior(meaning), &["found a Boolean", "`m`", "`Idel`", "`cuont`", "`og`"]);
}
