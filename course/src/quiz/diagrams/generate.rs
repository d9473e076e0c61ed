//! Teachable programs whose environments are worth drawing.

use std::cmp::Reverse;
use std::collections::HashMap;

use evaldiff_oracle::Model;
use evaldiff_search::classroom;
use evaldiff_syntax::{Document, Expr, Kind, Program};
use itertools::Itertools;
use rayon::prelude::*;

use super::timeline::{FrameMaker, MomentKind, Timeline};
use super::{DiagramQuestion, MOST_FRAMES, SEVERAL_FRAMES};
use crate::quiz::candidate::shape_of;
use crate::teach::COLUMNS;
use crate::teach::question::{self, QuizModels, Strictness};

/// Programs are generated this many at a time, until there are some to choose from for each question.
const BATCH: u64 = 20_000;
const MAX_BATCHES: u64 = 20;
const CANDIDATES_EACH: usize = 8;

const MIN_LOCAL_VALUES: usize = 3;

pub(super) fn questions(taught: Model, seed: u64, wanted: usize) -> Vec<DiagramQuestion> {
    let mut found: Vec<(usize, DiagramQuestion)> = Vec::new();
    for batch in 0..MAX_BATCHES {
        let indices = (batch * BATCH..(batch + 1) * BATCH).into_par_iter();
        found.par_extend(indices.filter_map(|index| candidate(taught, seed, index)));
        found = found.into_iter().unique_by(|(_, it)| shape_of(&it.document.program)).collect();
        if found.len() >= CANDIDATES_EACH * wanted {
            break;
        }
    }
    found.sort_by_key(|(interest, _)| Reverse(*interest));
    // The best of each tree of frames comes before the second best of any.
    let mut times_seen: HashMap<Vec<Option<String>>, usize> = HashMap::new();
    let with_repeats = found.into_iter().map(|(_, question)| {
        let parents = question.frames.iter().map(|it| it.parent.clone()).collect();
        (*times_seen.entry(parents).and_modify(|it| *it += 1).or_default(), question)
    });
    let best = with_repeats.sorted_by_key(|(repeats, _)| *repeats).take(wanted).map(|(_, it)| it);
    best.sorted_by_key(|it| (it.frames.len(), it.document.program.size())).collect()
}

/// A question, with how much it has to teach.
fn candidate(taught: Model, seed: u64, index: u64) -> Option<(usize, DiagramQuestion)> {
    let program = question::without_unused_definitions(&classroom::from_seed(seed, index));
    (has_nested_scopes(&program) && question::is_promising(&program)).then_some(())?;
    let program = question::polished(&program, seed.wrapping_add(index));
    let alone =
        QuizModels { models: &[taught], taught, topic: None, strictness: Strictness::Strict };
    alone.agreed_outcome(&program)?;
    let document = Document::parse("question", &program.listing(COLUMNS), program.notation).ok()?;
    let timeline = Timeline::of(&document, taught);
    let makers = timeline.makers.iter().flatten();
    let calls = makers.filter(|(maker, _)| *maker == FrameMaker::Call).count();
    (calls > 0 && (SEVERAL_FRAMES..=MOST_FRAMES).contains(&timeline.makers.len())).then_some(())?;
    let question =
        DiagramQuestion::at_first(&document, taught, &timeline, timeline.moments.last()).ok()?;
    // If all frames have one parent, the arrows need no thought.
    let parents = question.frames.iter().filter_map(|it| it.parent.as_ref()).unique().count();
    let changes =
        |kind: MomentKind| matches!(kind, MomentKind::Assigned(..) | MomentKind::Mutated(_));
    let has_changes = timeline.moments.iter().any(|it| changes(it.kind));
    let bindings = || question.frames.iter().flat_map(|it| &it.bindings);
    let has_namesakes = !bindings().map(|(name, _)| name).all_unique();
    // A student who takes one variable for another should get another value.
    let locals = question.frames[1..].iter().flat_map(|it| &it.bindings);
    let values = locals.map(|(_, value)| value).unique().count();
    let has_globals = !question.frames[0].bindings.is_empty();
    let interest = calls.min(3)
        + 3 * usize::from(has_changes)
        + 2 * usize::from(has_globals)
        + usize::from(has_namesakes);
    (parents > 1 && values >= MIN_LOCAL_VALUES).then_some((interest, question))
}

/// Whether a frame could have a local one for its parent. This is far cheaper than a run.
fn has_nested_scopes(program: &Program) -> bool {
    let is_a_scope =
        |it: &Expr| matches!(it.kind, Kind::Lambda(_) | Kind::Let(_) | Kind::Letrec(..));
    program.nodes().any(|it| is_a_scope(it) && it.nodes().skip(1).any(is_a_scope))
}
