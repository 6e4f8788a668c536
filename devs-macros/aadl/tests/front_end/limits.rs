//! Cycles, and input that is too large or too deep, end in an error.

use crate::*;

const USER: &str = "thread T features x : in data port D0; annex devs {** **}; end T;";

fn repeat(count: usize, declare: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|index| declare(index, index + 1)).collect()
}

#[test]
fn cycles_are_named() {
    for (declarations, cause) in [
        ("data D0 extends D1 end D0; data D1 extends D0 end D1;", "`D0` extends `D1` extends `D0`"),
        ("data D0 properties Data_Model::Base_Type => (classifier (D0)); end D0;", "`D0` contains itself"),
    ] {
        assert_refused(translate(&package(&format!("{declarations} {USER}"))), cause);
    }
    let holds_itself = "system S end S; system implementation S.i subcomponents s : system S.i; end S.i;";
    assert_refused(translate(&package(holds_itself)), "`S.i` contains itself");
    let group = "feature group G inverse of G end G; thread T features g : feature group G; annex devs {** **}; end T;";
    assert_refused(translate(&package(group)), "`G` contains itself");
    let constant = "property set K is A : constant aadlinteger => K::B; B : constant aadlinteger => -A; end K;";
    let user = package("thread T annex devs {** states S : initial K::A; **}; end T;");
    assert_refused(translate(&format!("{constant} {user}")), "refers to itself");
}

#[test]
fn deep_nesting_is_refused() {
    let annex = |text: String| format!("thread T annex devs {{** variables n : Integer => 0; {text} **}}; end T;");
    let action = |java: String| annex(format!("states S : initial 1; behavior deltint [S]-> S {{\"{java}\"}};"));
    for declarations in [
        format!("data D properties A => {}", "(".repeat(10_000)),
        format!("data D flows f : {}", "[".repeat(10_000)),
        annex(format!("states S : initial {};", "not -(".repeat(10_000))),
        annex(format!("states S : initial 1{};", " ^ 1".repeat(10_000))),
        action(format!("n = 1{};", " + 1".repeat(10_000))),
        action(format!("n = n{};", ".getv()".repeat(10_000))),
        action("if (true) {".repeat(10_000)),
    ] {
        assert_refused(translate(&package(&declarations)), "limit of 64 levels");
    }
    assert_refused(translate(&package(&action("if (true) n++; else ".repeat(300)))), "limit of 256 branches");
    let chain = repeat(40, |this, next| format!("data D{this} extends D{next} end D{this};"));
    assert_refused(translate(&package(&format!("{chain} data D40 end D40; {USER}"))), "limit of 32 levels");
}

#[test]
fn a_small_file_cannot_describe_a_huge_model() {
    let data = repeat(25, |this, next| {
        let elements =
            format!("Element_Names => (\"a\", \"b\"); Base_Type => (classifier (D{next}), classifier (D{next}));");
        format!("data D{this} properties {elements} end D{this};")
    });
    assert_refused(translate(&package(&format!("{data} data D25 end D25; {USER}"))), "limit of 1048576 values");

    let systems = repeat(25, |this, next| {
        format!("system implementation S.i{this} subcomponents s : system S.i{next} [2]; end S.i{this};")
    });
    let systems = format!("system S end S; {systems} system implementation S.i25 end S.i25;");
    assert_refused(translate(&package(&systems)), "limit of 1048576 components");

    let groups = repeat(25, |this, next| {
        format!("feature group G{this} features a : feature group G{next}; b : feature group G{next}; end G{this};")
    });
    let user = "feature group G25 end G25; thread T features g : feature group G0; annex devs {** **}; end T;";
    assert_refused(translate(&package(&format!("{groups} {user}"))), "limit of 4096 features");

    let ring = "device D features p : in out event port; end D; system S end S;
        system implementation S.i subcomponents d : device D [100000];
        connections c : port d.p -> d.p { Connection_Pattern => ((Next)); }; end S.i;";
    assert_refused(translate(&package(ring)), "limit of 16384 pairs");
}

#[test]
fn inheritance_cannot_multiply_a_file_without_end() {
    let properties = "A => 1;".repeat(4000);
    let heirs = repeat(300, |this, _| format!("device D{this} extends D end D{this};"));
    let members = repeat(300, |this, _| format!("d{this} : device D{this};"));
    let declarations = format!(
        "device D properties {properties} end D; {heirs}
        system S end S; system implementation S.i subcomponents {members} end S.i;"
    );
    assert_refused(translate(&package(&declarations)), "limit of 1048576 declarations");
}

#[test]
fn a_large_file_is_refused() {
    assert_refused(translate(&" ".repeat((4 << 20) + 1)), "larger than the limit of 4 MiB");
}
