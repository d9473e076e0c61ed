//! Choosing a sheet's questions, so that each pair of models diverges on enough of them.

use std::ops::Range;

use evaldiff_oracle::{Cause, pairs};
use evaldiff_runtime::SeededRandom;
use evaldiff_search::classroom;
use rayon::prelude::*;

use super::QuizRequest;
use super::balance::{ChosenQuestion, most_alike};
use super::candidate::{Candidate, shape_of};
use crate::teach::question::{self, QuizModels, Strictness};

/// How many programs are generated, and how large each may be before it is shrunk.
const POOL: u64 = 60_000;
const MAX_SIZE: usize = 60;

/// For each question, this many programs are shrunk at a time, until one is fit or this many rounds have passed.
const STARTS: usize = 24;
const MAX_ROUNDS: usize = 8;

/// Roughly how often a student is taken for another, by the number of questions on which their models diverge.
/// With three, one slip no longer misleads.
const CONFUSION: [f64; 7] = [1.0, 0.4, 0.2, 0.04, 0.015, 0.005, 0.002];

/// A question is worth what it tells, divided by a multiple of this plus how far it is from the size that is wanted.
const SIZE_TOLERANCE: f64 = 5.0;

/// Each question aims for one of these sizes. If all aimed for the least, all sheets would be alike.
const SIZES: Range<usize> = 12..24;

struct SheetBuilder<'m> {
    quiz: QuizModels<'m>,
    /// Without one, the aim is only that each pair diverges somewhere.
    length: Option<usize>,
    chosen: Vec<FitQuestion>,
    /// The sheet's questions on other topics, and their shapes.
    earlier: &'m [ChosenQuestion],
    earlier_shapes: Vec<Vec<u8>>,
    /// On how many questions of the whole sheet one answer may be right.
    most_alike: Option<usize>,
    random: SeededRandom,
    /// What the next question aims for.
    size: usize,
}

/// A candidate without flaws, and what could make it clash with another on the sheet.
#[derive(Clone)]
struct FitQuestion {
    candidate: Candidate,
    shape: Vec<u8>,
    compares_procedures: bool,
}

impl FitQuestion {
    fn new(candidate: Candidate, quiz: QuizModels<'_>) -> FitQuestion {
        let compares_procedures = quiz.compares_procedures(&candidate.program);
        FitQuestion { shape: shape_of(&candidate.program), compares_procedures, candidate }
    }
}

/// What one more question would be worth to a sheet.
struct SheetNeeds<'s> {
    sheet: &'s SheetBuilder<'s>,
    /// What it is worth to separate each pair once more.
    pairs: Vec<([usize; 2], f64)>,
    /// What a second question on one cause is held against. With few models there is room to care.
    repeat_cost: f64,
    size_tolerance: f64,
}

impl SheetNeeds<'_> {
    fn worth(&self, candidate: &Candidate) -> f64 {
        let SheetNeeds { sheet, repeat_cost, size_tolerance, .. } = *self;
        let SheetBuilder { quiz, length, chosen, size, .. } = sheet;
        let alike = chosen.iter().filter(|it| it.candidate.right == candidate.right).count()
            + sheet.earlier.iter().filter(|it| it.right == candidate.right).count();
        if sheet.most_alike.is_some_and(|most| alike >= most) {
            return 0.0;
        }
        let separated =
            self.pairs.iter().filter(|(pair, _)| candidate.separates(*pair, quiz.strictness));
        let gain: f64 = separated.map(|(_, gain)| gain).sum();
        let repetition = |FitQuestion { candidate: other, .. }: &FitQuestion| {
            let is_same_cause = other.lesson.cause == candidate.lesson.cause;
            match (other.tells_the_same_as(candidate), is_same_cause) {
                (true, true) if other.structure == candidate.structure => 0.5 + 40.0 * repeat_cost,
                (true, true) => 0.5 + 4.0 * repeat_cost,
                (true, false) => 0.5,
                (false, true) => repeat_cost,
                (false, false) => 0.0,
            }
        };
        let misfit = candidate.size.abs_diff(*size) as f64;
        let burden = match length {
            Some(_) => {
                (misfit + size_tolerance) * (1.0 + chosen.iter().map(repetition).sum::<f64>())
            }
            // A right answer that is repeated would need more programs to be mixed in.
            None => (misfit + 30.0 * SIZE_TOLERANCE) * (1 + alike) as f64,
        };
        // Whether two procedures are `eq?` is seldom what a course is about.
        let gain =
            if candidate.lesson.cause == Cause::ClosureIdentity { gain / 20.0 } else { gain };
        gain / if candidate.is_awkward() { 1.5 * burden } else { burden }
    }
}

impl SheetBuilder<'_> {
    fn needs(&self) -> SheetNeeds<'_> {
        let confusion = |divergences: usize| match self.length {
            None => f64::from(divergences == 0),
            Some(_) => CONFUSION.get(divergences).copied().unwrap_or(0.01 / divergences as f64),
        };
        let gain = |pair: [usize; 2]| {
            let separates = |it: &&FitQuestion| it.candidate.separates(pair, self.quiz.strictness);
            let divergences = self.chosen.iter().filter(separates).count();
            // Most students hold the taught model, and every belief is near it.
            let is_of_taught = self.length.is_some()
                && pair.iter().any(|&at| self.quiz.models[at] == self.quiz.taught);
            let weight = if is_of_taught { 6.0 } else { 1.0 };
            (pair, (confusion(divergences) - confusion(divergences + 1)) * weight)
        };
        SheetNeeds {
            sheet: self,
            size_tolerance: self.size_tolerance(),
            repeat_cost: 2.0 * (4.0 / self.quiz.models.len() as f64).powi(4),
            pairs: pairs(self.quiz.models.len()).map(gain).filter(|it| it.1 > 0.0).collect(),
        }
    }

    /// A sheet that is long enough to be sure of each student may have harder questions to that end.
    fn size_tolerance(&self) -> f64 {
        let models = self.quiz.models.len();
        let can_be_sure = self.length.is_some_and(|length| 4 * length >= 3 * models);
        SIZE_TOLERANCE * if can_be_sure { models.max(4) as f64 } else { 4.0 }
    }

    fn admits(&self, entry: &FitQuestion) -> bool {
        let clashes = |other: &FitQuestion| {
            other.shape == entry.shape || other.compares_procedures && entry.compares_procedures
        };
        !self.chosen.iter().any(clashes) && !self.earlier_shapes.contains(&entry.shape)
    }

    fn best_of<'e>(&self, fit: &'e [FitQuestion]) -> Option<&'e FitQuestion> {
        let needs = self.needs();
        let valued =
            fit.iter().filter(|it| self.admits(it)).map(|it| (needs.worth(&it.candidate), it));
        valued.filter(|(worth, _)| *worth > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// Adds the best question while there is one, after giving `supply` the chance to add to those that are fit.
    fn fill(&mut self, mut supply: impl FnMut(&Self, &mut Vec<FitQuestion>)) {
        let fit = &mut Vec::new();
        while self.length != Some(self.chosen.len()) {
            self.size = SIZES.start + self.random.below(SIZES.len());
            supply(self, fit);
            match self.best_of(fit) {
                Some(best) => self.chosen.push(best.clone()),
                None if self.quiz.strictness == Strictness::Strict => {
                    self.reconsider(fit, &mut supply);
                    self.quiz.strictness = Strictness::Lenient;
                }
                None => return,
            }
        }
        self.reconsider(fit, &mut supply);
    }

    /// The first questions were chosen before the later ones were known. Each now gives way to a better one, or goes if it is needless.
    fn reconsider(
        &mut self,
        fit: &mut Vec<FitQuestion>,
        supply: &mut impl FnMut(&Self, &mut Vec<FitQuestion>),
    ) {
        for turn in 0..3 * self.chosen.len() {
            self.size = self.chosen.remove(0).candidate.size.clamp(SIZES.start, SIZES.end);
            if self.length.is_some() && turn <= 2 * self.chosen.len() {
                supply(self, fit);
            }
            self.chosen.extend(self.best_of(fit).cloned());
        }
    }
}

/// At most `length` questions on one topic, or on any, to follow the `earlier` ones.
pub(super) fn generated(
    request: &QuizRequest,
    topic: Option<Cause>,
    length: Option<usize>,
    earlier: &[ChosenQuestion],
) -> Vec<ChosenQuestion> {
    let (quiz, seed) = (request.quiz_models(topic), request.seed);
    let start = |index: u64| {
        let program = question::without_unused_definitions(&classroom::from_seed(seed, index));
        let runs = (program.size() <= MAX_SIZE && question::is_promising(&program))
            .then(|| quiz.runs(&program))??;
        Some((index, Candidate::new(program, &runs, quiz)?))
    };
    let mut pool: Vec<(u64, Candidate)> = (0..POOL).into_par_iter().filter_map(start).collect();
    let random = SeededRandom(seed);
    let mut sheet = SheetBuilder {
        quiz,
        length,
        chosen: Vec::new(),
        earlier,
        earlier_shapes: earlier.iter().map(|it| shape_of(&it.program)).collect(),
        most_alike: request.questions.map(most_alike),
        random,
        size: SIZES.start,
    };
    sheet.fill(|sheet, fit| {
        let needs = sheet.needs();
        let mut ranked: Vec<_> = pool.par_drain(..).map(|it| (needs.worth(&it.1), it)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        for _ in 0..MAX_ROUNDS {
            let useless = ranked.partition_point(|it| it.0 == 0.0);
            let starts = ranked.split_off(ranked.len().saturating_sub(STARTS).max(useless));
            let refine = |(_, (index, start)): &(f64, (u64, Candidate))| {
                let seed = seed.wrapping_add(*index);
                start.refined(sheet.quiz, seed, |it| needs.worth(it))
            };
            let refined = starts.par_iter().flat_map_iter(refine);
            fit.par_extend(refined.map(|it| FitQuestion::new(it, quiz)));
            let (found, hoped_for) = (sheet.best_of(fit), ranked.last().map_or(0.0, |it| it.0));
            let is_good = found.is_some_and(|it| needs.worth(&it.candidate) >= 0.9 * hoped_for);
            if starts.is_empty() || is_good {
                break;
            }
        }
        pool.extend(ranked.into_iter().map(|it| it.1));
    });
    let chosen = |FitQuestion { candidate: Candidate { program, lesson, right, .. }, .. }| {
        ChosenQuestion { program, cause: Some(lesson.cause), right }
    };
    sheet.chosen.into_iter().map(chosen).collect()
}
