//! What `execution = standard` cannot run is refused or warned of, by name.

use crate::*;

/// A periodic thread with `more` at the end of its implementation, bound to a processor, and then `properties`.
fn system(more: &str, properties: &str) -> Translation {
    execute(&package(&format!(
        "thread T
           features i : in event data port Base_Types::Integer; o : out data port Base_Types::Integer;
           flows f : flow source o;
           properties Dispatch_Protocol => Periodic; Period => 10 ms;
         end T;
         thread implementation T.i {more} end T.i;
         system S end S;
         system implementation S.i
           subcomponents t : thread T.i; u : thread T.i; cpu : processor; part : virtual processor;
           properties Actual_Processor_Binding => (reference (cpu)) applies to t, u; {properties}
         end S.i;"
    )))
}

fn behavior(transitions: &str) -> Translation {
    let states = "variables x : Base_Types::Integer; states s : initial complete state; t : state;";
    system(&format!("annex behavior_specification {{** {states} transitions {transitions} **}};"), "")
}

#[test]
fn a_model_that_is_run_in_full_has_no_warning() {
    let translation = behavior("s -[on dispatch]-> t; t -[x = 1 and true or false]-> s { o := x };");
    assert_eq!(translation.warnings, [""; 0]);
    code(translation);
}

#[test]
fn what_is_left_out_is_warned_of() {
    for (properties, cause) in [
        ("Dispatch_Jitter => 1 ms applies to t;", "`Dispatch_Jitter` is not simulated"),
        ("Scheduling_Protocol => (Cooperative) applies to cpu;", "protocol `Cooperative` is not simulated"),
        ("Scheduling_Protocol => (RMS, EDF) applies to cpu;", "only `RMS` is used"),
        ("Priority => 1 applies to t;", "`u` has no `Priority`, so its processor goes by rate"),
        ("Actual_Processor_Binding => (reference (part)) applies to t;", "the partition `part` is not simulated"),
        ("Dispatch_Protocol => Sporadic applies to t;", "no event can reach `t`"),
        ("Latency => 1 ms .. 2 ms applies to t.f;", "the `Latency` of its flows is not simulated"),
        ("Latency => 1 ms .. 2 ms applies to cpu;", "the `Latency` of this processor"),
        ("Compute_Execution_Time => 1 ms .. 2 ms applies to t.i;", "the `Compute_Execution_Time` of this port"),
        ("Dedline => 1 ms applies to t;", "did you mean `Deadline`?"),
    ] {
        assert_warned(system("", properties), cause);
    }
    for (more, cause) in [
        ("annex EMV2 {** **};", "the annex `EMV2` is not simulated"),
        ("calls c : { a : subprogram Q; };", "subprogram calls are not run"),
        ("annex behavior_specification {** states s : initial state; **};", "has no `on dispatch`, so it is left out"),
        (
            "modes s : initial mode;
             annex behavior_specification {** states s : initial complete state; transitions s -[on dispatch]-> s; **};",
            "the state `s` does not follow or switch the mode",
        ),
    ] {
        assert_warned(system(more, ""), cause);
    }
}

#[test]
fn threads_that_only_wait_for_each_other_are_warned_of() {
    let ring = |properties: &str| {
        execute(&package(&format!(
            "thread T features i : in event port; o : out event port; flows f : flow path i -> o; end T;
             thread implementation T.i
               annex behavior_specification {{**
                 states s : initial complete state; transitions s -[on dispatch]-> s {{ o! }};
               **}};
             end T.i;
             process S end S;
             process implementation S.i
               subcomponents a : thread T; b : thread T.i;
               connections c : port a.o -> b.i; d : port b.o -> a.i;
               {properties}
             end S.i;"
        )))
    };
    for cause in ["no event can reach `a`", "no event can reach `b`", "did you mean its implementation, `T.i`?"] {
        assert_warned(ring(""), cause);
    }
    assert_eq!(ring("properties Period => 1 ms applies to b;").warnings, [""; 0]);
}

#[test]
fn wrong_timing_is_refused() {
    for (properties, cause) in [
        ("Period => 0 ms applies to t;", "`t` is periodic but has no `Period` above zero"),
        ("Period => 5 applies to t;", "expected a time"),
        ("Period => 5 ms applies to tt;", "there is no element `tt`"),
        ("Period => 5 ms in modes (m) applies to t;", "this component has no modes"),
        ("Compute_Execution_Time => 2 ms .. 1 ms applies to t;", "this range is empty"),
        ("Dispatch_Protocol => Periodc applies to t;", "did you mean `Periodic`?"),
        ("Actual_Processor_Binding => (reference (gpu)) applies to t;", "there is no subcomponent `gpu`"),
    ] {
        assert_refused(system("", properties), cause);
    }
}

#[test]
fn a_behavior_annex_that_cannot_run_is_refused() {
    for (transitions, cause) in [
        ("s -[on dispatch]-> ss;", "there is no state `ss`"),
        ("s -[on dispatch o]-> s;", "`o` is an `out` port"),
        ("s -[on dispatch]-> s { i := 1 };", "`i` is an `in` port"),
        ("s -[on dispatch]-> t; t -[true or false and false]-> s;", "write brackets"),
        ("s -[on dispatch stop]-> s;", "`on dispatch stop` is not supported"),
        ("s -[on dispatch]-> s { x := any };", "`any` is not supported"),
    ] {
        assert_refused(behavior(transitions), cause);
    }
}
