//! What makes a program fit for a quiz, where it is put to many models at once.

use std::iter::zip;

use evaldiff_oracle::choices::{Choice, OperandOrder};
use evaldiff_oracle::{Cause, Model, Severity, WhenToVerify, compare, reference};
use evaldiff_runtime::builtins::is_builtin;
use evaldiff_runtime::{End, Outcome, Run, SeededRandom};
use evaldiff_search::shrink::bindings;
use evaldiff_syntax::{Binding, DatumKind, Expr, Form, Kind, Lambda, Program, Symbol};
use itertools::Itertools;

pub(crate) use super::polish::without_unused_definitions;
use super::{Flaw, LIMITS, polish, running, text};

/// No two of one row sum to a third of it.
const NUMBERS: [[i64; 8]; 3] =
    [polish::NUMBERS, [20, 5, 3, 12, 50, 1, 200, 90], [30, 8, 6, 1, 40, 15, 500, 100]];

/// The models of a quiz, in table order, and what its questions must be about.
#[derive(Clone, Copy)]
pub struct QuizModels<'m> {
    pub models: &'m [Model],
    pub taught: Model,
    pub topic: Option<Cause>,
    pub strictness: Strictness,
}

/// A cause, and two models that it alone separates.
#[derive(Clone, Copy)]
pub struct CauseAndPair {
    pub cause: Cause,
    pub pair: [Model; 2],
}

/// How much is asked of a question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strictness {
    /// Each part of a program must matter to an answer that is no error, and a model's refusal of a form separates it from no other.
    Strict,
    /// For the models that nothing else separates.
    Lenient,
}

/// Ten lines can hold more than a student should have to keep in mind.
const MAX_SIZE: usize = 32;

/// A smaller program on which the models agree would be plainly too easy.
const MIN_AGREED_SIZE: usize = 10;

/// Of the pairs that diverge, this many are tried for a lesson.
const MAX_PAIRS: usize = 12;

impl QuizModels<'_> {
    /// One for each model, unless some answer is none that a student could give.
    pub fn runs(self, program: &Program) -> Option<Vec<Run>> {
        let run = |model: &Model| {
            let run = model.run(program, LIMITS, None);
            let says_something = run.outcome.end != End::Ok || !run.outcome.values.is_empty();
            let is_plain = running::flaw_of_answer(&run).is_none() && !running::is_a_blunder(&run);
            (says_something && is_plain).then_some(run)
        };
        (run(&self.taught)?.outcome.end != End::Unsupported).then_some(())?;
        self.models.iter().map(run).collect()
    }

    /// From the closest pair that has one, and before all from a pair that has the taught model in it.
    pub fn lesson(self, program: &Program, runs: &[Run]) -> Option<CauseAndPair> {
        let diverges = |&[a, b]: &[usize; 2]| {
            Severity::of(&runs[a].outcome, &runs[b].outcome)
                .is_some_and(|it| it != Severity::ErrorKind)
        };
        let mut pairs = evaldiff_oracle::pairs(runs.len()).filter(diverges).collect_vec();
        let models = |pair: [usize; 2]| pair.map(|at| self.models[at]);
        pairs.retain(|&pair| {
            let [a, b] = models(pair).map(Model::choices);
            self.topic.is_none_or(|topic| a.differences(b).contains(topic.choice()))
        });
        pairs.sort_by_key(|&pair| {
            let ([a, b], ends) = (models(pair), pair.map(|at| runs[at].outcome.end));
            let has_no_belief = !(a.choices().has_a_belief() || b.choices().has_a_belief());
            let lacks_taught = a != self.taught && b != self.taught;
            let is_refused = ends.contains(&End::Unsupported);
            (is_refused, lacks_taught, has_no_belief, ends != [End::Ok; 2], a.distance_from(b))
        });
        pairs.into_iter().take(MAX_PAIRS).map(models).find_map(|pair| {
            let comparison = compare(program, &pair, LIMITS, WhenToVerify::OnDivergence);
            let [only] = comparison.diverging_pairs.first()?.reasons[..] else { return None };
            let is_wanted = self.topic.is_none_or(|topic| topic == only.cause);
            is_wanted.then_some(CauseAndPair { cause: only.cause, pair })
        })
    }

    /// How many flaws it has, or `None` if it lacks an essential.
    pub fn flaws(self, program: &Program, runs: &[Run], lesson: CauseAndPair) -> Option<usize> {
        let CauseAndPair { cause, pair } = lesson;
        running::essentials(program, cause, pair).ok()?;
        let outcomes = zip(self.models.iter().copied(), runs.iter().map(|it| &it.outcome));
        let is_lenient = self.strictness == Strictness::Lenient;
        let witnesses = outcomes.filter(|(_, it)| is_lenient || it.end == End::Ok).collect_vec();
        let is_open = cause != Cause::OperandOrder && self.depends_on_order(program);
        let mut flaws =
            [text::flaws(program, cause), running::flaws(program, pair, &witnesses)].concat();
        // A procedure that is only compared must still have a body.
        let is_only_compared = matches!(cause, Cause::ClosureIdentity | Cause::TopLevelBinding)
            && is_a_bare_comparison(program);
        flaws.retain(|&flaw| flaw != Flaw::IdlePart || !is_only_compared);
        let is_long = program.size() > MAX_SIZE;
        Some(flaws.len() + usize::from(is_open) + usize::from(is_long) + oddities(program))
    }

    /// The one outcome of a program that has no flaw, but on which all the models finish alike.
    pub fn agreed_outcome(self, program: &Program) -> Option<Outcome> {
        let pair = [self.taught; 2];
        let is_readable = (MIN_AGREED_SIZE..=MAX_SIZE).contains(&program.size())
            && oddities(program) == 0
            && text::flaws(program, Cause::Redefinition).is_empty();
        let runs = is_readable.then(|| self.runs(program))??;
        let outcome = self.taught.run(program, LIMITS, None).outcome;
        let is_fit = outcome.end == End::Ok
            && runs.iter().all(|run| run.outcome == outcome)
            && !self.depends_on_order(program)
            && !running::compares_procedures(program, self.taught)
            && running::flaws(program, pair, &[(self.taught, &outcome)]).is_empty();
        is_fit.then_some(outcome)
    }

    pub fn compares_procedures(self, program: &Program) -> bool {
        self.models.iter().any(|&model| running::compares_procedures(program, model))
    }

    /// Scheme leaves the order of operands open, so no right answer may rest on it.
    fn depends_on_order(self, program: &Program) -> bool {
        let [a, b] = [OperandOrder::LeftToRight, OperandOrder::RightToLeft].map(|order| {
            let choices = self.taught.choices().with(Choice::OperandOrder, order as usize);
            reference::run(program, choices, LIMITS, None).outcome
        });
        a != b
    }
}

/// Whether it defines each name once and uses it, and its procedures do no more than arithmetic.
fn is_a_bare_comparison(program: &Program) -> bool {
    let is_plain = |definition: &Binding| {
        let (name, init) = (definition.name, &definition.init);
        let calls_a_variable = |node: &Expr| matches!(&node.kind, Kind::Call(parts) if !parts[0].as_var().is_some_and(is_builtin));
        let is_arithmetic = || {
            init.free_names().into_iter().all(is_builtin)
                && init.binders().count() <= 1
                && !init.nodes().any(calls_a_variable)
        };
        program.definitions().filter(|it| it.name == name).count() == 1
            && program.nodes().any(|node| node.as_var() == Some(name))
            && (init.as_var().is_some() || init.as_lambda().is_some() && is_arithmetic())
    };
    program.size() <= 12 && program.definitions().all(is_plain)
}

/// What is legal and may matter, but is padding, or would make a student think that the sheet has a misprint.
fn oddities(program: &Program) -> usize {
    let bound: Vec<Symbol> = program.binders().collect();
    let is_bound_nowhere = |node: &Expr| {
        node.mention().is_some_and(|name| !bound.contains(&name) && !is_builtin(name))
    };
    let mut procedures = bindings(program);
    procedures.retain(|it| it.is_lambda());
    // Two procedures of one name need only say which of them was called.
    let is_rivalled = |lambda: &Expr| {
        let own = procedures.iter().find(|it| std::ptr::eq(&it.init, lambda)).map(|it| it.name);
        bound.iter().filter(|&&name| Some(name) == own).count() > 1
    };
    let is_odd = |node: &Expr| match &node.kind {
        Kind::Call(parts) => is_an_odd_call(parts, &procedures),
        Kind::Let(block) => block.bindings.iter().any(Binding::is_lambda),
        Kind::Lambda(lambda) => {
            let mut defined = lambda.body.iter().filter_map(Form::definition);
            let hides_a_parameter = defined.any(|it| lambda.params.contains(&it.name));
            hides_a_parameter || does_nothing(lambda) && !is_rivalled(node)
        }
        Kind::Literal(datum) => datum.kind == DatumKind::Bool(true),
        _ => false,
    };
    let slots = program.nodes().filter(|node| {
        matches!(&node.kind, Kind::Call(parts) if text::is_empty_slot(parts, &parts[parts.len() - 1]))
    });
    let falses = program.nodes().filter(|node| node.is_literal(&DatumKind::Bool(false)));
    // The digits of several would run together.
    let later_displays =
        program.nodes().filter_map(Expr::as_var).filter(|it| it.as_str() == "display").skip(1);
    let odd = program.nodes().filter(|node| is_bound_nowhere(node) || is_odd(node));
    odd.count() + later_displays.count() + falses.count() - slots.count()
}

fn is_an_odd_call(parts: &[Expr], procedures: &[&Binding]) -> bool {
    let is_a_procedure = |it: &Expr| procedures.iter().any(|own| it.as_var() == Some(own.name));
    match (parts[0].as_var().map(Symbol::as_str), &parts[1..]) {
        (Some("list"), items) => (0..items.len()).any(|at| {
            matches!(items[at].kind, Kind::Literal(_)) || items[..at].contains(&items[at])
        }),
        (Some("vector" | "vector-set!"), operands) if operands.iter().any(is_a_procedure) => true,
        // A vector in itself belongs in the slot that is kept for it.
        (Some("vector-set!"), [vector, index, stored]) => {
            vector == stored && *index == Expr::int(0)
        }
        _ => false,
    }
}

/// Whether it gives a constant or its argument, or only passes the call on.
fn does_nothing(lambda: &Lambda) -> bool {
    let [Form::Expr(only)] = &lambda.body[..] else {
        return lambda.body.last().is_some_and(|last| matches!(last.expr().kind, Kind::Literal(_)));
    };
    let is_parameter =
        |expr: &Expr| expr.as_var().is_some_and(|name| lambda.params.contains(&name));
    match &only.kind {
        Kind::Literal(_) => true,
        Kind::Call(parts) => {
            parts[0].as_var().is_some_and(|it| !is_builtin(it))
                && parts[1..].iter().all(is_parameter)
                && parts.len() == lambda.params.len() + 1
        }
        _ => is_parameter(only),
    }
}

/// The program without each item in turn of the list that it asks for.
pub fn with_shorter_lists(program: &Program) -> Vec<Program> {
    fn items(mut expr: &mut Expr) -> Option<&mut Vec<Expr>> {
        while let Kind::Let(_) | Kind::Letrec(..) = expr.kind {
            expr = expr.children_mut().last()?;
        }
        let Kind::Call(parts) = &mut expr.kind else { return None };
        (parts[0].as_var()?.as_str() == "list").then_some(parts)
    }
    let without = |position: usize| {
        let mut shorter = program.clone();
        let parts = items(shorter.forms.last_mut()?.expr_mut()).filter(|it| position < it.len())?;
        parts.remove(position);
        Some(shorter)
    };
    (1..).map_while(without).collect()
}

/// Whether the text alone is within reach of being fit.
pub fn is_promising(program: &Program) -> bool {
    oddities(program) == 0
}

/// With fitting names, and with numbers that the seed picks.
pub fn polished(program: &Program, seed: u64) -> Program {
    let mut random = SeededRandom(seed);
    let mut numbers = NUMBERS[random.below(NUMBERS.len())];
    random.shuffle(&mut numbers[..5]);
    polish::with_fitting_names(&polish::with_distinct_numbers(program, &numbers))
}
