use devs_core::prelude::*;

#[atomic(states(Tick = 1.0), out(value: f64))]
struct Noise {
    random: devs_core::random::Random,
}

impl Behavior for Noise {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.value.send(self.random.uniform());
    }
}

fn main() {}
