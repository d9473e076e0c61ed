//! The properties that proptest and the fuzz targets both check. An error is a message that shows
//! the failing program as source.

use std::path::Path;
use std::sync::LazyLock;

use evaldiff_runtime::{Limits, split_mix};
use evaldiff_syntax::{Document, FileText, Loader, NoFiles, Notation, Program, ReadOptions};

use crate::choices::Choice;
use crate::claims::{Checker, Claim, Falsehood, Inquiry, Outline, Parting, Recording};
use crate::compare::verify;
use crate::hunt::{Judge, Topic};
use crate::shrink::shrink;
use crate::{Comparison, Model, Verify, compare};

static WITH_EVALUATORS: LazyLock<Vec<Model>> = LazyLock::new(|| {
    Model::all().into_iter().filter(|model| model.evaluator().is_some()).collect()
});

/// Holds those models to their rows, and not to each other.
struct RowsAlone;

impl Judge for RowsAlone {
    fn compare(&self, program: &Program) -> Comparison {
        verify(program, &WITH_EVALUATORS, Limits::HUNT)
    }
}

/// Every real evaluator equals its row. An expected divergence between models is no failure.
pub fn evaluators_match_their_rows(program: &Program) -> Result<(), String> {
    nothing_is_unexplained(&RowsAlone, program)
}

fn nothing_is_unexplained(judge: &impl Judge, program: &Program) -> Result<(), String> {
    let (None, topics) = judge.topics(program) else { return Ok(()) };
    let small = judge.shrink(program, topics[0]);
    if topics[0] == Topic::Panic {
        return Err(format!("an evaluator panics on:\n{}", small.pretty(80)));
    }
    let (comparison, models) = (judge.compare(&small), &*WITH_EVALUATORS);
    let lines = comparison.mismatches.iter().map(|mismatch| {
        format!(
            "{} gives {:?}\nits row gives {:?}\n",
            models[mismatch.model], comparison.runs[mismatch.model], mismatch.expected
        )
    });
    Err(format!("{}on:\n{}", lines.collect::<String>(), small.pretty(80)))
}

/// Printing and then reading gives the same tree, in one line or laid out.
pub fn prints_and_reads_back(program: &Program) -> Result<(), String> {
    // A dialect's forms are printed for people, and whatever needs more than that asks `reads_back` first.
    if !program.language.prints_exactly() && !program.reads_back() {
        return Ok(());
    }
    let texts = [program.to_string(), program.pretty(30), program.listing(30)];
    texts.iter().try_for_each(|text| match Document::parse("printed", text, program.notation) {
        Ok(again) if again.program == *program => Ok(()),
        Ok(again) => {
            Err(format!("this:\n{text}\nreads back as:\n{}\nand not as:\n{program}", again.program))
        }
        // An expansion can be deeper than its source, and so too deep to read again.
        Err(error) if error.message.contains("nested deeper") => Ok(()),
        Err(error) => Err(format!("this does not read back ({}):\n{text}", error.message)),
    })
}

/// Any bytes, in either notation, are refused at a real place, or else print, read back and run.
pub fn reader_is_total(bytes: &[u8]) -> Result<(), String> {
    let text = String::from_utf8_lossy(bytes).into_owned();
    let file = FileText { is_damaged: text.as_bytes() != bytes, text };
    [Notation::Scheme, Notation::Ml].into_iter().try_for_each(|notation| {
        let mut loader = Loader::new(&NoFiles, ReadOptions::of(notation));
        match loader.read(Path::new("input"), &file, &[]) {
            Ok(program) => {
                prints_and_reads_back(&program)?;
                nothing_is_unexplained(&*WITH_EVALUATORS, &program)
            }
            Err(error) => {
                let is_placed =
                    loader.sources.file(error.span).text.get(error.span.range()).is_some();
                if is_placed { Ok(()) } else { Err(format!("{error:?} points outside the text")) }
            }
        }
    })
}

/// A shrunk program is no larger, and read back from its text, keeps its cause and severity.
pub fn shrinking_keeps_the_cause(program: &Program) -> Result<(), String> {
    let models = Model::defaults();
    let topics = models.topics(program).1;
    let Some(&topic) = topics.get(program.size() % topics.len().max(1)) else { return Ok(()) };
    let small = models.shrink(program, topic);
    prints_and_reads_back(&small)?;
    let reread = Document::parse("shrunk", &small.to_string(), Notation::Scheme)
        .map_err(|error| error.message)?
        .program;
    let findings = compare(&reread, &models, Limits::HUNT, Verify::Always).findings();
    if small.size() <= program.size()
        && findings.iter().any(|&(cause, severity)| topic == Topic::Divergence(severity, cause))
    {
        return Ok(());
    }
    Err(format!(
        "shrinking for {topic:?} turned this:\n{}\ninto:\n{}",
        program.pretty(80),
        small.pretty(80)
    ))
}

/// Every claim about the program is confirmed: under all models, under the default ones, and under
/// a pair that the program itself picks, of which one is composed.
pub fn claims_are_true(program: &Program) -> Result<(), String> {
    claims_are_true_under(program, &model_sets(program))
}

pub fn claims_are_true_under(program: &Program, sets: &[Vec<Model>]) -> Result<(), String> {
    let Err((models, _)) = check_claims(program, sets) else { return Ok(()) };
    let sets = [models];
    let small = shrink(program, |candidate| check_claims(candidate, &sets).is_err());
    let falsehood = check_claims(&small, &sets).err().map(|(_, falsehood)| falsehood);
    Err(format!("under {:?}, {falsehood:#?}\non:\n{}", sets[0], small.pretty(CLAIM_COLUMNS)))
}

const CLAIM_COLUMNS: usize = 70;

fn model_sets(program: &Program) -> [Vec<Model>; 3] {
    let all = Model::all();
    let mut state = program
        .to_string()
        .bytes()
        .fold(0_u64, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
    let mut below = |bound: usize| (split_mix(&mut state) % bound as u64) as usize;
    let [plain, base] = [below(all.len()), below(all.len())].map(|row| all[row]);
    let choice = Choice::ALL[below(Choice::ALL.len())];
    let composed = base.with_choices(base.choices().with(choice, below(choice.settings().len())));
    [all, Model::defaults(), Model::in_table_order(vec![plain, composed])]
}

fn check_claims(program: &Program, sets: &[Vec<Model>]) -> Result<(), (Vec<Model>, Falsehood)> {
    // Claims are about places, which a program gets by being read.
    let Ok(document) = Document::parse("claims", &program.pretty(CLAIM_COLUMNS), program.notation)
    else {
        return Ok(());
    };
    let outline = Outline::of(&document.program);
    let checker = Checker::new(&outline, Limits::HUNT);
    sets.iter().try_for_each(|models| {
        confirm_claims(&outline, models, &checker, Limits::HUNT)
            .map_err(|falsehood| (models.clone(), falsehood))
    })
}

/// Makes every claim that `run`, `trace` and `report` would make under these models, and checks it.
pub fn confirm_claims(
    outline: &Outline<'_>,
    models: &[Model],
    checker: &Checker<'_>,
    limits: Limits,
) -> Result<(), Falsehood> {
    let comparison = compare(outline.program, models, limits, Verify::Always);
    let inquiry = Inquiry::new(outline, models, &comparison, limits);
    let account = inquiry.account();
    account.check(checker)?;
    let mut pairs = vec![[models[0], models[models.len() - 1]]];
    let lessons: Vec<_> =
        comparison.causes().into_iter().filter_map(|it| inquiry.lesson(it)).collect();
    checker.all(lessons.iter().filter(|lesson| !account.explanations.contains(lesson)))?;
    for explanation in account.explanations.iter().chain(&lessons) {
        checker.all(&inquiry.asides(explanation))?;
        if !pairs.contains(&explanation.models) {
            pairs.push(explanation.models);
        }
    }
    pairs.into_iter().try_for_each(|pair| {
        let runs = pair.map(|model| {
            Recording::of(outline, |observer| model.run(outline.program, limits, Some(observer)))
        });
        Parting::of(pair, &runs).check(checker)
    })
}
