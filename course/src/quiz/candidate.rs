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
    answers: SmallVec<[ModelAnswer; 16]>,
}

fn answers_in(runs: &[Run]) -> SmallVec<[ModelAnswer; 16]> {
    let first_like = |run: &Run| runs.iter().take_while(|it| it.outcome != run.outcome).count();
    let answer = |run: &Run| match run.outcome.end {
        End::Ok => ModelAnswer::Finishes(first_like(run) as u16),
        End::Unsupported => ModelAnswer::Refuses,
        _ => ModelAnswer::Fails,
    };
    runs.iter().map(answer).collect()
}

fn is_arithmetic(node: &Expr) -> bool {
    matches!(node.kind, Kind::Literal(_) | Kind::Var(_))
        || node.as_named_call().is_some_and(|(name, _)| ["+", "-", "*"].contains(&name.as_str()))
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
    /// `None` unless one cause alone separates some models on it.
    pub fn new(program: Program, runs: &[Run], quiz: QuizModels<'_>) -> Option<Candidate> {
        let answers = answers_in(runs);
        let is_telling = answers.iter().any(|it| matches!(it, ModelAnswer::Finishes(_)))
            && answers.iter().any(|it| *it != answers[0]);
        let lesson = is_telling.then(|| quiz.lesson(&program, runs))??;
        let structure = program.nodes().filter(|node| !is_arithmetic(node)).count();
        let right = match quiz.models.iter().position(|&it| it == quiz.taught) {
            Some(taught) => AnswerKey::of(&runs[taught].outcome),
            None => AnswerKey::of(&quiz.taught.run(&program, LIMITS, None).outcome),
        };
        Some(Candidate { size: program.size(), structure, program, lesson, right, answers })
    }

    pub fn separates(&self, pair: [usize; 2], strictness: Strictness) -> bool {
        match pair.map(|at| self.answers[at]) {
            [ModelAnswer::Refuses, other] | [other, ModelAnswer::Refuses] => {
                strictness == Strictness::Lenient && matches!(other, ModelAnswer::Finishes(_))
            }
            [a, b] => a != b,
        }
    }

    /// Whether some model refuses it, or most fail on it.
    pub fn is_awkward(&self) -> bool {
        let failures = self.answers.iter().filter(|&&it| it == ModelAnswer::Fails).count();
        self.answers.contains(&ModelAnswer::Refuses) || 2 * failures > self.answers.len()
    }

    pub fn tells_the_same_as(&self, other: &Candidate) -> bool {
        self.answers == other.answers
    }

    /// How many items of the list that it asks for tell no more models apart than the others do.
    fn padding(&self, quiz: QuizModels<'_>) -> usize {
        let shorter = question::with_shorter_lists(&self.program);
        let runs = shorter.iter().filter_map(|it| quiz.runs(it));
        runs.filter(|runs| answers_in(runs) == self.answers).count()
    }

    /// Shrinks while `worth` does not fall and no flaws are added, and gives each fit program on the way.
    pub fn refined(
        &self,
        quiz: QuizModels<'_>,
        seed: u64,
        worth: impl Fn(&Self) -> f64,
    ) -> Vec<Self> {
        let (mut found, mut best, mut fewest) = (Vec::new(), 0.0_f64, usize::MAX);
        // Gives `None` for a program that is worse than one before it.
        let mut try_program = |program: &Program| {
            // Two equal numbers can hide a difference, so it is the polished program that is judged.
            let program = question::polished(program, seed);
            let runs = quiz.runs(&program)?;
            let candidate = Candidate::new(program, &runs, quiz)?;
            let value = Some(worth(&candidate)).filter(|&it| it >= best && it > 0.0)?;
            let flaws = quiz.flaws(&candidate.program, &runs, candidate.lesson)?;
            let flaws = Some(flaws + candidate.padding(quiz)).filter(|&it| it <= fewest)?;
            // A program with flaws cannot be set, so it may give up some worth to lose them.
            (best, fewest) = (if flaws == 0 { value } else { best.max(0.7 * value) }, flaws);
            found.extend((flaws == 0).then_some(candidate));
            Some(())
        };
        if try_program(&self.program).is_none() {
            return Vec::new();
        }
        let mut shrinker = Shrinker::new(self.program.clone());
        while let Some(smaller) = shrinker.propose() {
            let swept = question::without_unused_definitions(&smaller);
            if question::is_promising(&swept) && try_program(&swept).is_some() {
                shrinker.accept(swept);
            }
        }
        found
    }
}
