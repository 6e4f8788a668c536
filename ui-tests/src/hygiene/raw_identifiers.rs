//! Keywords as the names of models, states, ports, rules and components.

use devs_core::prelude::*;

/// Holds a job for a second.
#[atomic(states(r#Idle = INF, Busy = 1.0), in(r#in: u32), out(r#return: u32))]
#[derive(Debug, Default)]
pub struct r#Server {
    r#type: u32,
}

#[behavior]
impl r#Server {
    #[external(Idle, r#in if *r#ref > 0 => r#Busy)]
    fn r#move(&mut self, r#ref: u32) {
        self.r#type = r#ref;
    }

    #[output(Busy => r#return)]
    fn r#yield(&self) -> u32 {
        self.r#type
    }

    #[internal(Busy => Idle)]
    fn r#break();
}

coupled! {
    /// Two servers in a row.
    #[derive(Debug, Default)]
    pub struct r#Shop { r#for: Server, r#loop: [Server; 1] }
    in(job: u32, r#in: u32);
    out(done: u32);
    self.job -> r#for.r#in;
    self.r#in -> r#for.r#in;
    for r#if in 0..1 {
        r#for.r#return -> r#loop[r#if].r#in;
        r#loop[r#if].r#return -> self.done;
    }
}

passes_through!(Shop::default(), 7 => 7);

#[test]
fn the_description_has_plain_names() {
    assert_eq!((Shop::DESCRIPTION.name, Shop::DESCRIPTION.components[0].name), ("Shop", "for"));
    assert_eq!((Server::DESCRIPTION.inputs[0].name, Server::DESCRIPTION.states[0].name), ("in", "Idle"));
}
