//! Where two runs first take effects in different orders.
//!
//! An effect's *path* is the expressions that are under way when it happens, outermost first. Two runs
//! that differ only in their order of evaluation have the same effects on the same paths, until one
//! is in a part of some form where the other is in another part of it.

use std::hash::BuildHasher;

use evaldiff_oracle::choices::Choices;
use evaldiff_oracle::reference;
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{Effect, Limits};
use evaldiff_syntax::{Expr, Program, Span, Symbol};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// Later effects are not compared.
const MAX_EFFECTS: usize = 2_000_000;

struct EffectPathObserver<'a> {
    /// Output, changes and failures are always effects. With this, so are reads of whatever can change.
    counts_reads: bool,
    assigned: &'a FxHashSet<Symbol>,
    /// Each expression under way, with the number of pending operations and the hash of its path.
    open: Vec<(Span, usize, u64)>,
    output: usize,
    hashes: Vec<u64>,
    /// The number of the effect whose path is wanted, and that path.
    wanted: (usize, Vec<Span>),
}

/// The form, and the part of it that each run is in.
pub(super) fn first_reordering(
    program: &Program,
    runs: [Choices; 2],
    limits: Limits,
) -> Option<(&Expr, [Span; 2])> {
    let assigned =
        &program.nodes().filter(|it| it.as_var().is_none()).filter_map(Expr::mention).collect();
    [false, true].into_iter().find_map(|counts_reads| {
        let follow = |choices: Choices, wanted: usize| {
            let (open, output, hashes) = Default::default();
            let wanted = (wanted, Vec::new());
            let mut paths =
                EffectPathObserver { counts_reads, assigned, open, output, hashes, wanted };
            reference::run(program, choices, limits, Some(&mut paths));
            paths
        };
        let [a, b] = runs.map(|choices| follow(choices, usize::MAX).hashes);
        let first = a.iter().zip(&b).position(|(a, b)| a != b)?;
        let [a, b] = runs.map(|choices| follow(choices, first).wanted.1);
        let parts: [Span; 2] = a.into_iter().zip(b).find(|(a, b)| a != b)?.into();
        // In `f a b`, the part that has `a` is the call `f a`.
        let holds = |form: &Expr, part: Span| form.children().any(|child| child.span == part);
        let form = program.nodes().find(|form| parts.iter().all(|&part| holds(form, part)))?;
        Some((form, parts))
    })
}

impl EffectPathObserver<'_> {
    fn enter(&mut self, span: Span, depth: usize) {
        let hash = FxBuildHasher.hash_one((self.open.last().map(|outer| outer.2), span));
        self.open.push((span, depth, hash));
    }
}

impl Observer for EffectPathObserver<'_> {
    fn needs_garbage(&self) -> bool {
        false
    }

    fn notice(&mut self, event: InternalEvent<'_>, _: &dyn MachineView) {
        match event {
            // What an expression ends in, by a tail call or otherwise, is still that expression.
            InternalEvent::Evaluate(expr, depth)
                if !expr.is_leaf() && self.open.last().is_none_or(|it| it.1 < depth) =>
            {
                self.enter(expr.span, depth)
            }
            InternalEvent::Return(depth) | InternalEvent::Unwind(depth) => {
                while self.open.pop_if(|it| it.1 >= depth).is_some() {}
            }
            _ => {}
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        let output = view.runtime().output().len();
        let is_write = std::mem::replace(&mut self.output, output) < output
            || matches!(
                event,
                Event::Assign(..) | Event::Raise(_) | Event::Resume(..) | Event::Stop(_)
            )
            || matches!(event, Event::Builtin(builtin, ..) if builtin.mutates());
        let is_read = match event {
            Event::Read(name, _) => self.assigned.contains(&name),
            Event::Builtin(builtin, ..) => builtin.effect() == Effect::Reads,
            _ => false,
        };
        if (is_write || is_read && self.counts_reads) && self.hashes.len() < MAX_EFFECTS {
            self.enter(span, usize::MAX);
            if self.hashes.len() == self.wanted.0 {
                self.wanted.1 = self.open.iter().map(|it| it.0).collect();
            }
            self.hashes.extend(self.open.pop().map(|it| it.2));
        }
    }
}
