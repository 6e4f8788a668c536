//! Faults in data types, components and connections, and the choice of the root.

use quote::quote;

use crate::*;

fn system(implementation: &str) -> String {
    package(&format!(
        "feature group G features a : in event port; b : out event port; end G;
        device D features
          number : in data port Base_Types::Integer_8; result : out data port Base_Types::Integer;
          text : out data port Base_Types::String; g : feature group G; vague : in feature;
        end D;
        system S features input : in data port Base_Types::Integer; output : out data port Base_Types::Integer;
          g : feature group G;
        end S;
        system implementation S.i subcomponents d : device D; two : device D [2]; three : device D [3]; store : data;
        {implementation} end S.i;"
    ))
}

fn with(text: &str, root: Option<&str>, bound: &[&str]) -> Translation {
    let mut options = Options::default();
    options.root = root.map(str::to_owned);
    options.bindings = bound.iter().map(|&name| (name.to_owned(), quote!(Mine))).collect();
    translate_bytes(text.as_bytes(), &options)
}

#[test]
fn wrong_connections_are_refused() {
    for (connection, cause) in [
        ("port tow.result -> output", "did you mean `two`?"),
        ("port d.reslt -> output", "did you mean `result`?"),
        ("port d.number -> output", "cannot start at `number`, an `in` port of a subcomponent"),
        ("port d.result -> input", "cannot end at `input`, an `in` port of the component itself"),
        ("port d.text -> output", "`text` carries `String`, but `output` carries `Integer`"),
        ("port two.result -> three.number", "differ in size"),
        ("port two[3].result -> output", "from 1 to 2"),
        ("port two.result -> three.number { Connection_Pattern => ((One_To_One)); }", "does not fit the sizes"),
        ("port two.result -> two.number { Connection_Pattern => ((Odd_To_Odd)); }", "no supported connection pattern"),
        ("feature group g <-> d.number", "a feature group of 2"),
    ] {
        assert_refused(translate(&system(&format!("connections c : {connection};"))), cause);
    }
}

#[test]
fn what_would_matter_and_is_not_supported_is_refused() {
    for (implementation, cause) in [
        ("late : device D [2] (D.a, D.b);", "a list of implementations"),
        ("late : device D [];", "needs a size"),
        ("late : thread D;", "`D` is a device, but `late` is declared a thread"),
        ("late : refined to device D;", "no inherited subcomponent `late`"),
        ("D : device D;", "subcomponent `D` is declared twice"),
        ("annex devs {** **};", "both a DEVS annex and a subcomponent"),
        ("properties Connection_Pattern => ((Next)) applies to d.c;", "only in the classifier that has the connection"),
    ] {
        assert_refused(translate(&system(implementation)), cause);
    }
    for modal in ["late : device D in modes (on);", "connections c : port d.result -> output in modes (on);"] {
        let text = system(&format!("{modal} modes on : initial mode;"));
        assert_refused(with(&text, None, &["D"]), "uses modes");
        assert_warned(translate(&text), "the modes of `S.i` are left out");
    }
    let open = system("").replace("vague : in feature", "many : in event port []");
    assert_refused(translate(&open), "an array of features needs one size");
}

#[test]
fn a_connection_that_carries_less_than_it_says_gets_a_warning() {
    for (connection, cause) in [
        ("port d.result -> output; again : port d.result -> output", "so each message arrives once"),
        ("feature input -> d.vague", "`d.vague`, which is not a port, carries nothing"),
        ("port d.result -> store", "`store`, which is not a port, carries nothing"),
        ("port self.fault -> d.number", "`self.fault`, which is not a port"),
    ] {
        assert_warned(translate(&system(&format!("connections c : {connection};"))), cause);
    }
}

#[test]
fn every_fault_is_reported_and_none_that_follows_from_another() {
    let text = system(
        "lost : device Missing; wrong : thread D;
        connections a : port lost.x -> output; b : port d.reslt -> output; c : port d.text -> output;",
    );
    assert_errors(translate(&text), &["no classifier `Missing`", "declared a thread", "`reslt`", "`text` carries"]);
}

#[test]
fn a_passive_leaf_is_told_what_was_left_out() {
    let text = package(
        "thread T properties Period => 1 ms; end T;
        thread implementation T.i annex behavior_specification {** **}; end T.i;",
    );
    assert_warned(translate(&text), "left out: its `Period`, Behavior Annex");
}

#[test]
fn wrong_data_is_refused() {
    for (properties, cause) in [
        ("Data_Representation => Strcut", "did you mean `Struct`?"),
        ("Data_Representation => Enum", "needs `Data_Model::Enumerators`"),
        ("Data_Representation => Float in modes (a)", "cannot depend on modes"),
        ("Enumerators => (\"a\", \"A\")", "enumerator `A` is declared twice"),
        ("Enumeratrs => (\"a\")", "did you mean `Enumerators`?"),
        ("Element_Names => (\"a\")", "1 in `Element_Names` and 0 in `Base_Type`"),
        ("Integer_Range => 2 .. 1", "this range is empty"),
        ("Integer_Range => 0 .. Max_Target_Intger", "no property constant"),
        ("Base_Type => (classifier (T))", "`T` is a thread, where a data classifier is needed"),
    ] {
        let declarations = format!(
            "data X properties Data_Model::{properties}; end X;
            thread T features x : in data port X; annex devs {{** **}}; end T;"
        );
        assert_refused(translate(&package(&declarations)), cause);
    }
}

#[test]
fn what_may_lose_messages_gets_a_warning() {
    assert_warned(translate(&system("")), "`D` has no DEVS annex and no subcomponent to simulate, so it is passive");
    assert_warned(translate(&system("connections c : feature group g -> d.g;")), "`g.b` flows against this `->`");
    assert_warned(translate(&system("connections c : port input -> d.number;")), "becomes the nearest that does");
    let unused = system("").replace("system S f", "device implementation D.i end D.i; system S f");
    assert_warned(with(&unused, Some("S.i"), &[]), "did you mean its implementation, `D.i`?");
}

#[test]
fn the_root_is_named_unless_there_is_one_candidate() {
    let two = system("").replace("end P;", "system Other end Other; system implementation Other.i end Other.i; end P;");
    assert_refused(with(&two, None, &[]), "could be any of `S.i`, `Other.i`");
    assert_refused(with(&two, Some("Othre.i"), &[]), "did you mean `Other.i`?");
    for name in ["S.i", "s.I", "p::S.i", "S"] {
        assert_eq!(code(with(&two, Some(name), &[])), code(translate(&system(""))));
    }
    assert_refused(translate(&package("data X end X;")), "no component implementation to simulate");
}

#[test]
fn only_a_leaf_of_the_model_can_be_bound() {
    let text = system("").replace("end P;", "device Spare end Spare; end P;");
    let bound = with(&text, None, &["d"]);
    assert_eq!(bound.warnings, [""; 0]);
    assert_holds(&code(bound), "pubd:Mine");
    assert_refused(with(&text, None, &["Spar"]), "did you mean `Spare`?");
    assert_refused(with(&text, None, &["Spare"]), "`Spare` is bound, but `S.i` has no such component");
    assert_refused(with(&text, None, &["D", "P::D"]), "bound twice");
    assert_refused(with(&text, None, &["S"]), "has subcomponents, so it cannot be bound");
    assert_refused(with(&text, Some("D"), &["D"]), "is the root");
    assert_refused(with(include_str!("seeds/annex.aadl"), None, &["T"]), "has a DEVS annex, so it cannot be bound");
}
