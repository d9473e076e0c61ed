//! A hunt for one teachable program, in rounds that are short enough to report on.

use evaldiff_course::teach;
use evaldiff_oracle::{Cause, Model};
use evaldiff_search::hunt::{FeatureShares, ProgramSource, Programs};
use evaldiff_search::in_ml;
use evaldiff_syntax::{Notation, Program};
use itertools::Itertools;
use serde::Serialize;

use crate::job::{Job, Problem};

const PROGRAMS_IN_A_ROUND: u64 = 2_000;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SearchRound {
    tried: u64,
    found: Option<FoundProgram>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct FoundProgram {
    program: String,
    syntax: &'static str,
    cause: &'static str,
}

/// Each round has its own programs, and the causes take turns. Those in `seen` are passed over.
pub fn search(job: &Job, round: u64, seen: &[String]) -> Result<SearchRound, Problem> {
    let (models, notation) = (job.models()?, job.notation()?);
    let causes = Cause::ALL.iter().copied().filter(|&it| may_diverge(it, &models)).collect_vec();
    if models.len() == 1 {
        return Err(Problem::new("it takes two models to diverge", "choose another"));
    }
    if causes.is_empty() {
        let message = "these models have the same rules, so they diverge on no program";
        return Err(Problem::new(message, "choose others"));
    }
    let cause = causes[(round % causes.len() as u64) as usize];
    // Only programs of Scheme are shrunk until they are fit to teach from.
    let source = Programs::new(ProgramSource::suiting(
        &models,
        Notation::Scheme,
        round,
        FeatureShares::NONE,
    ));
    let programs = (0..PROGRAMS_IN_A_ROUND).filter_map(|index| source.get(index)).collect_vec();
    let written = |program: &Program| {
        let translated = (notation == Notation::Ml).then(|| in_ml(program, &models)).flatten();
        let (text, notation) = match translated {
            Some(document) => (document.sources.files()[0].text.clone(), Notation::Ml),
            None => (program.listing(teach::COLUMNS), Notation::Scheme),
        };
        let program = text.trim_end().to_owned();
        FoundProgram { program, syntax: notation.name(), cause: cause.name() }
    };
    let teachable = teach::search(&programs, &[cause], &models).into_values().flatten();
    let found = teachable
        .map(|program| written(&program))
        .filter(|it| it.program != job.program && !seen.contains(&it.program))
        .min_by_key(|it| it.syntax != notation.name());
    Ok(SearchRound { tried: PROGRAMS_IN_A_ROUND, found })
}

fn may_diverge(cause: Cause, models: &[Model]) -> bool {
    let is_held =
        !cause.is_a_belief() || models.iter().any(|it| cause.is_believed_by(it.choices()));
    is_held && !models.iter().map(|it| it.choices().get(cause.choice())).all_equal()
}
