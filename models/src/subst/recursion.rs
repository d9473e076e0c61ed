//! Recursive blocks: `letrec`, bodies with definitions, and the unrolling of their names.

use evaldiff_runtime::trace::{Event, Tracer};
use evaldiff_runtime::{Id, Problem, Value};
use evaldiff_syntax::{Kind, LetrecKind, Symbol};

use super::free::FEW_NAMES;
use super::machine::{Focus, Machine, Redex, Step};
use super::state::{ContextFrame, State};
use super::substitute::Replacements;
use super::term::{Activation, PlaceInBlock, TermKind, TermStore, Unrolling};

impl<T: Tracer, const NORMAL_ORDER: bool> Machine<'_, T, NORMAL_ORDER> {
    /// Begins a `letrec`, or a body with definitions.
    pub(super) fn open(&mut self, block: Id) -> Step<Focus> {
        let TermStore { runtime, arena, .. } = &mut self.state.terms;
        let values = runtime.heap.new_vector(vec![Value::Void; arena[block].names().len()]);
        let span = arena[block].source.span;
        self.emit_event(span, Redex::Focus(Focus::Term(block)), Event::Open);
        self.block_part(Activation { block, values, filled: 0 }, 0, 0)
    }

    pub(super) fn init_returned(
        &mut self,
        mut activation: Activation,
        part: u32,
        mut done: u32,
        value: Value,
    ) -> Step<Focus> {
        let TermStore { runtime, arena, .. } = &mut self.state.terms;
        let block = &arena[activation.block];
        if block.is_init(part as usize) {
            runtime.heap.vector_mut(activation.values)[done as usize] = value;
            done += 1;
            let together = matches!(
                (block.shape, &block.source.kind),
                (TermKind::Letrec, Kind::Letrec(LetrecKind::Plain, _))
            );
            if !together || done as usize == block.names().len() {
                activation.filled = done;
            }
        }
        self.block_part(activation, part + 1, done)
    }

    fn block_part(&mut self, activation: Activation, next: u32, done: u32) -> Step<Focus> {
        if next as usize + 1 < self.state.terms.arena[activation.block].parts.len() {
            self.state.context.push(ContextFrame::Init { activation, next, done });
        }
        let part = self.instantiate(activation, next);
        self.settle(activation.block, part)
    }

    /// A part of a recursive block, with a value for each filled name and its init for each other.
    fn instantiate(&mut self, activation: Activation, part: u32) -> Id {
        let terms = &mut self.state.terms;
        let block = &terms.arena[activation.block];
        let (part, values) =
            (block.parts[part as usize], terms.runtime.heap.vector(activation.values));
        let replacement =
            |(name, place): (Symbol, PlaceInBlock)| match place.name < activation.filled {
                true => (name, TermKind::Value(values[place.name as usize])),
                false => {
                    let unrolling = Unrolling { activation, name: place.name, part: place.part };
                    (name, TermKind::Unrolling(unrolling))
                }
            };
        let mut replacements = Replacements::new();
        // In a wide block it is quicker to begin from the part's names than from the block's.
        if block.names().len() > FEW_NAMES
            && let Some(free) = terms.few_free_names(part)
        {
            let own = free.iter().filter_map(|&name| Some((name, block.place_of(name)?)));
            replacements.extend(own.map(replacement));
        } else {
            for (name, place) in block.places() {
                if terms.arena[part].mentions & name.bit() != 0 {
                    replacements.push(replacement((name, place)));
                }
            }
            terms.touched += block.parts.len() as u64 / 8;
        }
        terms.substitute(part, &replacements)
    }

    pub(super) fn unroll(&mut self, id: Id, unrolling: Unrolling) -> Step<Focus> {
        let State { terms, context, operands, being_unrolled, .. } = &mut self.state;
        let source = terms.arena[id].source;
        let name = source
            .as_var()
            .unwrap_or(terms.arena[unrolling.activation.block].names()[unrolling.name as usize]);
        let allowed = match being_unrolled.insert((unrolling.activation.values, unrolling.name)) {
            true => terms.runtime.step(context.len() + operands.len()),
            false => Err(Problem::Loops(name).into()),
        };
        self.at(id, 0, allowed)?;
        self.emit_event(source.span, Redex::Focus(Focus::Term(id)), Event::Unroll(name));
        self.state.context.push(ContextFrame::Unrolled(id));
        let init = self.instantiate(unrolling.activation, unrolling.part);
        self.settle(id, init)
    }
}
