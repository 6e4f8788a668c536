//! A mote's timers: one-shot or periodic in whole milliseconds, or set for an exact time.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum TimerCommand {
    OneShot { timer: u8, milliseconds: u32 },
    Periodic { timer: u8, milliseconds: u32 },
    Stop { timer: u8 },
    At { timer: u8, due: Nanos },
}

impl TimerCommand {
    pub fn timer(self) -> u8 {
        let (Self::OneShot { timer, .. }
        | Self::Periodic { timer, .. }
        | Self::Stop { timer }
        | Self::At { timer, .. }) = self;
        timer
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Running {
    timer: u8,
    due: Nanos,
    period: Option<Nanos>,
}

#[atomic(time = Nanos, states(Stopped = INF, Counting = _), in(command: TimerCommand), out(fired: u8))]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Timers {
    running: Vec<Running>,
}

#[behavior]
impl Timers {
    #[external(_, command)]
    fn set(&mut self, cx: Context<Self>, command: TimerCommand) -> Next<Self> {
        self.running.retain(|running| running.timer != command.timer());
        match command {
            TimerCommand::OneShot { timer, milliseconds } | TimerCommand::Periodic { timer, milliseconds } => {
                let delay = Nanos::from_millis(milliseconds.into());
                let period = matches!(command, TimerCommand::Periodic { .. }).then_some(delay);
                self.running.push(Running { timer, due: cx.now() + delay, period });
            }
            TimerCommand::At { timer, due } => {
                self.running.push(Running { timer, due: due.max(cx.now()), period: None })
            }
            TimerCommand::Stop { .. } => {}
        }
        self.wait()
    }

    #[output(Counting => fired)]
    fn fire(&self, cx: Context<Self>) -> impl Iterator<Item = u8> {
        let now = cx.now();
        self.running.iter().filter(move |running| running.due == now).map(|running| running.timer)
    }

    #[internal(Counting)]
    fn reload(&mut self, cx: Context<Self>) -> Next<Self> {
        self.running.retain_mut(|running| {
            if let (true, Some(period)) = (running.due == cx.now(), running.period) {
                running.due += period;
            }
            running.due > cx.now()
        });
        self.wait()
    }
}

impl Timers {
    fn wait(&self) -> Next<Self> {
        match self.running.iter().map(|running| running.due).min() {
            Some(due) => Next::until(TimersState::Counting, due),
            None => Next::enter(TimersState::Stopped),
        }
    }
}
