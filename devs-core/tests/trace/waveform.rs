//! The VCD trace, read back with the `vcd` crate's parser.

use devs_core::{prelude::*, trace::Format, trace::Trace};
use vcd::{Command, Header, Parser, ScopeItem, TimescaleUnit, Value, VarType};

use crate::model::{Shop, Till, heard, shop, text};

pub struct Dump {
    header: Header,
    commands: Vec<Command>,
}

impl Dump {
    pub fn parse(text: &str) -> Self {
        assert!(text.is_ascii());
        let mut parser = Parser::new(text.as_bytes());
        Self { header: parser.parse_header().unwrap(), commands: parser.map(Result::unwrap).collect() }
    }

    fn of<T: Time>(messages: &[(T, &str)]) -> Self {
        Self::parse(&text(heard(Format::Vcd, messages)))
    }

    fn timestamps(&self) -> Vec<u64> {
        self.commands
            .iter()
            .filter_map(|command| if let Command::Timestamp(at) = command { Some(*at) } else { None })
            .collect()
    }

    /// The last value of a signal at each timestamp at which it is set, as `ticks=value`.
    pub fn changes(&self, signal: &str) -> String {
        let path: Vec<&str> = ["top"].into_iter().chain(signal.split('.')).collect();
        let code = self.header.find_var(&path).unwrap_or_else(|| panic!("no signal {signal}")).code;
        let mut changes = std::collections::BTreeMap::new();
        let mut now = 0;
        for command in &self.commands {
            let value = match command {
                Command::Timestamp(at) => {
                    now = *at;
                    continue;
                }
                Command::ChangeScalar(id, value) if *id == code => value.to_string(),
                Command::ChangeReal(id, value) if *id == code => value.to_string(),
                Command::ChangeVector(id, bits) if *id == code => {
                    let bits: Vec<u8> = bits.iter().map(|bit| u8::from(bit == Value::V1)).collect();
                    let number = |bits: &[u8]| bits.iter().fold(0, |number, &bit| number << 1 | u64::from(bit));
                    if signal.ends_with("$text") {
                        String::from_utf8(bits.chunks(8).map(|byte| number(byte) as u8).collect()).unwrap()
                    } else {
                        number(&bits).to_string()
                    }
                }
                _ => continue,
            };
            changes.insert(now, value);
        }
        changes.iter().map(|(at, value)| format!("{at}={value}")).collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn it_is_written_as_in_the_version_1_sample() {
    let (sample, dump) = (Dump::parse(include_str!("samples/version-1.vcd")), Dump::parse(&shop(Format::Vcd)));
    assert_eq!((sample.header.items, sample.commands), (dump.header.items, dump.commands));
}

#[test]
fn it_holds_steps_states_transitions_deadlines_and_messages() {
    let dump = Dump::parse(&shop(Format::Vcd));
    assert_eq!(dump.header.timescale, Some((100, TimescaleUnit::MS)));
    assert_eq!(dump.changes("step"), "0=0 5=1 10=2 25=3 45=4 65=5");
    assert_eq!(dump.changes("till.state_Idle"), "0=1 5=0 45=1");
    assert_eq!(dump.changes("till.state_Busy"), "0=0 5=1 45=0");
    assert_eq!(dump.changes("till.confluent"), "25=1");
    assert_eq!(dump.changes("till.deadline"), "0=inf 5=2.5 10=2.5 25=4.5 45=inf");
    assert_eq!(dump.changes("till.ignored_job"), "10=8");
    assert_eq!(dump.changes("till.output_log$text"), "25=\"paid, thanks\" 45=\"paid, thanks\"");
    assert_eq!(dump.changes("till.output_log$count"), "0=0 25=1 45=2");
    assert_eq!(dump.changes("output_served"), "45=7 65=9");
}

#[test]
fn it_uses_no_extension_of_the_standard() {
    fn is_standard(item: &ScopeItem) -> bool {
        match item {
            ScopeItem::Scope(scope) => scope.items.iter().all(is_standard),
            ScopeItem::Var(var) => {
                matches!(var.var_type, VarType::Wire | VarType::Reg | VarType::Real | VarType::Event)
            }
            _ => false,
        }
    }
    assert!(Dump::parse(&shop(Format::Vcd)).header.items.iter().all(is_standard));
}

#[test]
fn fractions_of_a_second_get_distinct_timestamps() {
    let dump = Dump::of(&[(5.0, "1"), (5.25, "2"), (5.5, "3")]);
    assert_eq!((dump.header.timescale, dump.timestamps()), (Some((10, TimescaleUnit::MS)), vec![0, 500, 525, 550]));
}

#[test]
fn the_unit_fits_the_times() {
    let scale = |dump: Dump| (dump.header.timescale.unwrap(), dump.timestamps()[1..].to_vec());
    assert_eq!(scale(Dump::of(&[(300.0, "1")])), ((1, TimescaleUnit::S), vec![300]));
    assert_eq!(scale(Dump::of(&[(0.1 + 0.2, "1")])), ((100, TimescaleUnit::MS), vec![3]));
    assert_eq!(scale(Dump::of(&[(1e-12, "1"), (2e-12, "1")])), ((1, TimescaleUnit::PS), vec![1, 2]));
    assert_eq!(
        scale(Dump::of(&[(1.0 / 3.0, "1"), (1e9, "1")])),
        ((1, TimescaleUnit::NS), vec![333_333_333, 10u64.pow(18)])
    );
    let late = 1_700_000_000_000_000_001;
    assert_eq!(scale(Dump::of(&[(Nanos::from_nanos(late), "1")])), ((1, TimescaleUnit::NS), vec![late as u64]));
}

#[test]
fn a_time_that_no_unit_can_hold_is_an_error() {
    let error = heard(Format::Vcd, &[(1e30, "1")]).finish().unwrap_err();
    assert!(error.to_string().contains("that VCD can hold"), "{error}");
}

#[test]
fn a_message_stays_text() {
    let long = "é".repeat(100);
    let dump = Dump::of(&[(1.0, "$end\n#99"), (2.0, "18446744073709551615"), (3.0, "Infinity"), (4.0, &long)]);
    assert_eq!(
        dump.changes("input_word$text"),
        format!("1=$end\n#99 2=18446744073709551615 3=Infinity 4={}", &long[..128])
    );
    assert_eq!(dump.timestamps(), [0, 1, 2, 3, 4]);
}

coupled! {
    struct Market {
        étals: Vec<Till>,
    }
}

#[test]
fn components_that_come_and_go_are_declared_in_order() {
    let mut simulation =
        Simulation::new(Market { étals: Vec::new() }).with_observer(Trace::new(Vec::new(), Format::Vcd));
    simulation.run_until(3.0).unwrap();
    simulation.edit(|market| (0..11).for_each(|_| _ = market.étals.push(Till::default()))).unwrap();
    simulation.run_until(4.0).unwrap();
    simulation.edit(|market| _ = market.étals.pop()).unwrap();
    let text = text(simulation.into_parts().1);
    assert!(text.find("tals[9]").unwrap() < text.find("tals[10]").unwrap());
    assert_eq!(Dump::parse(&text).changes("_ue9_tals[10].state_Idle"), "3=1 4=0");
}

#[test]
fn a_trace_of_nothing_is_a_valid_file() {
    assert_eq!(Dump::parse(&text(Trace::new(Vec::new(), Format::Vcd))).timestamps(), [0]);
}

#[test]
fn it_ends_where_the_run_does() {
    let timestamps = |only: &str, end: f64| {
        let mut simulation =
            Simulation::new(Shop::default()).with_observer(Trace::new(Vec::new(), Format::Vcd).only(only));
        simulation.schedule(0.5, |inputs| inputs.job.send(1)).unwrap();
        simulation.run_until(end).unwrap();
        Dump::parse(&text(simulation.into_parts().1)).timestamps()
    };
    assert_eq!(timestamps("", 100.0), [0, 5, 25, 45, 1000]);
    assert_eq!(timestamps("till", INF), [0, 5, 25, 45]);
    // An end that stands for "never" must neither round the events' times nor fail.
    assert_eq!(timestamps("", 1e19), [0, 5, 25, 45]);
    assert_eq!(timestamps("", f64::MAX), [0, 5, 25, 45]);
}
