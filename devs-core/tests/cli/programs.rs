//! The programs under test. The test executable becomes one of them when [`crate::process`] starts it again.

use std::{env, process::ExitCode};

use devs_core::{
    cli::{self, Program},
    prelude::*,
};
use serde::{Deserialize, Serialize};

pub const ARGUMENTS: &str = "DEVS_TEST_ARGUMENTS";

/// Sends back each word two seconds later. The words `fail` and `panic` do what they say.
#[atomic(states(Idle = INF, Busy = 2.0), in(word: String), out(echo: String), test_inputs(1.0 => word("hello".into())))]
#[derive(Default, Serialize, Deserialize)]
struct Echo {
    word: String,
}

#[behavior]
impl Echo {
    #[external(_, word)]
    fn hear(&mut self, word: String) -> Next<Self> {
        assert_ne!(word, "panic", "the model's own bug");
        self.word = word;
        if self.word == "fail" { Next::fail("told to fail") } else { Next::enter(EchoState::Busy) }
    }

    #[output(Busy => echo)]
    fn say(&self) -> String {
        self.word.clone()
    }

    #[internal(Busy => Idle)]
    fn rest();
}

/// Holds a job that waits for ever, unless it is freed.
#[atomic(states(Moving = 1.0, Stuck = INF, Free = INF), in(free))]
#[derive(Default, Serialize, Deserialize)]
pub struct Crossing {
    is_stuck: bool,
}

impl Behavior for Crossing {
    const CAN_DEADLOCK: bool = true;

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.is_stuck = true;
        Next::enter(CrossingState::Stuck)
    }

    fn external(&mut self, _: Context<Self>, _: &mut Self::Inputs) -> Next<Self> {
        self.is_stuck = false;
        Next::enter(CrossingState::Free)
    }

    fn list_deadlocked(&self, add: &mut dyn FnMut(std::fmt::Arguments<'_>)) {
        if self.is_stuck {
            add(format_args!("the van waits for the bus"));
        }
    }
}

/// Counts up from the seed for ever.
#[atomic(states(Counting = self.period), out(tick: u64))]
#[derive(Serialize, Deserialize)]
struct Counter {
    period: f64,
    count: u64,
}

#[behavior]
impl Counter {
    #[output(Counting => tick)]
    fn tell(&self) -> u64 {
        self.count
    }

    #[internal(Counting => Counting)]
    fn count(&mut self) {
        self.count += 1;
    }
}

coupled! {
    /// Has no serde.
    #[derive(Default)]
    struct Canyon {
        walls: [Echo; 2],
    }
    in(word: String);
    out(echo: String);
    self.word -> walls[0].word;
    walls[0].echo -> walls[1].word;
    walls[1].echo -> self.echo;
}

coupled! {
    #[derive(Default, Serialize, Deserialize)]
    struct Cave<M: Model<Time = f64, Inputs = EchoInputs, Outputs = EchoOutputs>> {
        wall: M,
    }
    in(word: String);
    out(echo: String);
    test_inputs(1.0 => word("hello".into()));
    self.word -> wall.word;
    wall.echo -> self.echo;
}

coupled! {
    struct Valley {
        near: Echo,
        distant_walls: Vec<Echo>,
    }
    in(word: String);
    self.word -> near.word;
    for i in 0..self.distant_walls.len() { near.echo -> distant_walls[i].word; }
}

#[cfg(feature = "blocks")]
mod shop {
    use devs_core::{blocks::*, prelude::*, random::Random, random::Reseed};

    #[atomic(states(Idle = INF))]
    pub struct Clerk {
        whims: Option<Random>,
    }

    impl Behavior for Clerk {}

    coupled! {
        pub struct Shop { door: Source, tills: Vec<Station>, walks: [Delay; 2], clerk: Clerk }
    }

    #[derive(clap::Args)]
    pub struct Streams {
        #[arg(long, default_value_t = 1)]
        till: u64,
        #[arg(long, default_value_t = 2)]
        clerk: u64,
        #[arg(long)]
        clone: bool,
    }

    pub fn build(seed: u64, streams: &Streams) -> Shop {
        let times = |stream| Durations::exponential(1.0, Random::new(seed, stream));
        let till = Station::new(1, times(streams.till));
        Shop {
            door: Source::new(times(0)),
            tills: match streams.clone {
                true => vec![till; 3],
                false => till.copies(2).into_iter().chain([till.clone()]).collect(),
            },
            walks: [1.0, 2.0].map(|time| Delay::new(Durations::constant(time))),
            clerk: Clerk { whims: Some(Random::new(seed, streams.clerk)) },
        }
    }
}

/// Counts for ever.
#[derive(clap::Args)]
struct Options {
    /// Seconds between counts
    #[arg(long, default_value_t = 1.0)]
    period: f64,

    /// Added to the first count
    #[arg(long, value_delimiter = ',')]
    add: Vec<u64>,

    /// Double the first count
    #[arg(long)]
    double: bool,
}

#[derive(clap::Args)]
struct Clashing {
    #[arg(long)]
    seed: u8,
}

#[derive(clap::Args)]
struct Planned {
    #[arg(long)]
    plan: std::path::PathBuf,
}

/// Named like common flags: by field and flag, by flag alone, and by field alone.
#[derive(clap::Args)]
struct Shadowing {
    #[arg(long, default_value_t = 1.0)]
    pace: f64,
    #[arg(long = "trace", default_value_t = 0)]
    first: u64,
    #[arg(long = "extra", default_value_t = 0)]
    threads: u64,
}

fn counter(seed: u64, options: &Options) -> Result<Counter, &'static str> {
    let count = (seed % 1000 + options.add.iter().sum::<u64>()) << u8::from(options.double);
    (options.period != 0.0).then_some(Counter { period: options.period, count }).ok_or("the period must not be zero")
}

/// Takes a MiB of stack for each level.
fn descend(levels: u32) -> u32 {
    let mut frame = [0_u8; 1 << 20];
    std::hint::black_box(&mut frame);
    if levels == 0 { 0 } else { descend(levels - 1) + 1 + u32::from(frame[0]) }
}

fn run<M, A>(program: Program<'_, M, A>, arguments: &[String]) -> ExitCode
where
    M: Model<Inputs: Serialize + serde::de::DeserializeOwned, Outputs: Serialize>,
    A: clap::Args + Sync,
{
    let matches = program.command().get_matches_from(arguments);
    program.run_matches(&matches)
}

/// The test harness owns the real arguments, so the program's come through the environment.
#[test]
#[ignore = "the entry point of the processes that the other tests start"]
fn main() {
    let Ok(arguments) = env::var(ARGUMENTS) else { return };
    let arguments: Vec<String> = arguments.split_whitespace().map(String::from).collect();
    let endless = Program::try_with_options(counter);
    let status = match arguments[0].as_str() {
        "echo" => run(Program::new(|_| Echo::default()), &arguments),
        "demo" => run(Program::new(|_| Echo::default()).test_inputs().about("Shows an echo"), &arguments),
        "measured" => {
            run(Program::new(|_| Echo::default()).measure("length", |echo, _| echo.word.len() as f64), &arguments)
        }
        "canyon" => run(Program::new(|_| Canyon::default()), &arguments),
        "valley" => {
            run(Program::new(|_| Valley { near: Echo::default(), distant_walls: vec![Echo::default()] }), &arguments)
        }
        "generic" => run(Program::new(|_| Cave::<Echo>::default()), &arguments),
        "savable" => {
            let program = Program::new(|_| Cave::<Echo>::default()).snapshots().test_inputs().until(2.0);
            run(program.measure("time", |_, now| now).summary(|cave, _| cave.wall.word.clone()), &arguments)
        }
        "endless" => run(endless, &arguments),
        "counter" => {
            let program = endless
                .until(3.0)
                .measure("count", |counter, _| counter.count as f64)
                .measure("periods", |counter, now| now / counter.period)
                .summary(|counter, now| format!("{} at {now}\n", counter.count));
            run(program, &arguments)
        }
        "deep" => {
            let depth = |_: &Echo, _| f64::from(descend(100));
            run(Program::new(|_| Echo::default()).measure("depth", depth), &arguments)
        }
        "planned" => run(Program::with_options(|_, _: &Planned| Echo::default()), &arguments),
        "crossing" => run(Program::new(|_| Crossing::default()).measure("time", |_, now| now), &arguments),
        "clashing" => cli::run_with(|_, _: &Clashing| Echo::default()),
        "shadowing" => {
            let build = |_, own: &Shadowing| Counter { period: own.pace, count: own.first + own.threads };
            run(Program::with_options(build).measure("count", |counter, _| counter.count as f64), &arguments)
        }
        #[cfg(feature = "blocks")]
        "shop" => run(Program::with_options(shop::build).until(5.0).measure("time", |_, now| now), &arguments),
        "timeless" => run(endless.measure("count", |counter, _| counter.count as f64), &arguments),
        "harness" => cli::run(|_| Echo::default()),
        other => panic!("no program {other}"),
    };
    std::process::exit((0..=255).find(|&code| ExitCode::from(code) == status).unwrap().into());
}
