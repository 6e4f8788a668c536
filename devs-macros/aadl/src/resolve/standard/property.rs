//! Finds the value that a property has for an instance, or for a port, a connection or a flow of it.

use std::cell::Cell;

use super::Builder;
use super::instance::lies_under;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::model::{Times, When};
use crate::resolve::constant::Number;
use crate::resolve::scope::Scoped;
use crate::syntax::ast::{Name, Property, Segment, Value, ValueKind};

const SETS: &[&str] = &["Communication_Properties", "Deployment_Properties", "Thread_Properties", "Timing_Properties"];

const USED: &[&str] = &[
    "Actual_Processor_Binding",
    "Compute_Execution_Time",
    "Deadline",
    "Dequeue_Protocol",
    "Dispatch_Offset",
    "Dispatch_Protocol",
    "Dispatch_Trigger",
    "Latency",
    "Overflow_Handling_Protocol",
    "Period",
    "Preemptive_Scheduler",
    "Priority",
    "Queue_Size",
    "Scheduling_Protocol",
    "Timing",
    "Urgency",
];

/// Properties that bear on timing, and that the run does not follow.
const UNUSED: &[&str] = &[
    "Activate_Execution_Time",
    "Active_Thread_Handling_Protocol",
    "Active_Thread_Queue_Handling_Protocol",
    "Actual_Latency",
    "Client_Subprogram_Execution_Time",
    "Clock_Jitter",
    "Compute_Deadline",
    "Concurrency_Control_Protocol",
    "Deactivate_Execution_Time",
    "Dequeued_Items",
    "Dispatch_Able",
    "Dispatch_Jitter",
    "Execution_Time",
    "Fan_Out_Policy",
    "Finalize_Execution_Time",
    "First_Dispatch_Time",
    "Frame_Period",
    "Initialize_Execution_Time",
    "Input_Rate",
    "Input_Time",
    "Load_Time",
    "Mode_Transition_Response",
    "Module_Schedule",
    "Output_Rate",
    "Output_Time",
    "POSIX_Scheduling_Policy",
    "Priority_Map",
    "Process_Swap_Execution_Time",
    "Recover_Execution_Time",
    "Reference_Processor",
    "Resumption_Policy",
    "Scaling_Factor",
    "Scheduler_Quantum",
    "Slot_Time",
    "Startup_Execution_Time",
    "Subprogram_Call_Rate",
    "Synchronized_Component",
    "Thread_Swap_Execution_Time",
    "Time_Slot",
    "Transmission_Time",
    "Transmission_Type",
];

/// A property on its way down to what it applies to.
#[derive(Clone, Copy)]
pub(super) struct Association<'a> {
    pub property: Scoped<'a, Property>,
    /// What is left of the path after `applies to`.
    pub rest: &'a [Segment],
    /// The instance from which its references start.
    pub holder: usize,
}

/// What has properties.
#[derive(Clone, Copy)]
pub(super) struct Owner<'o, 'a> {
    pub instance: usize,
    /// The name of a port, a connection or a flow, and the properties in its declaration.
    pub part: Option<(&'o str, &'o [Scoped<'a, Property>])>,
}

impl Owner<'_, '_> {
    pub fn whole(instance: usize) -> Self {
        Owner { instance, part: None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Found<'a> {
    pub value: Scoped<'a, Value>,
    pub holder: usize,
}

impl Found<'_> {
    /// Whether it is the other property, as in `Deadline => Period`.
    pub fn is_period(&self) -> bool {
        let ValueKind::Named(named) = &self.value.kind else { return false };
        named.name.is("Period") && named.package.as_ref().is_none_or(|set| set.is("Timing_Properties"))
    }
}

/// The modes that a lookup assumes.
#[derive(Default)]
pub(super) struct Assumed {
    /// Sets, each with its mode.
    modes: Vec<(usize, usize)>,
    /// A set that a value depends on, and whose mode is not assumed.
    needed: Cell<Option<usize>>,
}

impl Property {
    fn is_standard(&self, name: &str) -> bool {
        SETS.iter().any(|set| self.is(set, name))
    }

    pub(super) fn is_used(&self) -> bool {
        USED.iter().any(|name| self.is_standard(name))
    }
}

impl<'a> Builder<'_, 'a> {
    /// Warns of a property that the run follows, but not on this `kind` of owner.
    pub fn warn_if_given(&mut self, owner: Owner<'_, 'a>, kind: &str, name: &str) {
        if let Ok(Some(found)) = self.find(owner, name, &Assumed::default()) {
            let message = format!("the `{name}` of this {kind}, or of any other, is not simulated");
            self.warn_once(&format!("{name} {kind}"), found.value.span, message);
        }
    }

    pub fn warn_if_unused(&mut self, property: &Property) {
        let (name, span) = (&property.name.name, property.name.span());
        let is = |known| property.is_standard(known);
        let is_fifo = matches!(&property.value.kind, ValueKind::Named(it) if it.name.is("FIFO"));
        let is_near = |known: &&&str| strsim::osa_distance(&name.key(), &known.to_ascii_lowercase()) == 1;
        if UNUSED.iter().any(|known| is(known) || property.is("ARINC653", known))
            || (is("Queue_Processing_Protocol") && !is_fifo)
            || (property.is("Data_Model", "Initial_Value") && property.applies_to.iter().any(|path| path.len() > 1))
        {
            self.warn_once(&name.text, span, format!("`{name}` is not simulated, here or elsewhere"));
        } else if property.is_used() && property.in_binding.is_some() {
            self.resolver.warn(span, format!("`in binding` is not simulated, so this `{name}` holds in every binding"));
        } else if let Some(near) = USED.iter().find(is_near).filter(|_| property.name.package.is_none()) {
            self.warn_with_help(span, format!("`{name}` has no effect"), &format!("did you mean `{near}`?"));
        }
    }

    pub fn find(&self, owner: Owner<'_, 'a>, name: &str, assumed: &Assumed) -> Result<Option<Found<'a>>> {
        let (part, own) = owner.part.map_or((None, &[][..]), |(part, own)| (Some(part), own));
        let own = own.iter().map(|&property| Association { property, rest: &[], holder: owner.instance });
        let applies = |it: &Association| part.map_or(it.rest.is_empty(), |part| lies_under(part, it.rest));
        let all = own.chain(self.instances[owner.instance].associations.iter().copied().filter(applies));
        for Association { property, holder, .. } in all.rev().filter(|it| it.property.is_standard(name)) {
            if property.appends {
                return Err(Diagnostic::at(property.name.span(), format!("`+=>` is not supported for `{name}`")));
            }
            let alternatives = property.item.alternatives.iter().map(|(value, modes)| (value, modes));
            for (value, modes) in std::iter::once((&property.item.value, &property.item.modes)).chain(alternatives) {
                let found = Found { value: property.part(value), holder };
                let Some(modes) = modes else { return Ok(Some(found)) };
                let (set, modes) = self.modes_named(owner.instance, modes)?;
                match assumed.modes.iter().find(|&&(known, _)| known == set) {
                    Some((_, mode)) if modes.contains(mode) => return Ok(Some(found)),
                    Some(_) => {}
                    None => assumed.needed.set(Some(set)),
                }
            }
        }
        Ok(None)
    }

    /// A property that a component takes from those around it if it has none of its own.
    pub fn inherited(&self, instance: usize, name: &str, assumed: &Assumed) -> Result<Option<Found<'a>>> {
        self.ancestry(instance).find_map(|it| self.find(Owner::whole(it), name, assumed).transpose()).transpose()
    }

    /// A property that cannot change during a run.
    pub fn fixed(&self, owner: Owner<'_, 'a>, name: &str) -> Result<Option<Found<'a>>> {
        let assumed = Assumed::default();
        let found = self.find(owner, name, &assumed)?;
        let Some(_) = assumed.needed.get() else { return Ok(found) };
        let instance = &self.instances[owner.instance];
        Err(Diagnostic::at(instance.name.span, format!("the `{name}` in `{}` cannot depend on modes", instance.path)))
    }

    /// Works something out for each combination of the modes that it turns out to depend on, as far as `when` allows
    /// them. An attempt that meets a set whose mode it has not assumed is thrown away, and made again for each mode.
    pub fn in_each_mode<T>(
        &mut self,
        instance: usize,
        when: &When,
        work: impl Fn(&mut Self, &Assumed) -> Result<T>,
    ) -> Result<Vec<(When, T)>> {
        let (mut results, mut pending) = (Vec::new(), vec![Assumed::default()]);
        while let Some(assumed) = pending.pop() {
            let warnings = self.resolver.warnings.len();
            let result = work(self, &assumed);
            let Some(set) = assumed.needed.get() else {
                let assumed = assumed.modes.iter().map(|&(set, mode)| (set, vec![mode]));
                results.push((when.iter().cloned().chain(assumed).collect(), result?));
                continue;
            };
            self.resolver.warnings.truncate(warnings);
            let is_allowed = |mode: &usize| when.iter().all(|(other, modes)| *other != set || modes.contains(mode));
            for mode in (0..self.system.modes[set].modes.len()).rev().filter(is_allowed) {
                pending.push(Assumed { modes: [&assumed.modes[..], &[(set, mode)]].concat(), needed: Cell::new(None) });
            }
            if results.len() + pending.len() > limits::ARMS {
                let message = format!("this depends on more than the limit of {} combinations of modes", limits::ARMS);
                return Err(Diagnostic::at(self.instances[instance].name.span, message));
            }
        }
        Ok(results)
    }

    pub fn time(&mut self, value: Scoped<'a, Value>) -> Result<u64> {
        /// A century, so that the sum of a few is still a time.
        const LONGEST: f64 = 100.0 * 365.0 * 86_400e9;
        let (number, unit) = self.resolver.number(value)?;
        let seconds = unit.map_or((number.real() == 0.0).then_some(0.0), |unit| unit.seconds(number.real()));
        let nanos = seconds.map(|seconds| seconds * 1e9).filter(|nanos| (0.0..=LONGEST).contains(nanos));
        let nanos =
            nanos.ok_or_else(|| Diagnostic::at(value.span, "expected a time from 0 to 100 years, such as `5 ms`"))?;
        if nanos < 1e9 && (nanos - nanos.round()).abs() > 1e-4 {
            self.resolver.warn(value.span, "this time is rounded to whole nanoseconds".to_owned());
        }
        Ok(nanos.round() as u64)
    }

    /// A range of times, or one time for both ends.
    pub fn times(&mut self, found: Option<Found<'a>>) -> Result<Option<Times>> {
        let Some(found) = found else { return Ok(None) };
        let value = self.resolver.follow(found.value)?;
        let [low, high] = if let ValueKind::Range(ends) = &value.item.kind { ends.each_ref() } else { [value.item; 2] };
        match [self.time(value.part(low))?, self.time(value.part(high))?] {
            [low, high] if low > high => Err(Diagnostic::at(found.value.span, "this range is empty")),
            times => Ok(Some(times)),
        }
    }

    pub fn integer(&self, found: Option<Found<'a>>) -> Result<Option<i64>> {
        let Some(Found { value, .. }) = found else { return Ok(None) };
        match self.resolver.number(value)? {
            (Number::Integer(number), None) if let Ok(number) = number.try_into() => Ok(Some(number)),
            _ => Err(Diagnostic::at(value.span, "expected a whole number")),
        }
    }

    pub fn literal(
        &self,
        found: Option<Found<'a>>,
        what: &str,
        choices: &[&'static str],
    ) -> Result<Option<&'static str>> {
        found.map(|found| self.resolver.literal(found.value, what, choices)).transpose()
    }

    /// The names in a list of enumeration literals.
    pub fn words(&self, found: Found<'a>) -> Result<Vec<&'a Name>> {
        let word = |item: Scoped<'a, Value>| match &item.item.kind {
            ValueKind::Named(reference) => Ok(&reference.name),
            _ => Err(Diagnostic::at(item.span, "expected a name")),
        };
        self.resolver.items(found.value)?.into_iter().map(word).collect()
    }

    /// The paths in a list of `reference (..)`.
    pub fn paths(&self, found: Found<'a>) -> Result<Vec<Scoped<'a, Vec<Segment>>>> {
        let path = |item: Scoped<'a, Value>| match &item.item.kind {
            ValueKind::Path(path) => Ok(item.part(path)),
            _ => Err(Diagnostic::at(item.span, "expected `reference (..)`")),
        };
        self.resolver.items(found.value)?.into_iter().map(path).collect()
    }
}
