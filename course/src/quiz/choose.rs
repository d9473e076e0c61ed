//! Choosing a sheet's questions, so that each pair of models parts on enough of them.

use std::ops::Range;

use evaldiff_oracle::{Cause, pairs};
use evaldiff_runtime::SeededRandom;
use evaldiff_search::classroom;
use rayon::prelude::*;

use super::balance::{ChosenQuestions, most_alike};
use super::candidate::{Candidate, shape_of};
use crate::teach::question::{self, QuizModels, Strictness};

/// How many programs are generated, and how large each may be before it is shrunk.
const POOL: u64 = 60_000;
const MAX_SIZE: usize = 60;

/// For each question, this many programs are shrunk at a time, until one is fit or this many rounds have passed.
const STARTS: usize = 24;
const MAX_ROUNDS: usize = 8;

/// Roughly how often a student is taken for another, by the number of questions on which their models part.
/// With three, one slip no longer misleads.
const CONFUSION: [f64; 7] = [1.0, 0.4, 0.2, 0.04, 0.015, 0.005, 0.002];

/// A question is worth what it tells, divided by a multiple of this plus how far it is from the size that is wanted.
const PATIENCE: f64 = 5.0;

/// Each question aims for one of these sizes. If all aimed for the least, all sheets would be alike.
const SIZES: Range<usize> = 12..24;

struct SheetBuilder<'m> {
    audience: QuizModels<'m>,
    /// Without one, the aim is only that each pair parts somewhere.
    length: Option<usize>,
    demand: Strictness,
    chosen: Vec<Entry>,
    dice: SeededRandom,
    /// What the next question aims for.
    size: usize,
}

#[derive(Clone)]
struct Entry {
    candidate: Candidate,
    shape: Vec<u8>,
    compares_procedures: bool,
}

impl Entry {
    fn new(candidate: Candidate, audience: QuizModels<'_>) -> Entry {
        let compares_procedures =
            question::compares_procedures(&candidate.program, audience.models);
        Entry { shape: shape_of(&candidate.program), compares_procedures, candidate }
    }
}

/// What one more question would be worth to a sheet.
struct SheetNeeds<'s> {
    sheet: &'s SheetBuilder<'s>,
    /// What it is worth to separate each pair once more.
    pairs: Vec<([usize; 2], f64)>,
    /// What a second question on one cause is held against. With few models there is room to care.
    monotony: f64,
    patience: f64,
}

impl SheetNeeds<'_> {
    fn worth(&self, candidate: &Candidate) -> f64 {
        let SheetBuilder { length, demand, chosen, size, .. } = self.sheet;
        let alike = chosen.iter().filter(|it| it.candidate.right == candidate.right).count();
        if length.is_some_and(|length| alike >= most_alike(length)) {
            return 0.0;
        }
        let separated = self.pairs.iter().filter(|(pair, _)| candidate.separates(*pair, *demand));
        let gain: f64 = separated.map(|(_, gain)| gain).sum();
        let tedium = |Entry { candidate: other, .. }: &Entry| match (
            other.tells_the_same_as(candidate),
            other.lesson.cause == candidate.lesson.cause,
        ) {
            (true, true) if other.structure == candidate.structure => 0.5 + 40.0 * self.monotony,
            (true, true) => 0.5 + 4.0 * self.monotony,
            (true, false) => 0.5,
            (false, true) => self.monotony,
            (false, false) => 0.0,
        };
        let misfit = candidate.size.abs_diff(*size) as f64;
        let burden = match length {
            Some(_) => (misfit + self.patience) * (1.0 + chosen.iter().map(tedium).sum::<f64>()),
            // A right answer that is repeated would need more programs to be mixed in.
            None => (misfit + 30.0 * PATIENCE) * (1 + alike) as f64,
        };
        // Whether two procedures are `eq?` is seldom what a course is about.
        let gain =
            if candidate.lesson.cause == Cause::ClosureIdentity { gain / 20.0 } else { gain };
        gain / if candidate.is_ungainly() { 1.5 * burden } else { burden }
    }
}

impl<'m> SheetBuilder<'m> {
    fn new(audience: QuizModels<'m>, length: Option<usize>, seed: u64) -> SheetBuilder<'m> {
        let is_about_refusals =
            matches!(audience.topic, Some(Cause::Mutation | Cause::NonLambdaLetrec));
        let demand = if is_about_refusals { Strictness::Lenient } else { Strictness::Strict };
        SheetBuilder {
            audience,
            length,
            demand,
            chosen: Vec::new(),
            dice: SeededRandom(seed),
            size: SIZES.start,
        }
    }

    fn aim_anew(&mut self) {
        self.size = SIZES.start + self.dice.below(SIZES.len());
    }

    fn wants(&self) -> SheetNeeds<'_> {
        let confusion = |partings: usize| match self.length {
            None => f64::from(partings == 0),
            Some(_) => CONFUSION.get(partings).copied().unwrap_or(0.01 / partings as f64),
        };
        let gain = |pair: [usize; 2]| {
            let partings =
                self.chosen.iter().filter(|it| it.candidate.separates(pair, self.demand)).count();
            // Most students hold the taught model, and every belief is near it.
            let is_of_taught = self.length.is_some()
                && pair.iter().any(|&at| self.audience.models[at] == self.audience.taught);
            (
                pair,
                (confusion(partings) - confusion(partings + 1))
                    * if is_of_taught { 6.0 } else { 1.0 },
            )
        };
        SheetNeeds {
            sheet: self,
            patience: self.patience(),
            monotony: 2.0 * (4.0 / self.audience.models.len() as f64).powi(4),
            pairs: pairs(self.audience.models.len()).map(gain).filter(|it| it.1 > 0.0).collect(),
        }
    }

    /// A sheet that is long enough to be sure of each student may have harder questions to that end.
    fn patience(&self) -> f64 {
        let models = self.audience.models.len();
        let can_be_sure = self.length.is_some_and(|length| 4 * length >= 3 * models);
        PATIENCE * if can_be_sure { models.max(4) as f64 } else { 4.0 }
    }

    fn admits(&self, entry: &Entry) -> bool {
        let clashes = |other: &Entry| {
            other.shape == entry.shape || other.compares_procedures && entry.compares_procedures
        };
        !self.chosen.iter().any(clashes)
    }

    fn best_of<'e>(&self, fit: &'e [Entry]) -> Option<&'e Entry> {
        let wants = self.wants();
        let valued =
            fit.iter().filter(|it| self.admits(it)).map(|it| (wants.worth(&it.candidate), it));
        valued.filter(|(worth, _)| *worth > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// Adds the best question while there is one, after giving `supply` the chance to add to those that are fit.
    fn fill(
        &mut self,
        fit: &mut Vec<Entry>,
        mut supply: impl FnMut(&SheetBuilder<'_>, &mut Vec<Entry>),
    ) {
        while self.length != Some(self.chosen.len()) {
            self.aim_anew();
            supply(self, fit);
            match self.best_of(fit) {
                Some(best) => self.chosen.push(best.clone()),
                None if self.demand == Strictness::Strict => {
                    self.reconsider(fit, &mut supply);
                    self.demand = Strictness::Lenient;
                }
                None => return,
            }
        }
        self.reconsider(fit, &mut supply);
    }

    /// The first questions were chosen before the later ones were known. Each now gives way to a better one, or goes if it is needless.
    fn reconsider(
        &mut self,
        fit: &mut Vec<Entry>,
        supply: &mut impl FnMut(&SheetBuilder<'_>, &mut Vec<Entry>),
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

pub(super) fn generated(
    audience: QuizModels<'_>,
    length: Option<usize>,
    seed: u64,
) -> Vec<ChosenQuestions> {
    let start = |index: u64| {
        let program = question::without_unused_definitions(&classroom::from_seed(seed, index));
        let runs = (program.size() <= MAX_SIZE && question::is_promising(&program))
            .then(|| audience.runs(&program))??;
        Some((index, Candidate::new(program, &runs, audience)?))
    };
    let mut pool: Vec<(u64, Candidate)> = (0..POOL).into_par_iter().filter_map(start).collect();
    let mut sheet = SheetBuilder::new(audience, length, seed);
    sheet.fill(&mut Vec::new(), |sheet, fit| {
        let wants = sheet.wants();
        let mut ranked: Vec<(f64, (u64, Candidate))> =
            pool.par_drain(..).map(|it| (wants.worth(&it.1), it)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        for _ in 0..MAX_ROUNDS {
            let useless = ranked.partition_point(|it| it.0 == 0.0);
            let starts = ranked.split_off(ranked.len().saturating_sub(STARTS).max(useless));
            let refine = |(_, (index, start)): &(f64, (u64, Candidate))| {
                start.refined((audience, sheet.demand), seed.wrapping_add(*index), |it| {
                    wants.worth(it)
                })
            };
            let new: Vec<Entry> = starts
                .par_iter()
                .flat_map_iter(refine)
                .map(|it| Entry::new(it, audience))
                .collect();
            fit.extend(new);
            let (found, hoped_for) = (sheet.best_of(fit), ranked.last().map_or(0.0, |it| it.0));
            if starts.is_empty()
                || found.is_some_and(|it| wants.worth(&it.candidate) >= 0.9 * hoped_for)
            {
                break;
            }
        }
        pool.extend(ranked.into_iter().map(|it| it.1));
    });
    let chosen = |Candidate { program, lesson, right, .. }| ChosenQuestions {
        program,
        cause: Some(lesson.cause),
        right,
    };
    sheet.chosen.into_iter().map(|entry| chosen(entry.candidate)).collect()
}
