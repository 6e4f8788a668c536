//! The couplings with a delay of one coupled model: sending, arrival, and the messages under way as run state.
//!
//! A coupled model is imminent when a message arrives in it. Arrivals come first in its output phase, which puts
//! them in front of all else in their bags.

use super::mail::{AnyMail, Envelope, Mail, Stamp};
use crate::model::time::{Key, Keyed, NEVER, Time};
#[cfg(feature = "alloc")]
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::component::Labelled;
use crate::scheduler::hot::coupled::{Coupled, Network, out_of_range};
use crate::scheduler::hot::layout::OutOfRange;
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::Model;
use crate::scheduler::hot::step::{Halt, Step};
use crate::scheduler::watching::error::Cause;
use crate::scheduler::watching::inspect::{Manifest, Status, Visitor};
use crate::scheduler::watching::observer::{EventKind, Observer};
use crate::scheduler::watching::path::{Member, Path};
use core::fmt::Debug;

/// What the macro knows of one coupling with a delay.
#[derive(Clone, Copy, Debug)]
pub struct DelayUse {
    /// Its place among all couplings.
    pub coupling: usize,
    /// The number of the component that it starts at. The model's own inputs count as one past the last.
    pub source: usize,
    /// The number of the component that it leads to, unless it leads to a port of the model itself.
    pub destination: Option<usize>,
}

/// What the delayed couplings of one model share.
pub struct Post {
    /// The time of the next arrival.
    pub(crate) next: Key,
    pub(crate) serial: u64,
}

/// A message on a coupling with a delay. See [`Simulation::for_each_under_way`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct UnderWay<'a, T = f64> {
    /// The model that it goes to. If it leaves a coupled model by an output, that is the one.
    pub to: &'a Path<'a>,
    /// The name of that model's type.
    pub model: &'a str,
    /// The port that it goes to.
    pub port: &'a str,
    /// The message. One that is not `Debug` shows as the name of its type.
    pub message: &'a dyn Debug,
    /// When it was sent.
    pub sent: T,
    /// When it arrives.
    pub arrival: T,
}

impl<'a, T: Time> UnderWay<'a, T> {
    pub(crate) fn delayed(&self) -> EventKind<'a, T> {
        EventKind::Delayed { port: self.port, message: self.message, arrival: self.arrival }
    }

    pub(crate) fn discarded(&self) -> EventKind<'a, T> {
        EventKind::Discarded { port: self.port, message: self.message }
    }
}

/// One message that sets out.
#[derive(Clone, Copy)]
pub struct Trip {
    /// The number of its coupling among those of the model that have a delay.
    pub delay: usize,
    /// The number of the member that sent it.
    pub sender: usize,
    /// The number of the member that it goes to.
    pub receiver: usize,
    /// How many members the destination has.
    pub receivers: usize,
    /// When it arrives.
    pub due: Key,
}

/// When a message that is sent now, with `length` of delay, arrives. `None` if that is now: the coupling is then a
/// plain one.
#[inline(always)]
pub fn arrival<M: Coupled, O: Observer<M::Time>, const CLASSIC: bool>(
    delay: usize,
    length: M::Time,
    step: &mut Step<'_, M::Time, O, CLASSIC>,
) -> Result<Option<Key>, Halt> {
    match length.after(step.now) {
        Some(due) if due < NEVER => Ok((due > step.now).then_some(due)),
        _ => {
            let coupling = M::COUPLINGS[M::DELAYS[delay].coupling].text;
            Err(step.fail(M::NAME, None, Cause::InvalidCouplingDelay { coupling, delay: length }))
        }
    }
}

impl Post {
    pub(crate) const EMPTY: Self = Self { next: NEVER, serial: 0 };

    /// The envelope of a letter that sets out in the model at `path`. Tells the observer.
    #[inline(always)]
    pub fn address<'a, M: Coupled, L, const CAPACITY: usize, O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        mail: &Mail<L, CAPACITY>,
        Trip { delay, sender, receiver, receivers, due }: Trip,
        letter: &L,
        path: &Path<'_>,
        member: impl Fn() -> Labelled<'a>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Envelope, Halt> {
        let DelayUse { coupling, source, .. } = M::DELAYS[delay];
        if receiver >= receivers {
            let cause = out_of_range::<M>(coupling, OutOfRange { index: receiver, len: receivers });
            return Err(step.fail(M::NAME, None, cause));
        }
        let stamp = Stamp { due, sent: step.now, sender: Stamp::sender(source, sender), serial: self.serial };
        self.serial += 1;
        if step.observer.is_active() {
            (mail.codec.show)(letter, &mut |message| {
                describe::<M>(path, delay, member(), &stamp, message, &mut |it| {
                    step.emit(it.to, it.model, || it.delayed())
                });
            });
        }
        Ok(Envelope { stamp, receiver: receiver as u32, is_lost: false })
    }

    /// Puts a letter under way on one delay.
    #[inline(always)]
    pub fn put<M: Coupled, L, const CAPACITY: usize, O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        mail: &mut Mail<L, CAPACITY>,
        delay: usize,
        envelope: Envelope,
        letter: L,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        self.next = self.next.min(envelope.stamp.due);
        if !mail.parcels.push(envelope, letter) {
            let coupling = M::COUPLINGS[M::DELAYS[delay].coupling].text;
            return Err(step.fail(M::NAME, None, Cause::CouplingFull { coupling, capacity: CAPACITY }));
        }
        Ok(())
    }
}

/// Takes the next letter out of `mail`, with its receiver. One whose receiver has left is discarded.
#[inline(always)]
pub fn receive<M: Coupled, L, const CAPACITY: usize, O: Observer<M::Time>, const CLASSIC: bool>(
    mail: &mut Mail<L, CAPACITY>,
    delay: usize,
    path: &Path<'_>,
    step: &mut Step<'_, M::Time, O, CLASSIC>,
) -> Option<(usize, L)> {
    let (Envelope { stamp, receiver, is_lost }, letter) = mail.parcels.pop()?;
    if is_lost && step.observer.is_active() {
        let member = Labelled { member: Member::At(receiver as usize), label: None };
        (mail.codec.show)(&letter, &mut |message| {
            describe::<M>(path, delay, member, &stamp, message, &mut |it| {
                step.emit(it.to, it.model, || it.discarded())
            });
        });
    }
    (!is_lost).then_some((receiver as usize, letter))
}

/// Shows a message that is under way in the model at `path`.
#[inline(never)]
fn describe<M: Coupled>(
    path: &Path<'_>,
    delay: usize,
    Labelled { member, label }: Labelled<'_>,
    stamp: &Stamp,
    message: &dyn Debug,
    show: &mut dyn FnMut(&UnderWay<'_, M::Time>),
) {
    let DelayUse { coupling, destination, .. } = M::DELAYS[delay];
    let (to, model) = match destination.map(|component| &M::COMPONENTS[component]) {
        Some(component) => (path.child(component.name, member).labelled(label), component.description().name),
        None => (*path, M::NAME),
    };
    let [sent, arrival] = [stamp.sent, stamp.due].map(M::Time::from_key);
    show(&UnderWay { to: &to, model, port: M::COUPLINGS[coupling].to.port, message, sent, arrival });
}

impl<M: Coupled> Network<M> {
    /// The time of the next arrival.
    #[inline(always)]
    pub(crate) fn next_arrival(&self) -> Key {
        self.post.as_ref().first().map_or(NEVER, |post| post.next)
    }

    /// Delivers the messages that arrive now, in the order of their stamps, across all couplings.
    #[inline]
    pub(crate) fn deliver_arrivals<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &M,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        loop {
            match self.first() {
                Some((stamp, delay)) if stamp.due == step.now => model.arrive(self, delay, out, path, step)?,
                later => {
                    self.post.as_mut()[0].next = later.map_or(NEVER, |(stamp, _)| stamp.due);
                    return Ok(());
                }
            }
        }
    }

    /// The stamp of the message that arrives next, and the number of its delay.
    #[inline(always)]
    fn first(&self) -> Option<(&Stamp, usize)> {
        let mut first = None;
        for delay in 0..M::DELAYS.len() {
            if let Some(Envelope { stamp, .. }) = M::mail(&self.parts, delay).and_then(AnyMail::first)
                && first.is_none_or(|(earliest, _)| stamp < earliest)
            {
                first = Some((stamp, delay));
            }
        }
        first
    }

    /// Shows every message under way in this model itself, coupling by coupling.
    fn for_each_under_way(&self, model: &M, path: &Path<'_>, show: &mut dyn FnMut(&UnderWay<'_, M::Time>)) {
        for (delay, mail) in (0..).map_while(|delay| M::mail(&self.parts, delay)).enumerate() {
            mail.for_each(&mut |Envelope { stamp, receiver, is_lost }, message| {
                let number = *receiver as usize;
                let member = match M::DELAYS[delay].destination {
                    Some(component) if !is_lost => model.member(&self.parts, component, number),
                    _ => Labelled { member: Member::At(number), label: None },
                };
                describe::<M>(path, delay, member, stamp, message, show);
            });
        }
    }

    /// Has the messages to each component follow the members that an edit has moved or removed.
    #[cfg(feature = "alloc")]
    pub(crate) fn readdress(&mut self, marks: &crate::scheduler::between::edit::Marks) {
        for (component, removal) in marks.removals.borrow().iter() {
            for (delay, _) in M::DELAYS.iter().enumerate().filter(|(_, used)| used.destination == Some(*component)) {
                M::mail_mut(&mut self.parts, delay).into_iter().for_each(|mail| mail.follow(removal));
            }
        }
    }

    /// The words are the serial number, the time of the next arrival, and for each coupling the number of its messages.
    /// Each has the time of its arrival, that of its sending, its sender, its serial number, its receiver, 1 if that has
    /// left, and the length of its CBOR in bytes, which follow, eight to a word and the first lowest.
    ///
    /// A clone takes no message this way, since a message that can be cloned need not have serde.
    pub(crate) fn visit_post(&self, model: &M, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        for post in self.post.as_ref() {
            visitor.word(post.serial);
            visitor.word(post.next);
            for (used, mail) in M::DELAYS.iter().zip((0..).map_while(|delay| M::mail(&self.parts, delay))) {
                visitor.mail(M::COUPLINGS[used.coupling].text, mail);
            }
            visitor.under_way(&|show| self.for_each_under_way(model, path, show));
        }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn restore_post(&mut self, setup: &Setup<'_, M::Time>) -> Result<(), Halt> {
        let word = |valid: &dyn Fn(u64) -> bool| setup.saved(valid)?.ok_or(Halt);
        let (serial, next) = (word(&|serial| serial < u64::MAX / 2)?, setup.saved_deadline()?.ok_or(Halt)?);
        for (delay, used) in M::DELAYS.iter().enumerate() {
            let len =
                used.destination.and_then(|component| M::slot(&self.parts, component)).map_or(1, |slot| slot.count());
            for _ in 0..word(&|_| true)? {
                let (due, sent) = (word(&|due| (next..NEVER).contains(&due))?, word(&|sent| sent <= setup.now)?);
                let stamp = Stamp { due, sent, sender: word(&|_| true)?, serial: word(&|own| own < serial)? };
                let receiver = word(&|receiver| receiver <= u32::MAX.into())?;
                let is_lost = word(&|is_lost| is_lost == 1 || (is_lost == 0 && receiver < len as u64))? == 1;
                let (length, mut bytes) = (word(&|_| true)?, alloc::vec::Vec::new());
                for _ in 0..length.div_ceil(8) {
                    bytes.extend(word(&|_| true)?.to_le_bytes());
                }
                let envelope = Envelope { stamp, receiver: receiver as u32, is_lost };
                if !M::mail_mut(&mut self.parts, delay)
                    .is_some_and(|mail| mail.decode(envelope, &bytes[..length as usize]))
                {
                    return Err(Halt);
                }
            }
        }
        self.post.as_mut()[0] = Post { next, serial };
        Ok(())
    }
}

#[cfg(feature = "snapshot")]
pub(crate) const NO_SERDE: &str = "its type needs `#[derive(Serialize, Deserialize)]`, and in a generic model the bounds \
                                   `Serialize + DeserializeOwned` on the struct";

/// Adds the words of the messages on `coupling`, as [`Network::visit_post`] lays them out.
#[cfg(feature = "snapshot")]
pub(crate) fn save(
    coupling: &str,
    mail: &dyn AnyMail,
    words: &mut alloc::vec::Vec<u64>,
) -> Result<(), alloc::string::String> {
    let parcels = mail.encode();
    words.push(parcels.len() as u64);
    for (Envelope { stamp, receiver, is_lost }, bytes) in parcels {
        let bytes = bytes.unwrap_or_else(|| Err(NO_SERDE.into()));
        let mut bytes =
            bytes.map_err(|why| alloc::format!("a message under way on `{coupling}` cannot be saved: {why}"))?;
        words.extend([stamp.due, stamp.sent, stamp.sender, stamp.serial, receiver.into(), is_lost.into()]);
        words.push(bytes.len() as u64);
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        words.extend(bytes.as_chunks().0.iter().map(|&chunk| u64::from_le_bytes(chunk)));
    }
    Ok(())
}

/// Shows each message under way to a function, at any depth.
pub(crate) struct Each<F>(pub(crate) F);

impl<T: Time, F: FnMut(&UnderWay<'_, T>)> Visitor<T> for Each<F> {
    fn model(&mut self, _: &Path<'_>, status: Status<T>) -> bool {
        status.state().is_none()
    }

    fn wants_statuses(&self) -> bool {
        false
    }

    fn under_way(&mut self, list: Manifest<'_, T>) {
        list(&mut self.0);
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Shows every message that is under way on a coupling with a delay: coupling by coupling, and for each in the
    /// order of arrival.
    pub fn for_each_under_way(&self, show: impl FnMut(&UnderWay<'_, M::Time>)) {
        self.visit(&mut Each(show));
    }
}
