//! The legend of a page's diagrams, which explains only the signs that they use.

use evaldiff_diagram::{Diagram, Emphasis, LegendEntry, Shape};
use evaldiff_prose::Prose;
use evaldiff_syntax::Notation;

use super::terms::emphasised;

pub fn how_to_read(diagrams: &[&Diagram], notation: Notation) -> Prose {
    worded(&signs_in(diagrams), notation)
}

pub(super) fn worded(signs: &[&'static str], notation: Notation) -> Prose {
    notation.word(Prose::join(signs.iter().copied().map(emphasised), " "))
}

/// A sentence for each sign that these diagrams use. Each can be read without the others.
pub(super) fn signs_in(diagrams: &[&Diagram]) -> Vec<&'static str> {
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
    let says = |words: &str| diagrams.iter().any(|it| it.description.contains(words));
    let sentences = [
        (
            uses(LegendEntry::GlobalFrame),
            "In a figure, each frame points up to the next frame of its environment. `GE` is the global frame, and `E1`, `E2` and so on are the others, in the order in which they were made.",
        ),
        (says(" (current)"), "The step runs in the frame marked “current”."),
        (
            uses(LegendEntry::TopLevelFrame),
            "The frame marked “top level” is where the next top-level code will run.",
        ),
        (
            uses(LegendEntry::WaitingFrame),
            "A frame marked “waiting” has more work to do once the current one has its value.",
        ),
        (
            uses(LegendEntry::DeadFrame),
            "A dashed frame is “dead”: the program can no longer reach it.",
        ),
        (
            has_closure,
            "Two circles are a closure: the left one points to its code, and the right one to its environment.",
        ),
        (
            says("has continuation"),
            "A continuation is drawn like a closure. Its code is the work that waits, with `□` where the value will go.",
        ),
        (
            says(": params: "),
            "Code that is written inside a frame, with no circles, has not been made into a closure yet.",
        ),
        (has_cell, "A small rectangle is a location."),
        (
            has_data,
            "Two small rectangles side by side are a pair, and a diagonal stroke is the empty list.",
        ),
        (
            uses(LegendEntry::OptionalValue),
            "In option-ref, a name's box holds `None` while it is empty, and `Some` with the value afterwards.",
        ),
        (
            uses(LegendEntry::UnpatchedName),
            "A name marked “unpatched” has a block that is still empty.",
        ),
        (
            uses(LegendEntry::FrameNotInSource),
            "A frame that is “not in the source” keeps a value for a $form such as `or`, `case` or `do`.",
        ),
        (has_current, "Blue marks the part of a figure that the step is about."),
        (has_frame(Emphasis::Found), "Heavy green lines follow a lookup that finds its name."),
        (has_frame(Emphasis::Failed), "Heavy red lines follow a lookup that fails."),
        (
            has_highlight,
            "In a term, the highlight marks what is rewritten next, or a value that has just replaced a name.",
        ),
        (
            has_recursive_name,
            "In a term, `<x>` stands for the right-hand side of the recursive name `x`.",
        ),
    ];
    sentences.into_iter().filter_map(|(applies, it)| applies.then_some(it)).collect()
}

/// Whether a line has a word like `<x>`, which `#<undefined>` and `(< a b)` are not.
fn has_angled_name(line: &str) -> bool {
    const VALUES_OF_ML: [&str; 5] = ["<undefined>", "<unpatched>", "<fun>", "<lazy>", "<cycle>"];
    let mut words = line.split([' ', '(', ')']).filter(|word| !VALUES_OF_ML.contains(word));
    words.any(|word| word.len() > 2 && word.starts_with('<') && word.ends_with('>'))
}
