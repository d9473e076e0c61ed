//! Where each name occurs in a program, and which procedures give no value.

use std::ops::Range;

use evaldiff_syntax::{DatumKind, Expr, Form, Kind, LetBlock, Origin, Program, Symbol};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::loops::DoLoop;

/// The built-ins that are called only for their effect.
const VALUELESS: [&str; 6] = ["display", "displayln", "newline", "vector-set!", "void", "error"];

/// Nodes are numbered in the order of the text, so that those inside one have a range of numbers.
#[derive(Default)]
pub struct Occurrences<'p> {
    extents: FxHashMap<*const Expr, Range<usize>>,
    /// The nodes that bind or mention each name, in order.
    of_names: FxHashMap<Symbol, Vec<usize>>,
    assignments: FxHashMap<Symbol, Vec<usize>>,
    /// The lambda of each name that is bound once, and never assigned.
    procedures: FxHashMap<Symbol, &'p Expr>,
    bound: FxHashSet<Symbol>,
    /// Those of `procedures` that may give a value.
    valued: FxHashSet<Symbol>,
}

pub const EVERYWHERE: Range<usize> = 0..usize::MAX;

impl<'p> Occurrences<'p> {
    pub fn of(program: &'p Program) -> Self {
        let mut all = Occurrences { bound: program.binders().collect(), ..Occurrences::default() };
        // No node has the number 0, which stands for the top level.
        for definition in program.definitions() {
            all.of_names.entry(definition.name).or_default().push(0);
        }
        program.forms.iter().fold(1, |next, form| all.number(form.expr(), next));
        let repeated: FxHashSet<Symbol> = program.binders().duplicates().collect();
        let inner = program.nodes().flat_map(|node| {
            let bindings = match &node.kind {
                Kind::Let(block) | Kind::Letrec(_, block) => &block.bindings[..],
                _ => &[],
            };
            bindings.iter().chain(node.body().iter().filter_map(Form::definition))
        });
        for binding in program.definitions().chain(inner).filter(|it| it.is_lambda()) {
            if !repeated.contains(&binding.name) && !all.assignments.contains_key(&binding.name) {
                all.procedures.insert(binding.name, &binding.init);
            }
        }
        all.find_valued_procedures();
        all
    }

    /// Gives the number after those that it uses.
    fn number(&mut self, node: &Expr, first: usize) -> usize {
        for name in node.binders().chain(node.mention()) {
            self.of_names.entry(name).or_default().push(first);
        }
        if let Kind::Set(target) = &node.kind {
            self.assignments.entry(target.name).or_default().push(first);
        }
        let end = node.children().fold(first + 1, |next, child| self.number(child, next));
        self.extents.insert(node, first..end);
        end
    }

    /// A procedure gives a value if it ends in one, or in a call of a procedure that does.
    fn find_valued_procedures(&mut self) {
        let (mut callers, mut pending) = (FxHashMap::<Symbol, Vec<Symbol>>::default(), Vec::new());
        for (&name, lambda) in &self.procedures {
            for tail in lambda.body().last().into_iter().flat_map(|it| tails(it.expr())) {
                match self.callee(tail) {
                    Some(callee) => callers.entry(callee).or_default().push(name),
                    None if self.is_plainly_valueless(tail) => {}
                    None => pending.push(name),
                }
            }
        }
        while let Some(name) = pending.pop() {
            if self.valued.insert(name) {
                pending.extend(callers.remove(&name).into_iter().flatten());
            }
        }
    }

    fn callee(&self, expr: &Expr) -> Option<Symbol> {
        expr.as_named_call().map(|(name, _)| name).filter(|&name| self.is_a_procedure(name))
    }

    fn is_plainly_valueless(&self, tail: &Expr) -> bool {
        let is_an_effect =
            |name: Symbol| VALUELESS.contains(&name.as_str()) && !self.bound.contains(&name);
        matches!(tail.kind, Kind::Set(_))
            || tail.is_literal(&DatumKind::Void)
            || tail.as_named_call().is_some_and(|(name, _)| is_an_effect(name))
    }

    /// Whether the text shows that it gives void, if it returns at all.
    pub fn is_valueless(&self, expr: &Expr) -> bool {
        tails(expr).all(|tail| match self.callee(tail) {
            Some(callee) => !self.valued.contains(&callee),
            None => self.is_plainly_valueless(tail),
        })
    }

    pub fn is_a_procedure(&self, name: Symbol) -> bool {
        self.procedures.contains_key(&name)
    }

    pub fn extent(&self, node: &Expr) -> Range<usize> {
        self.extents.get(&std::ptr::from_ref(node)).cloned().unwrap_or(EVERYWHERE)
    }

    pub fn extent_of_inits(&self, block: &LetBlock) -> Range<usize> {
        let ends = block.bindings.first().zip(block.bindings.last());
        ends.map_or(0..0, |(first, last)| {
            self.extent(&first.init).start..self.extent(&last.init).end
        })
    }

    /// How many of these nodes bind or mention the name.
    pub fn count(&self, name: Symbol, nodes: &Range<usize>) -> usize {
        count_within(self.of_names.get(&name), nodes)
    }

    pub fn is_assigned(&self, name: Symbol, nodes: &Range<usize>) -> bool {
        count_within(self.assignments.get(&name), nodes) > 0
    }
}

fn count_within(numbers: Option<&Vec<usize>>, nodes: &Range<usize>) -> usize {
    let before = |bound: usize| numbers.map_or(0, |all| all.partition_point(|&it| it < bound));
    before(nodes.end) - before(nodes.start)
}

/// The expressions in tail position, one of which gives the value.
fn tails(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![expr];
    std::iter::from_fn(move || {
        loop {
            let next = pending.pop()?;
            match &next.kind {
                Kind::If(parts) => pending.extend(&parts[1..]),
                _ if let Some(it) = DoLoop::of(next) => pending.push(it.result),
                Kind::Begin(_) | Kind::Let(_) | Kind::Letrec(..) => {
                    pending.extend(next.children().last())
                }
                Kind::Call(parts) if next.origin == Origin::ImplicitCheck => {
                    pending.extend(parts.last())
                }
                _ => return Some(next),
            }
        }
    })
}
