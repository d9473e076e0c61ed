//! Makes the two lines of a row say how they differ, where their own words do not.

use evaldiff_diagram::frame_name;
use evaldiff_prose::{Prose, clip, prose};
use evaldiff_syntax::{Document, Span};

use super::describe::{AssignedVariable, StepEffect};
use super::{Line, StepRelation};
use crate::wording::{Wording, named};

const MAX_ALIASES: usize = 4;
const CONTEXT_COLUMNS: usize = 30;

/// Adds to the remarks of two steps that stand in one row, and gives the relation that the row shows.
/// `bindings` has the binding that each model finds where they diverge.
///
/// Steps are matched by what a program can observe, so two assignments that change different
/// variables arrive here as the same step. The models diverge only when a later step reads the difference.
pub(super) fn contrast(
    document: &Document,
    relation: StepRelation,
    lines: [&mut Line; 2],
    bindings: &[Prose; 2],
) -> StepRelation {
    let [a, b] = [&*lines[0], &*lines[1]];
    let (relation, additions) = match relation {
        StepRelation::Bookkeeping => (relation, None),
        StepRelation::Same => match variables_changed(a, b) {
            None => (relation, None),
            variables => (StepRelation::Different, variables),
        },
        StepRelation::Different => (relation, places(document, a, b)),
        StepRelation::Divergence => {
            (relation, places(document, a, b).or_else(|| unseen_difference(a, b, bindings)))
        }
    };
    for (line, addition) in lines.into_iter().zip(additions.unwrap_or_default()) {
        line.remark = std::mem::take(&mut line.remark).then(addition);
    }
    relation
}

/// For two assignments that change different variables: which ones each changes.
fn variables_changed(a: &Line, b: &Line) -> Option<[Prose; 2]> {
    let (StepEffect::Assigns(a), StepEffect::Assigns(b)) = (&a.effect, &b.effect) else {
        return None;
    };
    let frames_differ = a.is_copy != b.is_copy
        || a.newer_frames.zip(b.newer_frames).is_some_and(|(ours, theirs)| ours != theirs);
    let sharing_differs = a.aliases != b.aliases || a.is_an_element != b.is_an_element;
    (frames_differ || sharing_differs).then(|| {
        [a, b].map(|variable| {
            let frame = if frames_differ { its_frame(variable) } else { Prose::default() };
            if sharing_differs { frame.then(what_shares(variable)) } else { frame }
        })
    })
}

fn its_frame(variable: &AssignedVariable) -> Prose {
    let copy = if variable.is_copy { "the procedure's copy, " } else { "" };
    prose!(" ({copy}in {})", frame_name(variable.frame))
}

fn what_shares(variable: &AssignedVariable) -> Prose {
    let aliases = variable.aliases.iter().take(MAX_ALIASES);
    let mut others: Vec<Prose> = aliases.map(|&it| named(it)).collect();
    others.extend((variable.aliases.len() > MAX_ALIASES).then(|| prose!("others")));
    others.extend(variable.is_an_element.then(|| prose!("an element of some data")));
    if others.is_empty() {
        prose!(" (nothing else changes)")
    } else {
        prose!(" (one place with {})", Prose::join(others, " and "))
    }
}

/// For steps at two places that have the same text: where each is.
fn places(document: &Document, a: &Line, b: &Line) -> Option<[Prose; 2]> {
    let are_twins = a.span != b.span && document.quote(a.span) == document.quote(b.span);
    are_twins.then(|| [a.span, b.span].map(|span| place_in_context(document, span)))
}

fn place_in_context(document: &Document, span: Span) -> Prose {
    let spans = document.program.nodes().map(|node| node.span);
    let around = spans.filter(|&it| it != span && it.contains(span));
    let context = around
        .min_by_key(|it| it.range().len())
        .map(|parent| prose!(", in `{}`", clip(&document.quote(parent), CONTEXT_COLUMNS)));
    let place = Wording::new(document).place(span);
    prose!(" (at {place}{})", context.unwrap_or_default())
}

/// For a divergence whose steps read alike: the binding that each finds, or else the data that each leaves.
fn unseen_difference(a: &Line, b: &Line, bindings: &[Prose; 2]) -> Option<[Prose; 2]> {
    let look_alike = match (&a.effect, &b.effect) {
        (StepEffect::Reads(ours), StepEffect::Reads(theirs)) => ours == theirs,
        _ => a.remark == b.remark,
    };
    match (&a.effect, &b.effect) {
        _ if !look_alike => None,
        _ if bindings.iter().any(|binding| !binding.is_empty()) => Some(bindings.clone()),
        _ if a.span != b.span || a.expression != b.expression => None,
        (StepEffect::Mutates(ours), StepEffect::Mutates(theirs)) if ours != theirs => {
            Some([ours, theirs].map(|data| prose!(" (the data is now {data})")))
        }
        _ => Some([(); 2].map(|()| prose!(" (the two differ in a part that is not shown)"))),
    }
}
