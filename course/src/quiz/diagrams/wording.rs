//! A moment, and what made a frame, in terms of the program's text. No value appears in either.

use evaldiff_diagram::plain_name;
use evaldiff_explain::wording::Wording;
use evaldiff_prose::{Prose, clip, ordinal, prose};
use evaldiff_runtime::builtins::is_builtin;
use evaldiff_syntax::{Document, Expr, Keyword, Kind, Span};

use super::timeline::{FrameMaker, Moment, MomentKind, Timeline};

const QUOTE_COLUMNS: usize = 36;

/// What made each of the first `frames` frames but the global one, unless that is not known of some.
pub(super) fn makers(
    document: &Document,
    timeline: &Timeline,
    frames: usize,
) -> Option<Vec<Prose>> {
    let phrase = |it: &Option<(FrameMaker, Span)>| it.map(|(it, span)| maker(document, it, span));
    timeline.makers.get(1..frames)?.iter().map(phrase).collect()
}

fn maker(document: &Document, maker: FrameMaker, span: Span) -> Prose {
    let (program, wording) = (&document.program, Wording::new(document));
    let (code, place) = (clip(&document.quote(span), QUOTE_COLUMNS), wording.place(span));
    let form = |span: Span| prose!("the `{}` on {}", keyword(document, span), wording.place(span));
    let is_here = |node: &&Expr| node.span == span;
    match maker {
        FrameMaker::Call => {
            let is_call = |node: &&Expr| matches!(node.kind, Kind::Call(_));
            let call = program.nodes().filter(is_here).filter(is_call).last();
            let operator = call.and_then(Expr::as_named_call).map(|(name, _)| name);
            let is_loop = |it: &Expr| it.is_from(Keyword::Let) || it.is_from(Keyword::Do);
            if program.nodes().filter(is_here).any(is_loop) {
                prose!("a call of the loop in {}", form(span))
            } else if operator
                .is_some_and(|it| is_builtin(it) && !program.binders().any(|b| b == it))
            {
                prose!("a call made by `{code}` on {place}")
            } else {
                prose!("the call `{code}` on {place}")
            }
        }
        FrameMaker::PartOfForm => prose!("a part of `{code}` on {place}"),
        FrameMaker::Let => form(span),
        FrameMaker::RecursiveNames { count } => {
            // A machine points either at the form or at its first name.
            let opens = |node: &&Expr| {
                let block = node.as_letrec();
                block
                    .is_some_and(|it| is_here(node) || it.bindings.iter().any(|it| it.span == span))
            };
            match program.nodes().find(opens) {
                Some(letrec) => form(letrec.span),
                None if count > 1 => {
                    prose!("the group of definitions that begins with `{code}` on {place}")
                }
                None => prose!("defining `{code}` on {place}"),
            }
        }
        FrameMaker::Definition(name) => prose!("defining `{}` on {place}", plain_name(name)),
        FrameMaker::Copies => prose!("copying the variables of the $procedure on {place}"),
    }
}

/// The first word of a form, such as `let*`.
fn keyword(document: &Document, span: Span) -> &str {
    let is_apart = |it: char| it.is_whitespace() || "()[]".contains(it);
    document.sources.text(span).split(is_apart).find(|it| !it.is_empty()).unwrap_or_default()
}

/// A phrase such as "just after line 5 has run".
pub(super) fn when(
    document: &Document,
    timeline: &Timeline,
    moment: &Moment,
    makers: &[Prose],
) -> Prose {
    let place = |span: Span| Wording::new(document).place(span);
    let alike = || timeline.moments.iter().filter(|it| it.kind == moment.kind);
    let time = match alike().filter(|it| it.position <= moment.position).count() {
        _ if alike().count() == 1 => String::new(),
        nth => format!(" for the {} time", ordinal(nth as u64)),
    };
    match moment.kind {
        MomentKind::FormDone { first, last } if first >= last => {
            prose!("just after line {last} has run")
        }
        MomentKind::FormDone { first, last } => {
            prose!("just after the top-level code on lines {first} to {last} has run")
        }
        MomentKind::FrameMade => {
            let (number, maker) = (makers.len(), makers.last().cloned().unwrap_or_default());
            let next = match timeline.newest_maker(moment) {
                Some(FrameMaker::RecursiveNames { .. }) => "any right-hand side is evaluated",
                _ => "anything runs",
            };
            prose!("just after {maker} has made E{number}, before {next} in that frame")
        }
        MomentKind::Defined(name, span) => {
            prose!("just after `{}` on {} has got its value{time}", plain_name(name), place(span))
        }
        MomentKind::Assigned(name, span) => {
            let (name, place) = (plain_name(name), place(span));
            prose!("just after the assignment to `{name}` on {place} has run{time}")
        }
        MomentKind::Mutated(span) => {
            let code = clip(&document.quote(span), QUOTE_COLUMNS);
            prose!("just after `{code}` on {} has run{time}", place(span))
        }
        MomentKind::Stopped => Prose::new("when the run can go no further"),
    }
}
