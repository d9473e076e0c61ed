//! From a hunt's programs to teachable ones.

use std::collections::BTreeMap;

use evaldiff_oracle::{Cause, Model, Severity, WhenToVerify, compare};
use evaldiff_search::shrink::{ProgramSize, Shrinker};
use evaldiff_syntax::{Expr, Form, Kind, Program, Symbol};
use itertools::Itertools;
use rayon::prelude::*;

use super::{LIMITS, polish, running, text};

/// A larger program is slow to shrink, and ends no better.
const MAX_START_SIZE: usize = 60;

/// Of the programs that separate equally close models equally badly, this many are shrunk. The next
/// such kind is tried only if none of them becomes teachable.
const STARTS_PER_KIND: usize = 64;
const MAX_KINDS: usize = 6;

/// Enough for some arithmetic beside what the cause needs.
const BEST_SIZE: usize = 14;

/// A program that has the essentials, to shrink from.
struct StartingProgram<'p> {
    program: &'p Program,
    cause: Cause,
    pair: [Model; 2],
    rank: (usize, Severity, usize),
}

/// For each cause, the teachable programs that shrinking `programs` comes to, best first.
pub fn search(
    programs: &[Program],
    causes: &[Cause],
    models: &[Model],
) -> BTreeMap<Cause, Vec<Program>> {
    let small = programs.par_iter().filter(|program| program.size() <= MAX_START_SIZE);
    // No lesson but a textbook's may ask a class to know continuations.
    let capture = Symbol::new("call/cc");
    let small = small.filter(|program| program.nodes().all(|node| node.as_var() != Some(capture)));
    let mut starts: Vec<_> = small.flat_map_iter(|it| starts_in(it, causes, models)).collect();
    starts.sort_by_key(|start| (start.cause, start.rank));
    let by_cause = starts.chunk_by(|a, b| a.cause == b.cause).collect_vec();
    by_cause.into_par_iter().map(|starts| (starts[0].cause, best_from(starts, models))).collect()
}

fn starts_in<'p>(
    program: &'p Program,
    causes: &[Cause],
    models: &[Model],
) -> Vec<StartingProgram<'p>> {
    let comparison = compare(program, models, LIMITS, WhenToVerify::OnDivergence);
    let start = |&cause: &Cause| {
        let split = comparison.closest_pair(cause, models)?;
        let pair = split.models.map(|position| models[position]);
        running::essentials(program, cause, pair).ok()?;
        let misfit = program.size().abs_diff(2 * BEST_SIZE);
        let rank = (pair[0].teaching_distance(pair[1]), split.severity, misfit);
        Some(StartingProgram { program, cause, pair, rank })
    };
    causes.iter().filter_map(start).collect()
}

fn best_from(starts: &[StartingProgram<'_>], models: &[Model]) -> Vec<Program> {
    let kinds = starts.chunk_by(|a, b| (a.rank.0, a.rank.1) == (b.rank.0, b.rank.1));
    for kind in kinds.take(MAX_KINDS) {
        let tried = kind.par_iter().take(STARTS_PER_KIND);
        let mut found: Vec<Program> = tried.flat_map_iter(|start| improve(start, models)).collect();
        if !found.is_empty() {
            found.sort_by_cached_key(|program| rank(program, kind[0].cause, models));
            found.dedup();
            return found;
        }
    }
    Vec::new()
}

/// Shrinks while no flaws are added, and keeps each teachable program on the way.
fn improve(start: &StartingProgram<'_>, models: &[Model]) -> Vec<Program> {
    let StartingProgram { program, cause, pair, .. } = *start;
    let mut found = Vec::new();
    let mut fewest = usize::MAX;
    let mut is_no_worse = |candidate: &Program| {
        if running::essentials(candidate, cause, pair).is_err() {
            return false;
        }
        let polished = polish::with_distinct_numbers(candidate, &polish::NUMBERS);
        let count = count_flaws(&polished, cause, pair).filter(|&count| count <= fewest);
        let Some(count) = count else { return false };
        fewest = count;
        if count == 0 {
            let named = polish::with_fitting_names(&polished);
            if super::flaws(&named, cause, models).is_empty() {
                found.push(named);
            }
        }
        true
    };
    is_no_worse(program);
    let mut shrinker = Shrinker::new(program.clone());
    while let Some(candidate) = shrinker.propose() {
        // An edit that removes a name's last use leaves its definition idle, unless that goes too.
        let swept = polish::without_unused_definitions(&candidate);
        if swept != candidate && is_no_worse(&swept) {
            shrinker.accept(swept);
        } else if is_no_worse(&candidate) {
            shrinker.accept(candidate);
        }
    }
    for candidate in sums_in(shrinker.best()) {
        is_no_worse(&candidate);
    }
    found
}

/// The program with something added to one leaf. Shrinking leaves values that nothing depends on,
/// as in `(define x 0) (set! x 1) x`, and a sum can make them matter.
fn sums_in(program: &Program) -> Vec<Program> {
    let terms: Vec<Expr> = program.binders().map(Expr::var).chain([Expr::int(0)]).collect();
    let mut grown = Vec::new();
    for (position, leaf) in polish::leaves(program).enumerate() {
        for term in terms.iter().filter(|&term| term != leaf) {
            let sum = Expr::call(Expr::var(Symbol::new("+")), [term.clone(), leaf.clone()]);
            grown.push(polish::with_leaf(program, position, &sum));
        }
    }
    grown
}

fn count_flaws(program: &Program, cause: Cause, pair: [Model; 2]) -> Option<usize> {
    let [a, b] = running::essentials(program, cause, pair).ok()?;
    let when_run = running::flaws(program, pair, &[(pair[0], &a), (pair[1], &b)]);
    Some(text::flaws(program, cause).len() + when_run.len())
}

/// Closer models come first, then worse differences, then programs that read more like a textbook's.
fn rank(program: &Program, cause: Cause, models: &[Model]) -> impl Ord + use<> {
    let comparison = compare(program, models, LIMITS, WhenToVerify::OnDivergence);
    let pair = comparison.closest_pair(cause, models).map(|split| {
        (models[split.models[0]].teaching_distance(models[split.models[1]]), split.severity)
    });
    let is_intricate = |kind: &Kind| match kind {
        Kind::Call(parts) => {
            let is_nested = |part: &Expr| match &part.kind {
                Kind::Call(inner) => inner[0] == parts[0],
                _ => part.as_lambda().is_some(),
            };
            parts[0].as_var().is_none() || parts.iter().any(is_nested)
        }
        Kind::Let(_) | Kind::Letrec(..) => true,
        Kind::Lambda(lambda) => only_passes_on(&lambda.params, &lambda.body),
        _ => false,
    };
    let intricacies = program.nodes().filter(|node| is_intricate(&node.kind)).count();
    let names = program.binders().count();
    let steps = comparison.runs.iter().map(|run| run.steps as usize).max().unwrap_or(0);
    let effort = 6 * intricacies + 4 * names + steps + program.size().abs_diff(BEST_SIZE);
    (pair, effort, ProgramSize::of(program))
}

/// Whether a procedure does nothing but give back its argument, or call another with its own.
fn only_passes_on(params: &[Symbol], body: &[Form]) -> bool {
    let is_parameter = |expr: &Expr| expr.as_var().is_some_and(|name| params.contains(&name));
    match body {
        [Form::Expr(Expr { kind: Kind::Call(parts), .. })] => parts[1..].iter().all(is_parameter),
        [Form::Expr(only)] => is_parameter(only),
        _ => false,
    }
}
