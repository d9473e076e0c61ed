//! A program that might be set, and how it is shrunk until it is fit to be.

use evaldiff_runtime::builtins::is_builtin;
use evaldiff_runtime::{End, Run};
use evaldiff_search::shrink::Shrinker;
use evaldiff_syntax::{Expr, Kind, Program, Symbol};
use smallvec::SmallVec;

use super::balance::AnswerKey;
use crate::teach::LIMITS;
use crate::teach::question::{self, CauseAndPair, QuizModels, Strictness};

#[derive(Clone, Copy, PartialEq, Eq)]
enum ModelAnswer {
    /// With the position of the first model that has this outcome.
    Finishes(u16),
    /// Students do not agree on kinds of error, or on their places, so all are one.
    Fails,
    Refuses,
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub program: Program,
    pub size: usize,
    /// How many of its parts are more than names, numbers and arithmetic.
    pub structure: usize,
    pub lesson: CauseAndPair,
    /// The taught model's answer.
    pub right: AnswerKey,
    /// One for each model.
    replies: SmallVec<[ModelAnswer; 16]>,
}

fn replies_in(runs: &[Run]) -> SmallVec<[ModelAnswer; 16]> {
    let reply = |run: &Run| match run.outcome.end {
        End::Ok => ModelAnswer::Finishes(
            runs.iter().take_while(|it| it.outcome != run.outcome).count() as u16,
        ),
        End::Unsupported => ModelAnswer::Refuses,
        _ => ModelAnswer::Fails,
    };
    runs.iter().map(reply).collect()
}

fn is_arithmetic(node: &Expr) -> bool {
    match &node.kind {
        Kind::Call(parts) => {
            parts[0].as_var().is_some_and(|it| ["+", "-", "*"].contains(&it.as_str()))
        }
        kind => matches!(kind, Kind::Literal(_)) || node.as_var().is_some(),
    }
}

/// Equal for programs that differ only in their names, their numbers and the order of their parts.
pub(super) fn shape_of(program: &Program) -> Vec<u8> {
    let mut anonymous = program.clone();
    anonymous.rename(|name| if is_builtin(name) { name } else { Symbol::new("_") });
    let mut letters: Vec<u8> = anonymous.to_string().into_bytes();
    letters.retain(|&letter| !letter.is_ascii_digit() && letter != b'_');
    letters.sort_unstable();
    letters
}

impl Candidate {
    /// `None` unless one cause alone parts some models on it.
    pub fn new(program: Program, runs: &[Run], audience: QuizModels<'_>) -> Option<Candidate> {
        let replies = replies_in(runs);
        let is_telling = replies.iter().any(|it| matches!(it, ModelAnswer::Finishes(_)))
            && replies.iter().any(|it| *it != replies[0]);
        let lesson = is_telling.then(|| audience.lesson(&program, runs))??;
        let structure = program.nodes().filter(|node| !is_arithmetic(node)).count();
        let right = match audience.models.iter().position(|&it| it == audience.taught) {
            Some(taught) => AnswerKey::of(&runs[taught].outcome),
            None => AnswerKey::of(&audience.taught.run(&program, LIMITS, None).outcome),
        };
        Some(Candidate { size: program.size(), structure, program, lesson, right, replies })
    }

    pub fn separates(&self, pair: [usize; 2], demand: Strictness) -> bool {
        match pair.map(|at| self.replies[at]) {
            [ModelAnswer::Refuses, other] | [other, ModelAnswer::Refuses] => {
                demand == Strictness::Lenient && matches!(other, ModelAnswer::Finishes(_))
            }
            [a, b] => a != b,
        }
    }

    /// Whether some model refuses it, or most fail on it.
    pub fn is_ungainly(&self) -> bool {
        let failures = self.replies.iter().filter(|&&it| it == ModelAnswer::Fails).count();
        self.replies.contains(&ModelAnswer::Refuses) || 2 * failures > self.replies.len()
    }

    pub fn tells_the_same_as(&self, other: &Candidate) -> bool {
        self.replies == other.replies
    }

    /// How many items of the list that it asks for tell no more models apart than the others do.
    fn padding(&self, audience: QuizModels<'_>) -> usize {
        let tells_as_much = |shorter: Program| {
            let runs = audience.runs(&shorter);
            runs.is_some_and(|runs| replies_in(&runs) == self.replies)
        };
        question::with_shorter_lists(&self.program)
            .into_iter()
            .map(tells_as_much)
            .filter(|&it| it)
            .count()
    }

    /// Shrinks while `worth` does not fall and no flaws are added, and gives each fit program on the way.
    pub fn refined(
        &self,
        (audience, demand): (QuizModels<'_>, Strictness),
        seed: u64,
        worth: impl Fn(&Candidate) -> f64,
    ) -> Vec<Candidate> {
        let (mut found, mut best, mut fewest) = (Vec::new(), 0.0, usize::MAX);
        let mut is_no_worse = |program: &Program| {
            let judge = |program: Program| {
                let runs = audience.runs(&program)?;
                let candidate = Candidate::new(program, &runs, audience)?;
                let value = worth(&candidate);
                (value >= best && value > 0.0).then_some((candidate, runs, value))
            };
            // Two equal numbers can hide a difference, so it is the polished program that is judged.
            let Some((candidate, runs, value)) = judge(question::polished(program, seed)) else {
                return false;
            };
            let Some(flaws) = audience
                .flaws(&candidate.program, &runs, candidate.lesson, demand)
                .map(|it| it + candidate.padding(audience))
                .filter(|&it| it <= fewest)
            else {
                return false;
            };
            // A program with flaws cannot be set, so it may give up some worth to lose them.
            (best, fewest) = (if flaws == 0 { value } else { best.max(0.7 * value) }, flaws);
            found.extend((flaws == 0).then_some(candidate));
            true
        };
        if !is_no_worse(&self.program) {
            return Vec::new();
        }
        let mut shrinker = Shrinker::new(self.program.clone());
        while let Some(smaller) = shrinker.propose() {
            let swept = question::without_unused_definitions(&smaller);
            if question::is_promising(&swept) && is_no_worse(&swept) {
                shrinker.accept(swept);
            }
        }
        found
    }
}
