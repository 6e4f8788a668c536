//! One counter sells tickets for three films. When a film sells out, all who wait for it leave the line.

use devs_core::{Error, blocks::*, prelude::*, random::Random};

#[derive(Clone, Debug)]
pub struct Party {
    film: usize,
    size: usize,
}

#[atomic(
    states(Free = INF, Refusing = 0.5, Booking = 0, Printing = 1.0),
    in(party: Held<Party>),
    out(sold_out: usize, free: Grant),
)]
pub struct Clerk {
    pub seats: [usize; 3],
    party: Option<Held<Party>>,
}

#[behavior(in_turn)]
impl Clerk {
    #[external(Free, party)]
    fn sell(&mut self, party: Held<Party>) -> Next<Self> {
        let Party { film, size } = self.party.insert(party).job;
        let Some(left) = self.seats[film].checked_sub(size) else { return Next::enter(ClerkState::Refusing) };
        // A last single seat is not sold.
        self.seats[film] = if left < 2 { 0 } else { left };
        Next::enter(ClerkState::Booking)
    }

    #[output(Booking => sold_out)]
    fn announce(&self) -> Option<usize> {
        self.party.as_ref().map(|party| party.job.film).filter(|&film| self.seats[film] == 0)
    }

    #[output(Refusing | Printing => free)]
    fn call_next(&self) -> Option<Grant> {
        self.party.as_ref().map(|party| party.grant)
    }

    #[internal(Booking => Printing)]
    #[internal(Refusing | Printing => Free)]
    fn go_on();
}

coupled! {
    pub struct Cinema { street: Arrivals, pub counter: Resources<Party>, pub clerk: Clerk }
    street.drawn
        .map(|(_, mut random)| Party { film: random.below(3), size: 1 + random.below(6) })
        .filter(|party| self.clerk.seats[party.film] > 0)
        .map(|party| Claim::new(party.clone(), Units::of(0, 1)).class(party.film)) -> counter.seize;
    counter.granted -> clerk.party;
    clerk.free -> counter.release;
    clerk.sold_out.map(Withdraw::Class) -> counter.withdraw;
}

pub fn cinema(seed: u64) -> Cinema {
    Cinema {
        street: Arrivals::new(Durations::exponential(0.5, Random::new(seed, 0)), Random::new(seed, 1)).until(120.0),
        counter: Resources::new([1]),
        clerk: Clerk { seats: [50; 3], party: None },
    }
}

pub fn report() -> Result<(), Error> {
    let mut simulation = Simulation::new(cinema(1));
    simulation.run()?;
    let line = simulation.model().counter.statistics();
    println!("Ticket counter: {} parties reached it, and {} left when their film sold out.", line.met, line.withdrawn);
    Ok(())
}
