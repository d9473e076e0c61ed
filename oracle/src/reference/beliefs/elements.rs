//! Beliefs about what vectors, pairs, boxes and structures hold.

use evaldiff_runtime::trace::{BeliefAct, Event, ValueReceiver};
use evaldiff_runtime::{Builtin, ITEM_WORK, Id, Problem, Roots, Value};
use evaldiff_syntax::Expr;
use rustc_hash::FxHashMap;

use super::part_or_call;
use crate::choices::Elements;
use crate::reference::MachineTracer;
use crate::reference::machine::{Machine, Step, placed, stop};
use crate::reference::scopes::{Location, LocationContent};
use crate::reference::state::State;

/// Data, and a position in it.
type Element = (Value, usize);

/// The elements that are one place with a variable. Each still holds a value, and a change to either
/// side is written to the other, so no built-in needs to know.
#[derive(Default)]
pub(in crate::reference) struct AliasedElements {
    variables: FxHashMap<Element, Location>,
    elements: FxHashMap<Location, Vec<Element>>,
}

impl AliasedElements {
    pub fn elements_of(&self, variable: Location) -> &[Element] {
        self.elements.get(&variable).map_or(&[], Vec::as_slice)
    }

    fn join(&mut self, element: Element, variable: Location) {
        if let Some(old) = self.variables.insert(element, variable) {
            self.elements.entry(old).or_default().retain(|&other| other != element);
        }
        self.elements.entry(variable).or_default().push(element);
    }

    pub fn trace(&self, roots: &mut Roots) {
        for (&(data, _), variable) in &self.variables {
            roots.value(data);
            roots.record(variable.scope);
        }
    }
}

impl State<'_> {
    /// The variable has been given this value, and so has each element that is one with it.
    pub(in crate::reference) fn spread_to_elements(&mut self, variable: Location, value: Value) {
        let elements = self.beliefs.as_ref().map_or(&[][..], |it| it.links.elements_of(variable));
        self.runtime.count_work(ITEM_WORK * elements.len() as u64);
        for &(data, position) in elements {
            self.runtime.heap.set_content(data, position, value);
        }
    }
}

impl<'p, T: MachineTracer> Machine<'_, 'p, T> {
    /// Copies or refuses what a built-in is about to store. It is at `base` in `values`, before its operands.
    pub(in crate::reference) fn prepare_elements(
        &mut self,
        call: &'p Expr,
        builtin: &Builtin,
        base: usize,
        env: Id,
    ) -> Step<()> {
        let count = self.state.values.len() - base;
        for position in builtin.stored_operands(count - 1).map(|operand| operand + 1) {
            let value = self.state.values[base + position];
            match self.rules.choices.elements() {
                Elements::Copy => {
                    let source = part_or_call(call, position, count);
                    self.state.values[base + position] =
                        self.copy(source, value, ValueReceiver::Element, env)?;
                }
                belief @ (Elements::Acyclic | Elements::Endless) if builtin.mutates() => {
                    let target = self.state.values[base + 1];
                    if placed(call, env, self.state.runtime.contains(value, target))? {
                        let is_error = belief == Elements::Acyclic;
                        return stop(
                            call.span,
                            env,
                            if is_error { Problem::SelfContainment } else { Problem::EndlessData },
                        );
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// After it has stored them: a variable becomes one with its element, and any other value
    /// goes on to the variable that the element was one with.
    pub(in crate::reference) fn link_elements(
        &mut self,
        call: &'p Expr,
        builtin: &Builtin,
        base: usize,
        result: Value,
        env: Id,
    ) {
        if self.rules.choices.elements() != Elements::Alias {
            return;
        }
        let (operands, count) = (&self.state.values[base + 1..], self.state.values.len() - base);
        for (operand, element) in builtin.places_stored(&self.state.runtime.heap, operands, result)
        {
            let (source, stored) =
                (part_or_call(call, operand + 1, count), self.state.values[base + 1 + operand]);
            // A later operand may have changed the variable since it was read.
            let variable = self.variable_with_a_value(source, env).filter(|it| it.2 == stored);
            if let Some((name, location, _)) = variable.filter(|_| self.reach.covers(source)) {
                let links = &mut self.state.memory().links;
                let work =
                    links.variables.get(&element).map_or(0, |&old| links.elements_of(old).len());
                links.join(element, location);
                self.state.runtime.count_work(work as u64);
                self.emit_event(
                    source.span,
                    env,
                    Event::Act(BeliefAct::Alias(name, ValueReceiver::Element)),
                );
            } else if let Some(&location) = self.state.memory().links.variables.get(&element) {
                self.state.scopes.at(location).content = LocationContent::Value(stored);
                self.state.spread_to_elements(location, stored);
            }
        }
    }
}
