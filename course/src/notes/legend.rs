//! The legend of a page's diagrams, which explains only the signs that they use.

use evaldiff_diagram::{Diagram, Emphasis, LegendEntry, Shape};
use evaldiff_prose::Prose;
use evaldiff_syntax::Notation;

use super::terms::emphasised;

pub fn how_to_read(diagrams: &[&Diagram], notation: Notation) -> Prose {
    let shapes = || diagrams.iter().flat_map(|diagram| &diagram.shapes);
    let uses = |entry: LegendEntry| diagrams.iter().any(|it| it.inventory.signs.contains(&entry));
    let has_frame =
        |wanted| shapes().any(|it| matches!(it, Shape::Frame(_, any) if *any == wanted));
    let has_data = diagrams.iter().any(|diagram| diagram.inventory.has_data());
    let has_closure = shapes().any(|it| matches!(it, Shape::Bubble(..)));
    let has_cell = shapes().any(|it| matches!(it, Shape::Cell(..)));
    let has_highlight = shapes().any(|it| matches!(it, Shape::Mark(_)));
    let has_current = has_frame(Emphasis::Current)
        || shapes().any(|it| matches!(it, Shape::Bubble(_, Emphasis::Current)));
    let has_recursive_name =
        shapes().any(|it| matches!(it, Shape::Text(_, text, _) if has_angled_name(text)));
    let sentences = [
        (
            uses(LegendEntry::GlobalFrame),
            "Each frame points up to the frame that encloses it. `GE` is the outermost, and the others are numbered as they are made.",
        ),
        (
            uses(LegendEntry::TopLevelFrame),
            "The frame marked “top level” is where the next top-level $form will run.",
        ),
        (
            uses(LegendEntry::WaitingFrame),
            "One marked “waiting” has work left when the current one has its value.",
        ),
        (uses(LegendEntry::DeadFrame), "A *dead* one, which is dashed, can no longer be reached."),
        (
            has_closure,
            "Two circles are a closure: the left points to its code, and the right to its environment.",
        ),
        (has_cell, "A small rectangle is a location, also called a *box* or a *reference*."),
        (has_data, "Two side by side are a pair, and a stroke is the empty list."),
        (
            uses(LegendEntry::OptionalValue),
            "In option-ref, each name has its own frame, and a reference that holds `None` until it is filled with `Some` value.",
        ),
        (
            uses(LegendEntry::UnpatchedName),
            "A name marked “unpatched” has its block, which its right side has yet to fill in.",
        ),
        (
            uses(LegendEntry::FrameNotInSource),
            "A frame that is “not in the source” keeps a value for a $form such as `or`, `case` or `do`.",
        ),
        (has_current, "Blue marks what the step is about."),
        (
            has_frame(Emphasis::Found),
            "Heavy green lines are the path of a lookup that finds a value.",
        ),
        (has_frame(Emphasis::Failed), "Heavy red lines are the path of a lookup that fails."),
        (
            has_highlight,
            "In a term, the highlight is on what is rewritten next, or on a value that has replaced a name.",
        ),
        (
            has_recursive_name,
            "In a term, `<x>` stands for the right side of the recursive name `x`.",
        ),
    ];
    let applying = sentences.into_iter().filter_map(|(applies, it)| applies.then_some(it));
    notation.word(Prose::join(applying.map(emphasised), " "))
}

/// Whether a line has a word like `<x>`, which `#<undefined>` and `(< a b)` are not.
fn has_angled_name(line: &str) -> bool {
    const VALUES_OF_ML: [&str; 5] = ["<undefined>", "<unpatched>", "<fun>", "<lazy>", "<cycle>"];
    let mut words = line.split([' ', '(', ')']).filter(|word| !VALUES_OF_ML.contains(word));
    words.any(|word| word.len() > 2 && word.starts_with('<') && word.ends_with('>'))
}
