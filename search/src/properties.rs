//! The properties that proptest and the fuzz targets both check. An error is a message that shows
//! the failing program as source.

use std::path::Path;
use std::sync::LazyLock;

use evaldiff_oracle::{Model, ModelComparison, WhenToVerify, compare, verify};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{
    Document, FileText, Loader, NoFiles, Notation, Program, ReadOptions, SyntaxError,
};

use crate::hunt::{FindingKind, Judge};

static WITH_EVALUATORS: LazyLock<Vec<Model>> = LazyLock::new(|| {
    Model::all().into_iter().filter(|model| model.evaluator().is_some()).collect()
});

/// Holds those models to their rules, and not to each other.
struct RulesOnlyJudge;

impl Judge for RulesOnlyJudge {
    fn compare(&self, program: &Program) -> ModelComparison {
        verify(program, &WITH_EVALUATORS, Limits::HUNT)
    }
}

/// Every real evaluator follows its model's rules. An expected divergence between models is no failure.
pub fn evaluators_follow_their_rules(program: &Program) -> Result<(), String> {
    nothing_is_unexplained(&RulesOnlyJudge, program)
}

fn nothing_is_unexplained(judge: &impl Judge, program: &Program) -> Result<(), String> {
    let (None, topics) = judge.topics(program) else { return Ok(()) };
    let small = judge.shrink(program, topics[0]);
    if topics[0] == FindingKind::Panic {
        return Err(format!("an evaluator panics on:\n{}", small.pretty(80)));
    }
    let (comparison, models) = (judge.compare(&small), &*WITH_EVALUATORS);
    let lines = comparison.mismatches.iter().map(|mismatch| {
        let (model, run) = (models[mismatch.model], &comparison.runs[mismatch.model]);
        format!("{model} gives {run:?}\nits rules give {:?}\n", mismatch.expected)
    });
    Err(format!("{}on:\n{}", lines.collect::<String>(), small.pretty(80)))
}

/// Printing and then reading gives the same tree, in one line or laid out.
pub fn prints_and_reads_back(program: &Program) -> Result<(), String> {
    // A dialect's forms are printed for people, and whatever needs more than that asks `reads_back` first.
    if !program.language.prints_exactly() && !program.reads_back() {
        return Ok(());
    }
    let is_renamed = program.notation == Notation::Scheme && program.to_text_as_written().is_none();
    let texts = [program.to_string(), program.pretty(30), program.listing(30)];
    texts.iter().try_for_each(|text| match Document::parse("printed", text, program.notation) {
        Ok(again) if again.program == *program => Ok(()),
        // Where hygiene has needed new names, the tree is another, and must have the same text.
        Ok(again) if is_renamed && again.program.to_string() == texts[0] => Ok(()),
        Ok(again) => {
            Err(format!("this:\n{text}\nreads back as:\n{}\nand not as:\n{program}", again.program))
        }
        // An expansion can be deeper than its source, and so too deep to read again.
        Err(error) if error == SyntaxError::too_deep(error.span) => Ok(()),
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
    let Some(&kind) = topics.get(program.size() % topics.len().max(1)) else { return Ok(()) };
    let small = models.shrink(program, kind);
    prints_and_reads_back(&small)?;
    let reread = Document::parse("shrunk", &small.to_string(), Notation::Scheme)
        .map_err(|error| error.message.verbatim())?
        .program;
    let findings = compare(&reread, &models, Limits::HUNT, WhenToVerify::Always).findings();
    let is_kept = |&(cause, severity)| kind == FindingKind::Divergence(severity, cause);
    if small.size() <= program.size() && findings.iter().any(is_kept) {
        return Ok(());
    }
    let (before, after) = (program.pretty(80), small.pretty(80));
    Err(format!("shrinking for {kind:?} turned this:\n{before}\ninto:\n{after}"))
}

#[cfg(test)]
mod tests {
    use evaldiff_oracle::choices::Choice;
    use evaldiff_oracle::{Experiments, reference};
    use evaldiff_runtime::split_mix;

    use super::*;
    use crate::hunt::{FeatureShares, ProgramSource, Programs};

    /// Settings near the named models, as experiments have, in an order that varies from program to program.
    fn check(source: ProgramSource, count: u64) {
        let (programs, named) = (Programs::new(source), Model::all());
        let mut state = 2026;
        let mut below = |bound: usize| (split_mix(&mut state) % bound as u64) as usize;
        for program in (0..count).filter_map(|index| programs.get(index)) {
            let mut experiments = Experiments::new(&program, Limits::HUNT);
            let among = if below(2) == 0 { named.len() } else { Model::defaults().len() };
            for _ in 0..24 {
                let [from, to] = [below(among), below(among)].map(|at| named[at].choices());
                let taken = Choice::ALL.into_iter().filter(|_| below(2) == 0).collect();
                let choices = from.taking(taken, to);
                let (own, shared) = (
                    reference::run(&program, choices, Limits::HUNT, None),
                    experiments.run(choices),
                );
                assert_eq!(
                    (&shared.outcome, shared.steps),
                    (&own.outcome, own.steps),
                    "{program}\nunder {:?}",
                    Choice::ALL.map(|choice| choices.setting(choice))
                );
            }
        }
    }

    /// `EVALDIFF_SHARING=1000000` makes this the long run.
    #[test]
    fn a_shared_run_is_the_run_that_it_stands_for() {
        let count = std::env::var("EVALDIFF_SHARING").map_or(4000, |count| count.parse().unwrap());
        std::thread::scope(|threads| {
            let features = FeatureShares { continuations: 25 };
            threads.spawn(move || check(ProgramSource::Random { seed: 2026, features }, count));
            threads.spawn(|| check(ProgramSource::Exhaustive { size: 6 }, count));
            threads.spawn(|| check(ProgramSource::Typed { seed: 2026 }, count / 8));
        });
    }
}
