//! The fewest short programs that tell some models apart.

use evaldiff_models::builtins::{BuiltinScope, split_mix};
use evaldiff_models::{End, Limits, Outcome};
use evaldiff_syntax::{Expr, Form, Program};
use rayon::prelude::*;

use crate::shrink::{Measure, shrink};
use crate::{Model, generate};

/// How many generated programs a quiz is chosen from, and how large each may be before shrinking.
const POOL: u64 = 40_000;
const MAX_SIZE: usize = 45;

/// How many of the best candidates are shrunk for each question.
const FINALISTS: usize = 4;

pub struct Quiz {
    pub questions: Vec<Question>,
    /// The pairs of models, by position, that no question separates.
    pub inseparable: Vec<[usize; 2]>,
}

pub struct Question {
    pub program: Program,
    /// One for each model.
    pub outcomes: Vec<Outcome>,
}

/// A question is fair if no model runs out of steps, some model finishes, it ends in an expression,
/// and every name in it is bound somewhere.
fn ask(program: &Program, models: &[Model]) -> Option<Vec<Outcome>> {
    let is_defined = |name| {
        program.definitions().any(|binding| binding.name == name) || BuiltinScope::is_builtin(name)
    };
    if !matches!(program.forms.last(), Some(Form::Expr(_)))
        || !program.forms.iter().flat_map(|form| form.expr().free_names()).all(is_defined)
    {
        return None;
    }
    let outcomes: Vec<Outcome> =
        models.iter().map(|model| model.run(program, Limits::HUNT, None).outcome).collect();
    let has_an_answer =
        outcomes.iter().any(|outcome| outcome.end == End::Ok && !outcome.values.is_empty());
    (has_an_answer && outcomes.iter().all(|outcome| outcome.end != End::Limit)).then_some(outcomes)
}

/// A student writes "error" without a kind, so two failures are the same answer. And a model's
/// refusal of a form is not an answer that anyone would give, so it separates only as a last resort.
fn separates(outcomes: &[Outcome], [a, b]: [usize; 2], refusals: Refusals) -> bool {
    let ends = [outcomes[a].end, outcomes[b].end];
    outcomes[a] != outcomes[b]
        && ends.contains(&End::Ok)
        && (refusals == Refusals::Count || !ends.contains(&End::Unsupported))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Refusals {
    Ignore,
    Count,
}

/// Chooses greedily, each time the program that separates the most pairs that are still together.
pub fn quiz(models: &[Model], seed: u64) -> Quiz {
    let candidate = |index| {
        let program = generate::from_seed(seed, index, generate::Options::default());
        let outcomes = (program.size() <= MAX_SIZE).then(|| ask(&program, models))??;
        outcomes
            .iter()
            .any(|outcome| *outcome != outcomes[0])
            .then_some(Question { program, outcomes })
    };
    let pool: Vec<Question> = (0..POOL).into_par_iter().filter_map(candidate).collect();
    let mut together: Vec<[usize; 2]> =
        (0..models.len()).flat_map(|a| (a + 1..models.len()).map(move |b| [a, b])).collect();
    let mut questions: Vec<(Question, Refusals)> = Vec::new();
    let all_pairs = together.clone();
    for refusals in [Refusals::Ignore, Refusals::Count] {
        together.retain(|&pair| {
            !questions.iter().any(|(question, _)| separates(&question.outcomes, pair, refusals))
        });
        while let Some(question) = best_question(
            &pool,
            models,
            &together,
            refusals,
            seed.wrapping_mul(64).wrapping_add(questions.len() as u64),
        ) {
            together.retain(|&pair| !separates(&question.outcomes, pair, refusals));
            questions.push((question, refusals));
        }
    }
    // A later question may have made an earlier one needless.
    for position in (0..questions.len()).rev() {
        let (own, refusals) = &questions[position];
        let others = || {
            questions
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != position)
                .map(|(_, (question, _))| question)
        };
        let is_covered = |&pair: &[usize; 2]| {
            !separates(&own.outcomes, pair, *refusals)
                || others().any(|other| separates(&other.outcomes, pair, *refusals))
        };
        if all_pairs.iter().all(is_covered) {
            questions.remove(position);
        }
    }
    Quiz {
        questions: questions.into_iter().map(|(question, _)| question).collect(),
        inseparable: together,
    }
}

fn best_question(
    pool: &[Question],
    models: &[Model],
    together: &[[usize; 2]],
    refusals: Refusals,
    seed: u64,
) -> Option<Question> {
    let separated = |outcomes: &[Outcome]| {
        together
            .iter()
            .copied()
            .filter(|&pair| separates(outcomes, pair, refusals))
            .collect::<Vec<_>>()
    };
    let most = pool
        .iter()
        .map(|question| separated(&question.outcomes).len())
        .max()
        .filter(|&most| most > 0)?;
    let finalists: Vec<&Question> = pool
        .iter()
        .filter(|question| separated(&question.outcomes).len() == most)
        .take(FINALISTS)
        .collect();
    let shorten = |question: &Question| {
        let pairs = separated(&question.outcomes);
        shrink(&question.program, |candidate| {
            ask(candidate, models).is_some_and(|outcomes| separated(&outcomes) == pairs)
        })
    };
    let program = finalists.into_par_iter().map(shorten).min_by_key(Measure::of)?;
    let pairs = separated(&ask(&program, models)?);
    let varied = with_other_numbers(&program, seed);
    let program = if ask(&varied, models).is_some_and(|outcomes| separated(&outcomes) == pairs) {
        varied
    } else {
        program
    };
    Some(Question { outcomes: ask(&program, models)?, program })
}

/// Shrinking leaves only 0, 1 and 2, which make every sheet alike and every answer easy to guess.
fn with_other_numbers(program: &Program, mut seed: u64) -> Program {
    fn visit(expr: &mut Expr, numbers: &[i64; 3]) {
        if let Some(small) = (0..3).find(|&small| *expr == Expr::int(small as i64)) {
            *expr = Expr::int(numbers[small]);
        }
        for child in expr.children_mut() {
            visit(child, numbers);
        }
    }
    let numbers = [2, 12, 32]
        .map(|least| least + (split_mix(&mut seed) % 8) as i64 * if least > 2 { 2 } else { 1 });
    let mut varied = program.clone();
    for form in varied.forms.iter_mut() {
        visit(form.expr_mut(), &numbers);
    }
    varied
}
