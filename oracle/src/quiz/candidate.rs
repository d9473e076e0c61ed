//! A program that might be set, and how it is shrunk until it is fit to be.

use evaldiff_models::builtins::BuiltinScope;
use evaldiff_models::{End, Run};
use evaldiff_syntax::{Program, Symbol};
use smallvec::SmallVec;

use crate::shrink::Shrinker;
use crate::teach::question::{self, Audience};

/// A model's refusal of a form is not an answer that anyone would give, so it separates only as a last resort.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusals {
    Ignore,
    Count,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reply {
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
    /// One for each model.
    replies: SmallVec<[Reply; 16]>,
}

impl Candidate {
    /// `None` unless some models part on it.
    pub fn new(program: Program, runs: &[Run]) -> Option<Candidate> {
        let reply = |run: &Run| match run.outcome.end {
            End::Ok => Reply::Finishes(
                runs.iter().take_while(|it| it.outcome != run.outcome).count() as u16,
            ),
            End::Unsupported => Reply::Refuses,
            _ => Reply::Fails,
        };
        let replies: SmallVec<[Reply; 16]> = runs.iter().map(reply).collect();
        let is_telling = replies.iter().any(|it| matches!(it, Reply::Finishes(_)))
            && replies.iter().any(|it| *it != replies[0]);
        is_telling.then(|| Candidate { size: program.size(), program, replies })
    }

    pub fn separates(&self, pair: [usize; 2], refusals: Refusals) -> bool {
        match pair.map(|at| self.replies[at]) {
            [Reply::Refuses, other] | [other, Reply::Refuses] => {
                refusals == Refusals::Count && matches!(other, Reply::Finishes(_))
            }
            [a, b] => a != b,
        }
    }

    pub fn is_refused(&self) -> bool {
        self.replies.contains(&Reply::Refuses)
    }

    pub fn tells_the_same_as(&self, other: &Candidate) -> bool {
        self.replies == other.replies
    }

    /// Equal for programs that differ only in their names, their numbers and the order of their parts.
    pub fn shape(&self) -> Vec<u8> {
        let mut anonymous = self.program.clone();
        anonymous
            .rename(|name| if BuiltinScope::is_builtin(name) { name } else { Symbol::new("_") });
        let mut letters: Vec<u8> = anonymous.to_string().into_bytes();
        letters.retain(|letter| !letter.is_ascii_digit());
        letters.sort_unstable();
        letters
    }

    /// Shrinks while `worth` does not fall and no flaws are added, and gives each fit program on the way.
    pub fn refined(
        &self,
        audience: Audience<'_>,
        seed: u64,
        worth: impl Fn(&Candidate) -> f64,
    ) -> Vec<Candidate> {
        let (mut found, mut best, mut fewest) = (Vec::new(), 0.0, usize::MAX);
        let mut is_no_worse = |program: &Program| {
            let judge = |program: Program| {
                let runs = audience.runs(&program)?;
                let candidate = Candidate::new(program, &runs)?;
                let value = worth(&candidate);
                (value >= best && value > 0.0).then_some((candidate, runs, value))
            };
            // Two equal numbers can hide a difference, so it is the polished program that is judged.
            let Some((candidate, runs, value)) = judge(question::polished(program, seed)) else {
                return false;
            };
            let Some(flaws) = audience.flaws(&candidate.program, &runs).filter(|&it| it <= fewest)
            else {
                return false;
            };
            // A program with flaws cannot be set, so it may give up some worth to lose them.
            (best, fewest) = (if flaws == 0 { value } else { best.max(0.8 * value) }, flaws);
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
