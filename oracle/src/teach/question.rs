//! What makes a program fit for a quiz, where it is put to many models at once.

use evaldiff_models::builtins::BuiltinScope;
use evaldiff_models::{End, Outcome, Run};
use evaldiff_syntax::{Expr, Form, Kind, Program};

use super::{LIMITS, polish, running, text};
use crate::choices::{Choice, OperandOrder};
use crate::classroom::Dice;
use crate::{Cause, Model, Severity, Verify, compare, reference};

/// No two of one row sum to a third of it.
const NUMBERS: [[i64; 8]; 3] = [
    [10, 25, 4, 7, 100, 60, 2, 300],
    [20, 5, 3, 12, 50, 1, 200, 90],
    [30, 8, 6, 1, 40, 15, 500, 100],
];

/// The models of a quiz, in table order, and what its questions must be about.
#[derive(Clone, Copy)]
pub struct Audience<'m> {
    pub models: &'m [Model],
    pub taught: Model,
    pub topic: Option<Cause>,
}

/// A cause, and two models that it alone parts.
#[derive(Clone, Copy)]
pub struct Lesson {
    pub cause: Cause,
    pub pair: [Model; 2],
}

/// Of the pairs that part, this many are tried for a lesson.
const MAX_PAIRS: usize = 12;

impl Audience<'_> {
    /// One for each model, unless some answer is none that a student could give.
    pub fn runs(self, program: &Program) -> Option<Vec<Run>> {
        let run = |model: &Model| {
            let run = model.run(program, LIMITS, None);
            (running::flaw_of_answer(&run).is_none() && !running::is_a_blunder(&run)).then_some(run)
        };
        let taught = run(&self.taught)?.outcome;
        let says_something = taught.end != End::Ok || !taught.values.is_empty();
        (taught.end != End::Unsupported && says_something).then_some(())?;
        self.models.iter().map(run).collect()
    }

    /// From the closest pair that has one, and before all from a pair that has the taught model in it.
    pub fn lesson(self, program: &Program, runs: &[Run]) -> Option<Lesson> {
        let all = (0..runs.len()).flat_map(|a| (a + 1..runs.len()).map(move |b| [a, b]));
        let parts = |&[a, b]: &[usize; 2]| {
            Severity::of(&runs[a].outcome, &runs[b].outcome)
                .is_some_and(|it| it != Severity::ErrorKind)
        };
        let mut pairs: Vec<[usize; 2]> = all.filter(parts).collect();
        let models = |pair: [usize; 2]| pair.map(|at| self.models[at]);
        pairs.retain(|&pair| {
            let [a, b] = models(pair).map(Model::choices);
            self.topic.is_none_or(|topic| a.differences(b).contains(topic.choice()))
        });
        pairs.sort_by_key(|&pair| {
            let ([a, b], ends) = (models(pair), pair.map(|at| runs[at].outcome.end));
            let has_no_belief = !(a.choices().has_a_belief() || b.choices().has_a_belief());
            (
                ends.contains(&End::Unsupported),
                a != self.taught && b != self.taught,
                has_no_belief,
                ends != [End::Ok; 2],
                a.distance_from(b),
            )
        });
        pairs.into_iter().take(MAX_PAIRS).map(models).find_map(|pair| {
            let comparison = compare(program, &pair, LIMITS, Verify::OnDivergence);
            let [only] = comparison.splits.first()?.reasons[..] else { return None };
            let is_wanted = self.topic.is_none_or(|topic| topic == only.cause);
            is_wanted.then_some(Lesson { cause: only.cause, pair })
        })
    }

    /// How many flaws it has, or `None` if it lacks an essential.
    pub fn flaws(self, program: &Program, runs: &[Run]) -> Option<usize> {
        let Lesson { cause, pair } = self.lesson(program, runs)?;
        let outcomes = running::essentials(program, cause, pair).ok()?;
        let others: Vec<(Model, &Outcome)> =
            self.models.iter().copied().zip(runs.iter().map(|it| &it.outcome)).collect();
        let is_open = cause != Cause::OperandOrder && self.depends_on_order(program);
        let flaws = text::flaws(program, cause).len()
            + running::flaws(program, pair, &outcomes, &others).len();
        Some(flaws + usize::from(is_open) + oddities(program))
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

/// What is legal and may matter, but would make a student think that the sheet has a misprint.
fn oddities(program: &Program) -> usize {
    let bound: Vec<_> = program.binders().collect();
    let is_bound_nowhere = |node: &&Expr| {
        node.mention().is_some_and(|name| !bound.contains(&name) && !BuiltinScope::is_builtin(name))
    };
    let is_odd = |node: &&Expr| match &node.kind {
        Kind::Call(parts) if parts[0].as_var().is_some_and(|it| it.as_str() == "list") => {
            (1..parts.len()).any(|at| {
                matches!(parts[at].kind, Kind::Literal(_)) || parts[..at].contains(&parts[at])
            })
        }
        Kind::Lambda(lambda) => lambda
            .body
            .iter()
            .filter_map(Form::definition)
            .any(|it| lambda.params.contains(&it.name)),
        _ => false,
    };
    program.nodes().filter(|node| is_bound_nowhere(node) || is_odd(node)).count()
}

/// Whether the text alone is within reach of being fit.
pub fn is_promising(program: &Program) -> bool {
    oddities(program) == 0
}

pub fn without_unused_definitions(program: &Program) -> Program {
    polish::without_unused_definitions(program)
}

/// With fitting names, and with numbers that the seed picks.
pub fn polished(program: &Program, seed: u64) -> Program {
    let mut dice = Dice(seed);
    let mut numbers = NUMBERS[dice.below(NUMBERS.len())];
    dice.shuffle(&mut numbers[..5]);
    polish::with_fitting_names(&polish::with_distinct_numbers(program, &numbers))
}

pub fn compares_procedures(program: &Program, models: &[Model]) -> bool {
    models.iter().any(|&model| running::compares_procedures(program, model))
}
