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
    pub fn open(&mut self, block: Id) -> Step<Focus> {
        let TermStore { runtime, arena, .. } = &mut self.state.terms;
        let values = runtime.heap.new_vector(vec![Value::Void; arena[block].names().len()]);
        let span = arena[block].source.span;
        self.emit_event(span, Redex::Focus(Focus::Term(block)), Event::Open);
        self.block_part(Activation { block, values, filled: 0 }, 0, 0)
    }

    pub fn init_returned(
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
            let together = matches!(block.kind, TermKind::Letrec)
                && matches!(block.source.kind, Kind::Letrec(LetrecKind::Plain, _));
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
        self.finish_step(activation.block, part)
    }

    /// A part of a recursive block, with a value for each filled name and its init for each other.
    fn instantiate(&mut self, activation: Activation, part: u32) -> Id {
        let terms = &mut self.state.terms;
        let block = &terms.arena[activation.block];
        let (part, values) =
            (block.parts[part as usize], terms.runtime.heap.vector(activation.values));
        let replacement = |(name, place): (Symbol, PlaceInBlock)| {
            if place.name < activation.filled {
                return (name, TermKind::Value(values[place.name as usize]));
            }
            (name, TermKind::Unrolling(Unrolling { activation, place }))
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
            terms.visited += block.parts.len() as u64 / 8;
        }
        terms.substitute(part, &replacements)
    }

    pub fn unroll(&mut self, id: Id, Unrolling { activation, place }: Unrolling) -> Step<Focus> {
        let arena = &self.state.terms.arena;
        let declared = arena[activation.block].names()[place.name as usize];
        let name = arena[id].source.as_var().unwrap_or(declared);
        let is_reentered = !self.state.being_unrolled.insert((activation.values, place.name));
        self.begin_unrolling(id, name, is_reentered)?;
        let init = self.instantiate(activation, place.part);
        self.finish_step(id, init)
    }

    /// Counts the step into what an `Unrolling` or `Copy` term stands for. To re-enter it is to loop.
    pub fn begin_unrolling(&mut self, id: Id, name: Symbol, is_reentered: bool) -> Step<()> {
        let State { terms, context, operands, .. } = &mut self.state;
        let span = terms.arena[id].source.span;
        let allowed = match is_reentered {
            true => Err(Problem::Loops(name).into()),
            false => terms.runtime.step(context.len() + operands.len()),
        };
        self.at(id, 0, allowed)?;
        self.emit_event(span, Redex::Focus(Focus::Term(id)), Event::Unroll(name));
        self.state.context.push(ContextFrame::Unrolled(id));
        Ok(())
    }
}
