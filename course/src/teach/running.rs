//! The flaws that show when a program runs.

use evaldiff_oracle::choices::LetrecAssign;
use evaldiff_oracle::{Cause, Model, WhenToVerify, compare, reference};
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer, Slot};
use evaldiff_runtime::{End, Outcome, Problem, Run, Value};
use evaldiff_search::shrink::bindings;
use evaldiff_syntax::{Datum, DatumKind, Expr, Kind, Program, Span, Symbol};

use super::polish::{leaves, with_leaf};
use super::text::is_empty_slot;
use super::{Flaw, LIMITS};

/// What a leaf is replaced by to see whether it matters: a number on either side of those in use.
const PROBES: [i64; 2] = [997, -3];

pub(super) fn flaw_of_answer(run: &Run) -> Option<Flaw> {
    let is_opaque =
        |answer: &String| ["#<", "#(", "#&", "\"", " . "].iter().any(|it| answer.contains(it));
    if run.outcome.end == End::Limit {
        Some(Flaw::NoAnswer)
    } else {
        run.outcome.values.iter().any(is_opaque).then_some(Flaw::OpaqueAnswer)
    }
}

/// What a search may never give up. If the program has all of it, this gives the pair's outcomes.
pub(super) fn essentials(
    program: &Program,
    cause: Cause,
    pair: [Model; 2],
) -> Result<[Outcome; 2], Flaw> {
    let comparison = compare(program, &pair, LIMITS, WhenToVerify::OnDivergence);
    comparison.closest_pair(cause, &pair).ok_or(Flaw::NotAlone)?;
    let runs = &comparison.runs;
    if let Some(flaw) = runs.iter().find_map(flaw_of_answer) {
        return Err(flaw);
    }
    let answers = |run: &Run| run.outcome.end == End::Ok && !run.outcome.values.is_empty();
    if !runs.iter().any(answers) {
        return Err(Flaw::NoAnswer);
    }
    if runs.iter().any(is_a_blunder) {
        return Err(Flaw::Nonsense);
    }
    let observed = pair.map(|model| RunObserver::of(program, model));
    let is_about_identity = matches!(cause, Cause::ClosureIdentity | Cause::TopLevelBinding);
    if !is_about_identity && observed.iter().any(|it| it.compares_procedures) {
        return Err(Flaw::ComparesProcedures);
    }
    let happens = match cause {
        Cause::MutualRecursion => observed.iter().any(|it| it.recurs_mutually),
        // A read of a name whose right-hand side has run is a lesson about when names are filled.
        Cause::EarlyUse => {
            let [a, b] = pair.map(|model| {
                let choices = model.choices().set(LetrecAssign::InOrder);
                reference::run(program, choices, LIMITS, None).outcome
            });
            a != b
        }
        // Likewise, a right-hand side that reads the other names is a lesson about them.
        Cause::NonLambdaLetrec => !program.nodes().any(reads_its_own_names),
        _ => true,
    };
    if !happens {
        return Err(Flaw::NothingHappens);
    }
    Ok([0, 1].map(|side| runs[side].outcome.clone()))
}

pub(super) fn compares_procedures(program: &Program, model: Model) -> bool {
    RunObserver::of(program, model).compares_procedures
}

/// Whether it is a `letrec` with a right-hand side that is no lambda, and mentions one of its names.
fn reads_its_own_names(expr: &Expr) -> bool {
    let Some(block) = expr.as_letrec() else { return false };
    let others = block.bindings.iter().filter(|it| !it.is_lambda());
    others.flat_map(|it| it.init.free_names()).any(|name| block.binds(name))
}

/// An error that is the program's fault under any rules. Computing with a placeholder is not.
pub(super) fn is_a_blunder(run: &Run) -> bool {
    matches!(run.failure.as_ref().map(|failure| &failure.problem), Some(Problem::Type(_)))
        || matches!(run.outcome.end, End::Arity | End::DivisionByZero | End::Raised)
}

/// One for each place that has it. Each part of the program must matter to one of the witnesses.
pub(super) fn flaws(
    program: &Program,
    pair: [Model; 2],
    witnesses: &[(Model, &Outcome)],
) -> Vec<Flaw> {
    let mut flaws = vec![Flaw::IdlePart; idle_leaves(program, witnesses)];
    let observed = pair.map(|model| RunObserver::of(program, model));
    let asks_twice = witnesses.iter().any(|(_, outcome)| outcome.values.len() > 1);
    if asks_twice || observed.iter().any(|it| it.tests_no_boolean) {
        flaws.push(Flaw::Nonsense);
    }
    if observed.iter().any(RunObserver::mixes_roles) {
        flaws.push(Flaw::UnsuitableNames);
    }
    if observed.iter().any(|it| it.repeats_a_value(program)) {
        flaws.push(Flaw::SameValues);
    }
    flaws
}

/// Every definition holds a leaf, so one that is never used is found here too.
fn idle_leaves(program: &Program, witnesses: &[(Model, &Outcome)]) -> usize {
    let is_a_slot = |leaf: &Expr| {
        let has_it =
            |it: &Expr| matches!(&it.kind, Kind::Call(parts) if is_empty_slot(parts, leaf));
        leaf.is_literal(&DatumKind::Bool(false)) && program.nodes().any(has_it)
    };
    let matters = |position: usize, leaf: &Expr| {
        let probes = match leaf.kind {
            _ if is_a_slot(leaf) => return true,
            Kind::Literal(Datum { kind: DatumKind::Bool(truth), .. }) => {
                vec![Expr::literal(DatumKind::Bool(!truth))]
            }
            _ => Vec::from(PROBES.map(Expr::int)),
        };
        probes.iter().any(|probe| {
            let changed = with_leaf(program, position, probe);
            witnesses.iter().any(|&(model, old)| model.run(&changed, LIMITS, None).outcome != *old)
        })
    };
    leaves(program).enumerate().filter(|&(position, leaf)| !matters(position, leaf)).count()
}

/// What one run does, as far as a teacher cares.
#[derive(Default)]
struct RunObserver {
    /// The lambdas that have been entered and have not returned, each with what was pending then.
    entered: Vec<(*const Expr, usize)>,
    recurs_mutually: bool,
    compares_procedures: bool,
    tests_no_boolean: bool,
    /// The numbers that definitions, blocks and assignments have given to names.
    held: Vec<i64>,
    /// The names that have held a procedure, a number, and a vector.
    procedures: Vec<Symbol>,
    numbers: Vec<Symbol>,
    vectors: Vec<Symbol>,
    /// The names of the `let` that is about to bind them.
    declared: Vec<Symbol>,
}

impl RunObserver {
    /// The reference machine has frames to look into under any rules.
    fn of(program: &Program, model: Model) -> RunObserver {
        let mut observer = RunObserver::default();
        reference::run(program, model.choices(), LIMITS, Some(&mut observer));
        observer
    }

    /// A name that is defined as another holds the same value by its nature.
    fn repeats_a_value(&self, program: &Program) -> bool {
        let repeats =
            (1..self.held.len()).filter(|&later| self.held[..later].contains(&self.held[later]));
        repeats.count() > bindings(program).iter().filter(|it| it.init.as_var().is_some()).count()
    }

    fn mixes_roles(&self) -> bool {
        let is_data = |name: &Symbol| self.numbers.contains(name) || self.vectors.contains(name);
        self.procedures.iter().any(is_data)
            || self.vectors.iter().any(|name| self.numbers.contains(name))
    }

    fn note_role(&mut self, name: Symbol, value: Value) {
        match value {
            Value::Closure(_) => self.procedures.push(name),
            Value::Int(_) => self.numbers.push(name),
            Value::Vector(_) => self.vectors.push(name),
            _ => {}
        }
    }

    fn note_value_of(&mut self, name: Symbol, machine: &dyn MachineView) {
        if let Some(Slot::Value(value)) = machine.slot_of(name) {
            self.note_role(name, value);
            if let Value::Int(number) = value {
                self.held.push(number);
            }
        }
    }

    fn enter(&mut self, lambda: *const Expr, pending: usize) {
        if let Some(earlier) = self.entered.iter().rposition(|&(any, _)| any == lambda) {
            self.recurs_mutually |= earlier + 1 < self.entered.len();
        }
        self.entered.push((lambda, pending));
    }
}

impl Observer for RunObserver {
    fn notice(&mut self, event: InternalEvent<'_>, _: &dyn MachineView) {
        match event {
            InternalEvent::Return(depth) => self.entered.retain(|&(_, pending)| pending < depth),
            InternalEvent::Declare(bindings) => {
                self.declared = bindings.iter().map(|it| it.name).collect()
            }
            _ => {}
        }
    }

    fn observe(&mut self, _: Span, event: Event<'_>, machine: &dyn MachineView) {
        let runtime = machine.runtime();
        self.compares_procedures |= runtime.compared_closures;
        match event {
            Event::Call(procedure, _) => {
                if let Some(lambda) = runtime.source_of(procedure) {
                    self.enter(lambda, machine.pending());
                }
            }
            Event::Read(name, value) => self.note_role(name, value),
            Event::Branch(test) => {
                self.tests_no_boolean |= !matches!(test, Value::True | Value::False)
            }
            Event::Define(name) | Event::Assign(name, _) => self.note_value_of(name, machine),
            Event::Bind => {
                for name in std::mem::take(&mut self.declared) {
                    self.note_value_of(name, machine);
                }
            }
            _ => {}
        }
    }
}
