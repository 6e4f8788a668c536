//! What a coupling can say, and where its messages go.

use crate::models::*;
use devs_core::description::Shape;
use devs_core::prelude::*;

#[test]
fn a_transfer_function_affects_only_its_own_coupling() {
    coupled! {
        struct Fork { source: Ticker, logs: [Log; 2] }
        source.value.map(|x| x + 1) -> logs[0].value;
        source.value -> logs[1].value;
    }
    assert_eq!(values(&run(Fork { source: ticker(1.0, 7), logs: [log(), log()] }, 1.0).logs), [[8], [7]]);
}

#[test]
fn transfer_functions_compose_across_levels() {
    coupled! {
        struct Sender { source: Ticker, #[param] factor: u32 }
        out(value: u64);
        source.value.map(|x| u64::from(x * self.factor)) -> self.value;
    }
    coupled! {
        struct Receiver<T> where T: From<char> { log: Box<Log<T>> }
        in(value: String);
        self.value.filter_map(|text| text.chars().last()).map(T::from) -> log.value;
    }
    coupled! {
        struct Top { sender: Sender, receiver: Receiver<char> }
        sender.value.filter(|x| x % 2 == 0).map(|x| x.to_string()) -> receiver.value;
    }
    let sender = Sender { source: ticker(1.0, 7), factor: 6 };
    let top = run(Top { sender, receiver: Receiver { log: Box::new(log()) } }, 2.0);
    assert_eq!(top.receiver.log.bags, [(1.0, vec!['2']), (2.0, vec!['2'])]);
}

#[test]
fn a_message_picks_its_destination_and_is_unwrapped_there() {
    coupled! {
        struct Post { source: Ticker, logs: Vec<Log> }
        source.value.map(|x| (x as usize % 3, x)) -> logs[|letter| letter.0].value.map(|letter| letter.1);
    }
    let post = run(Post { source: ticker(1.0, 5), logs: vec![log(); 3] }, 1.0);
    assert_eq!(values(&post.logs), [vec![], vec![], vec![5]]);
}

#[test]
fn nested_loops_and_conditions() {
    coupled! {
        struct Grid { cells: Box<[Ticker; 4]>, logs: Box<[Log]>, #[param] lists: Vec<Vec<usize>> }
        for y in 0..2 {
            for x in 0..2 {
                if x == y { cells[y * 2 + x].value.map(|v| v + 10 * y as u32) -> logs[0].value; }
                else { cells[y * 2 + x].value -> logs[1].value; }
            }
        }
        for i in 0..self.lists.len() {
            for &j in &self.lists[i] { cells[i].value -> logs[j].value; }
        }
        for k in 3..=4 { for i in 2..4 { cells[i].value -> logs[k].value; } }
    }
    let cells = Box::new([0, 1, 2, 3].map(|value| ticker(1.0, value)));
    let grid = run(Grid { cells, logs: vec![log(); 5].into(), lists: vec![vec![2, 2], vec![2]] }, 1.0);
    assert_eq!(values(&grid.logs), [vec![0, 13], vec![1, 2], vec![0, 0, 1], vec![2, 3], vec![2, 3]]);
}

#[test]
fn a_bag_has_siblings_by_sender_and_then_the_outside() {
    coupled! {
        struct Inner { a: Ticker, many: Vec<Ticker>, log: Log, z: Ticker }
        in(value: u32);
        self.value -> log.value;
        z.value -> log.value;
        for i in (0..self.many.len()).rev() { many[i].value -> log.value; }
        a.value -> log.value;
    }
    coupled! {
        struct Outer { before: Ticker, inner: Inner }
        before.value -> inner.value;
    }
    let many = (1..40).map(|value| ticker(1.0, value)).collect();
    let inner = Inner { a: ticker(1.0, 0), many, log: log(), z: ticker(1.0, 40) };
    let outer = run(Outer { before: ticker(1.0, 41), inner }, 2.0);
    assert_eq!(outer.inner.log.bags, [(1.0, (0..42).collect()), (2.0, (0..42).collect())]);
}

#[test]
fn a_message_with_one_destination_needs_no_clone() {
    struct Token(u32);
    #[atomic(states(Once = 1.0, Done = INF), out(token: Token))]
    struct Giver(u32);
    impl Behavior for Giver {
        fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
            out.token.send(Token(self.0));
        }

        fn internal(&mut self, _: Context<Self>) -> Next<Self> {
            Next::enter(GiverState::Done)
        }
    }
    coupled! {
        struct Pair { givers: [Giver; 2], left: Log<Token>, right: Log<Token> }
        givers[0].token -> right.value;
        givers[1].token -> left.value;
    }
    let pair = run(Pair { givers: [Giver(1), Giver(2)], left: log(), right: log() }, 1.0);
    assert_eq!((pair.left.bags[0].1[0].0, pair.right.bags[0].1[0].0), (2, 1));
}

coupled! {
    struct Nest { inner: Option<Box<Nest>>, logs: Vec<Log> }
    in(value: u32; 3);
    self.value.map(|x| x + 1) -> inner.value;
    for i in 0..self.logs.len() { self.value -> logs[i].value; }
}

#[test]
fn a_message_goes_down_a_recursive_model_once() {
    let nest = (0..3).fold(None, |inner, _| Some(Box::new(Nest { inner, logs: vec![log()] }))).unwrap();
    let mut sim = Simulation::new(nest).with_observer(Lines::default());
    sim.schedule(1.0, |input| input.value.send(0)).unwrap();
    sim.schedule(2.0, |input| input.value.send(10)).unwrap();
    sim.run().unwrap();
    let innermost = sim.model().inner.as_ref().unwrap().inner.as_ref().unwrap();
    assert_eq!(innermost.logs[0].bags, [(1.0, vec![2]), (2.0, vec![12])]);
    assert_eq!(sim.observer().with(" inner.inner: "), ["1 inner.inner: gets value 2", "2 inner.inner: gets value 12"]);
    assert_eq!(sim.observer().with("misses")[0], "1 inner.inner.inner: misses value 3");
}

#[test]
fn the_description_is_a_constant() {
    const COUPLINGS: usize = Nest::DESCRIPTION.couplings.len();
    assert_eq!(COUPLINGS, 2);
    let nest = Nest::DESCRIPTION;
    assert_eq!(
        (nest.name, nest.inputs[0].name, nest.inputs[0].message, nest.inputs[0].capacity),
        ("Nest", "value", "u32", 3)
    );
    assert_eq!(nest.couplings[0].text, "self.value.map(|x| x + 1) -> inner.value");
    assert_eq!(nest.couplings[0].transfer, Some("map(|x| x + 1)"));
    assert_eq!((nest.couplings[1].to.component, nest.couplings[1].to.index), (Some("logs"), Some("i")));
    let [inner, logs] = nest.components else { panic!("two components") };
    assert_eq!((inner.shape, inner.description().name, logs.shape), (Shape::One, "Nest", Shape::Vec));
    assert_eq!(Ticker::DESCRIPTION.states[0].deadline, "self.period");
}
