//! Core AADL: what is skipped, and what a syntax error says.

use crate::*;

#[test]
fn an_error_gives_the_place_the_line_and_a_near_name() {
    let text =
        package("device Sensor end Sensor;\nsystem S end S;\nsystem implementation S.i subcomponents\n\t é : x;");
    assert_refused(translate(&text), "model.aadl:5:3");
    let text = text.replace("é : x;", "probe : device Snesor; -- é\nend S.i;");
    let expected = "\
there is no classifier `Snesor` in `P`
 --> model.aadl:5:18
5 | probe : device Snesor; -- é
  |                ^^^^^^
help: did you mean `Sensor`?";
    assert_eq!(translate(&text).items.unwrap_err(), expected);
}

#[test]
fn what_has_no_bearing_on_a_simulation_is_skipped() {
    let plain = package(
        "thread T features a : in event port; end T;
         system S features a : in event port; end S;
         system implementation S.i subcomponents t : thread T; connections c : port a -> t.a; end S.i;",
    );
    let adorned = r#"
        property set Extra is
          Weight : inherit aadlreal 0.0 kg .. 5.0E+2 kg units (g, kg => g * 1_000) => 1.0 kg applies to (thread, port);
          Kind : type record (a : list of enumeration (x, y); b : classifier (data););
          Mask : constant aadlinteger => 2#1010#e2;
        end Extra;
        package P public with Base_Types, EMV2, Extra;
          annex EMV2 {** error types "unclosed ( **};
          subprogram Work features p : in parameter Base_Types::Integer; end Work;
          data Store end Store;
          thread T
            prototypes kind : data;
            features
              a : in event port { Queue_Size => 3; };
              shared : requires data access Store;
              later : in feature;
            flows f : flow sink a { Latency => 1 ms .. 2 ms delta 1 us; };
            modes none;
            properties
              Source_Text => ("C:\dir\", "say ""hi""");
              Extra::Weight +=> constant -1.5 kg in binding (Cpu);
              Flag => not (true and false);
              Record => [a => (x); b => classifier (Missing::Thing.i);];
            annex behavior_specification {** states s : initial state; **};
          end T;
          system S features a : in event port; end S;
          system implementation S.i
            subcomponents t : thread T (kind => data Store) { Priority => compute (f); }; store : data Store;
            calls main : { w : subprogram Work; };
            connections port a -> t.a { Timing => Delayed; }; d : data access store <-> t.shared;
            flows e : end to end flow t.f -> d -> t.f;
            properties
              Actual_Processor_Binding => (reference (cpus[1 .. 2].core)) applies to t, store;
              EMV2::Severity => 1 applies to t annex EMV2 {** Failed **}, t {EMV2}**Failed;
          end S.i;
        private
          system Unused modes m : initial mode; n : mode; m -[ a ]-> n; end Unused;
        properties none;
        end P;"#;
    assert_eq!(code(translate(adorned)), code(translate(&plain)));
}

#[test]
fn syntax_errors_name_their_cause() {
    for (declarations, cause) in [
        ("sytem S end S;", "did you mean `system`?"),
        ("system S featurs a : in event port; end S;", "did you mean `features`?"),
        ("system S features a : in event port; flws f : flow sink a; end S;", "did you mean `flows`?"),
        (
            "system S features a : in event port\n\n b : in event port; end S;",
            "expected `;`, found `b`\n --> model.aadl:2:36",
        ),
        ("system S features a : in data port\n b : in event port; end S;", "expected `;`, found `b`"),
        ("system S features a : event port; end S;", "port `a` has no direction"),
        (
            "system implementation S.i flows f : flow sink a connections c : port a -> b; end S.i;",
            "found `connections`",
        ),
        ("system S annex devs {** end S;", "no closing `**}`"),
        ("system S properties A => \"open;\n end S;", "no closing quote"),
        ("system S properties A => “curly”; end S;", "straight quotes"),
        ("system S properties A => 2#12#; end S;", "based literal"),
        ("system S properties A => 1e400; end S;", "out of range"),
        ("system S end S; data s end s;", "`s` is declared twice; the first is at model.aadl:2"),
    ] {
        assert_refused(translate(&package(declarations)), cause);
    }
    assert_refused(translate(""), "expected `package` or `property set`, found the end of the file");
}

#[test]
fn control_characters_of_a_file_do_not_reach_the_terminal() {
    let error = translate("package ? -- \u{1b}[2J\u{202e}").items.unwrap_err();
    assert!(!error.contains(['\u{1b}', '\u{202e}']), "{error:?}");
}

#[test]
fn units_go_into_docs_and_stay_text() {
    let text = include_str!("seeds/annex.aadl").replace("\"mm\"", "\"mm`<b>\"");
    assert_holds(&code(translate(&text)), "TheAADLdata`P::Level`,from-16to16,in`mm'<b>`.");
}

#[test]
fn what_osate_reads_is_read() {
    for declarations in [
        "system S properties A => \"two\n lines\"; end S;",
        r#"system S properties A => "a \"word\""; B => 'single'; end S;"#,
        "B renames package Base_Types::all; system S features a : in data port Float; b : in data port B::Float; end S;",
        "system S prototypes p : in feature; features f : in prototype p; end S;",
        "system S features a : in event port; modes m : initial mode; t : m -[a, self.b]-> m { A => 1; }; end S;",
        "system S flows f : refined to flow sink { A => 1; } in modes (m); end S;",
    ] {
        code(translate(&package(&format!("{declarations} system implementation S.i end S.i;"))));
    }
    let renamed = package("system S end S; system implementation S.i end S.i;").replace("end P", "end Q");
    assert_warned(translate(&renamed), "`P` is closed with `end Q`");
    let misnamed = package("system S end T; system implementation S.i end S.i;");
    assert_warned(translate(&misnamed), "`S` is closed with `end T`");
}

#[test]
fn every_syntax_error_of_a_file_is_reported() {
    let text = package(
        "system S features a : in evnt port; b : in event port c : event port; properties A => ; B => $; end S;
        sytem T end T;
        system implementation S.i subcomponents x : thred T; connections c : port a b; end S.i;
        data Sound end Sound;",
    );
    let causes = ["`evnt`", "expected `;`", "no direction", "a value", "`$`", "`sytem`", "`thred`", "`->`"];
    assert_errors(translate(&text), &causes);
    let endless = package(&"sytem S end S;".repeat(1000));
    assert_eq!(translate(&endless).errors.len(), 100);
}
