//! Beliefs about what vectors, pairs, boxes and structures hold.

use evaldiff_runtime::trace::{BeliefAct, Tracer, ValueReceiver};
use evaldiff_runtime::{Builtin, ITEM_WORK, Id, Problem, Roots, Value};
use evaldiff_syntax::Expr;
use rustc_hash::FxHashMap;

use super::part_or_call;
use crate::choices::Elements;
use crate::reference::{Location, LocationContent, Machine, State, Step, placed, stop};

/// Data, and a position in it.
type Element = (Value, usize);

/// The elements that share a location with a variable. Each still holds a value, and a change to either
/// side is written to the other, so no built-in needs to know.
#[derive(Default)]
pub struct AliasedElements {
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
    /// The variable has been given this value, and so has each element that aliases it.
    pub fn spread_to_elements(&mut self, variable: Location, value: Value) {
        let Some(beliefs) = &self.beliefs else { return };
        let elements = beliefs.aliases.elements_of(variable);
        self.runtime.count_work(ITEM_WORK * elements.len() as u64);
        for &(data, position) in elements {
            self.runtime.heap.set_content(data, position, value);
        }
    }
}

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    /// Copies or refuses what a built-in is about to store. It is at `base` in `values`, before its operands.
    pub fn prepare_elements(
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
                        let problem = match belief {
                            Elements::Acyclic => Problem::SelfContainment,
                            _ => Problem::EndlessData,
                        };
                        return stop(call.span, env, problem);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// After it has stored them: a variable becomes an alias of its element, and any other value
    /// goes on to the variable that the element already aliases.
    pub fn link_elements(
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
        let State { runtime, values, .. } = &self.state;
        let (operands, count) = (&values[base + 1..], values.len() - base);
        for (operand, element) in builtin.places_stored(&runtime.heap, operands, result) {
            let source = part_or_call(call, operand + 1, count);
            let stored = self.state.values[base + 1 + operand];
            // A later operand may have changed the variable since it was read.
            let variable = self.peek_variable(source, env).filter(|it| it.2 == stored);
            let variable = variable.filter(|_| self.reach.covers(source));
            let aliases = &mut self.state.beliefs_mut().aliases;
            let old = aliases.variables.get(&element).copied();
            if let Some((name, location, _)) = variable {
                let work = old.map_or(0, |old| aliases.elements_of(old).len());
                aliases.join(element, location);
                self.state.runtime.count_work(work as u64);
                self.emit_act(source.span, env, BeliefAct::Alias(name, ValueReceiver::Element));
            } else if let Some(location) = old {
                self.state.scopes.at(location).content = LocationContent::Value(stored);
                self.state.spread_to_elements(location, stored);
            }
        }
    }
}
