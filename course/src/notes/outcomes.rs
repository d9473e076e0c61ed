//! The table of a program's outcomes.

use evaldiff_explain::claims::FailureClaim;
use evaldiff_explain::{Analysis, outcome};
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, grouped, width};
use evaldiff_runtime::End;
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::example::{DetailLevel, Example};
use super::listing::excerpt;
use crate::document::{Block, CodeLanguage};

pub(super) const STANDARD: &str = "standard Scheme";

/// Output that is wider than this, or has several lines, stands below the table if every run has it.
const SHORT_OUTPUT: usize = 40;
const MAX_OUTPUT_LINES: usize = 40;

/// Each outcome with the models that give it and with standard Scheme's, and then what follows the table.
pub(super) fn table(
    example: &Example,
    analysis: &Analysis<'_>,
    detail: DetailLevel,
) -> (Block, Vec<Block>) {
    let Example { document, limits, origin } = example;
    let (Analysis { models, comparison, outline, .. }, account) = (analysis, analysis.claims());
    let standard = Model::standard();
    // A user's program may go beyond R7RS, and then only the rules are standard.
    let label = if origin.is_users() { format!("{STANDARD}'s rules") } else { STANDARD.to_owned() };
    let name = |model: &Model| {
        if *model == standard { format!("{model} ({label})") } else { model.to_string() }
    };
    let runs = comparison.runs.iter().zip(&account.endings).zip(*models);
    let mut runs = runs
        .map(|((run, ending), model)| (run.outcome.clone(), ending.clone(), name(model)))
        .collect_vec();
    if !models.contains(&standard) && document.program.notation == Notation::Scheme {
        let run = standard.run(&document.program, *limits, None);
        let ending = FailureClaim::of(outline, standard, &run);
        runs.push((run.outcome, ending, label));
    }
    let output = &runs[0].0.output;
    let is_long = width(output) > SHORT_OUTPUT || output.trim_end().contains('\n');
    let mut below = Vec::new();
    if is_long && runs.iter().all(|(it, ..)| it.output == *output) {
        let (text, omission) = excerpt(output, MAX_OUTPUT_LINES, 400);
        below =
            vec![Block::say("Each of these runs prints:"), Block::Code(CodeLanguage::Text, text)];
        below.extend(omission);
        for (it, ..) in runs.iter_mut() {
            it.output.clear();
        }
    }
    let said = runs.into_iter().map(|(outcome, ending, name)| {
        // A limit's message says how to raise it, which only a program's owner would do.
        let is_brief =
            detail == DetailLevel::Further || (outcome.end == End::Limit && !origin.is_users());
        let words = outcome::full(document, &outcome, ending.as_ref().filter(|_| !is_brief));
        ((outcome, words), name)
    });
    let groups = grouped(said);
    let rows = groups.iter().map(|((outcome, words), names)| {
        let twin =
            groups.iter().map(|(it, _)| it).find(|(other, same)| same == words && other != outcome);
        let more = twin.and_then(|(other, _)| outcome::hidden_difference(outcome, other));
        vec![Prose::text(names.join(", ")), words.clone().then(more.unwrap_or_default())]
    });
    (Block::table(&["model", "outcome"], rows), below)
}
