//! The words and signs that a page uses, defined. A page that does not use one does not define it.

use evaldiff_runtime::End;
use evaldiff_syntax::Notation;

use super::outcomes::STANDARD;
use crate::diagram::{Diagram, Shape, Tone};
use crate::document::Block;
use crate::vocabulary::general;
use crate::{Prose, outcome};

const REC_IN_ML: &str = "rec ->";

/// Each term, and its definition.
const TERMS: [(&str, &str); 18] = [
    (" part", "Two models *part* where they first do different things."),
    ("form", "A *form* is a definition or an expression. A *top-level* one is inside no other."),
    (
        "right side",
        "The *right side* of a definition, or of a name in a `let`, is the expression that gives the name its value.",
    ),
    ("operand", "The *operands* of a call are the expressions after the procedure."),
    (
        "frame",
        "A *frame* is a table of *bindings*, each a name with what it stands for. An *environment* is a frame and those that enclose it.",
    ),
    ("closure", "A *closure* is a procedure's code with the environment that it was made in."),
    ("term", "A *term* is an expression in which substitution has put values in place of names."),
    (
        "letrec",
        "`letrec` is a `let` whose right sides can use its names, which makes those names *recursive*.",
    ),
    ("letrec*", "`letrec*` is a `letrec` that takes its right sides one at a time."),
    ("(rec ", "`(rec x e)` is short for `(letrec ((x e)) x)`."),
    (REC_IN_ML, "`rec x -> e` is short for `let rec x = e in x`. OCaml itself does not have it."),
    (
        "block",
        "A *block* is the memory of one closure or piece of data. To *patch* it is to copy its contents in.",
    ),
    (
        "fill",
        "A recursive name exists before its value does, and until it is *filled* with that value it is *unfilled*.",
    ),
    (
        "placeholder",
        "A *placeholder*, written `#<undefined>`, is what some models keep there meanwhile.",
    ),
    ("#<void>", "`#<void>` is the value of an expression that is run only for its effect."),
    ("location", "A *location* is a place whose contents can change."),
    ("hunt", "The *hunt* is evaldiff's search among programs that it generates."),
    (
        STANDARD,
        "*Standard Scheme* is R7RS. In a table it is a model of R7RS's rules for names and scope, with the same built-ins as the other models. A real system may take operands in another order, or let an error pass.",
    ),
];

/// The ways in which a run can stop, for tables that give only the word.
const ENDS: [(End, &str); 9] = [
    (End::Unbound, "a name has no binding"),
    (End::Uninitialized, "a name is read before it has a value"),
    (End::Type, "an operand is of the wrong kind"),
    (End::Arity, "a call has too many operands or too few"),
    (End::Raised, "the program reports an error"),
    (End::Unsupported, "it needs something that the model, or evaldiff, lacks"),
    (End::Loops, "a value is needed to compute itself"),
    (End::Rejected, "a check refuses a form before it runs"),
    (End::Limit, "it is cut off unfinished"),
];

pub(super) fn terms(blocks: &[&Block], notation: Notation) -> Vec<Block> {
    let mut text = String::new();
    let mut diagrams: Vec<&Diagram> = Vec::new();
    for block in blocks.iter().flat_map(|block| block.leaves()) {
        let pieces: Vec<String> = match block {
            Block::Heading(prose) | Block::Paragraph(prose) => vec![prose.bare()],
            Block::List(items) => items.iter().map(Prose::bare).collect(),
            Block::Listing(_, code) | Block::Code(_, code) => vec![code.clone()],
            Block::Table(table) => table.rows.iter().flatten().map(Prose::bare).collect(),
            Block::Figures(figures) => {
                diagrams.extend(figures.iter().map(|figure| &figure.diagram));
                figures.iter().map(|figure| figure.caption.bare()).collect()
            }
            _ => Vec::new(),
        };
        text.extend(pieces.into_iter().map(|piece| piece + " "));
    }
    let (legend, ends) = (legend(&diagrams), ends(blocks));
    text += &legend;
    text.extend(ends.as_deref());
    // A definition may itself use an earlier term.
    let mut defined = Vec::new();
    for (term, definition) in TERMS.into_iter().rev() {
        let is_foreign =
            notation == Notation::Ml && matches!(term, "letrec*" | "(rec " | "#<void>" | STANDARD);
        if !is_foreign && uses(&text, &general(term, notation)) {
            text += &format!(" {definition}").replace('*', "");
            defined.insert(0, definition);
        }
    }
    defined.extend(ends.as_deref());
    let mut blocks = Vec::new();
    if !defined.is_empty() {
        let items = defined.into_iter().map(|it| emphasised(&general(it, notation))).collect();
        blocks.extend([Block::Heading(Prose::new("Words")), Block::List(items)]);
    }
    if !legend.is_empty() {
        blocks.extend([
            Block::Heading(Prose::new("How to read the figures")),
            Block::Paragraph(how_to_read(&diagrams, notation)),
        ]);
    }
    blocks
}

/// A sentence on the ends that some table names and does not explain.
fn ends(blocks: &[&Block]) -> Option<String> {
    let cells = blocks.iter().flat_map(|block| block.leaves()).flat_map(|block| match block {
        Block::Table(table) => table.rows.iter().filter_map(|row| row.last()).collect(),
        _ => Vec::new(),
    });
    let bare: Vec<String> = cells.map(Prose::bare).collect();
    let used = ENDS.iter().map(|&(end, meaning)| (outcome::kind(end), meaning));
    let used = used.filter(|(kind, _)| bare.iter().any(|cell| cell.ends_with(kind)));
    let clauses: Vec<String> =
        used.map(|(kind, meaning)| format!("*{kind}* if {meaning}")).collect();
    (!clauses.is_empty()).then(|| format!("A run stops with {}.", clauses.join("; ")))
}

fn uses(text: &str, term: &str) -> bool {
    match term {
        "form" => text.contains(" form ") || text.contains(" forms ") || text.contains("top-level"),
        "term" => text.contains(" term"),
        REC_IN_ML => text
            .split_whitespace()
            .collect::<Vec<_>>()
            .windows(3)
            .any(|it| it[0].trim_start_matches('(') == "rec" && it[2] == "->"),
        _ => text.contains(term),
    }
}

/// Stars around a word that is being defined make it strong.
fn emphasised(wording: &str) -> Prose {
    let mut prose = Prose::default();
    for (position, piece) in wording.split('`').enumerate() {
        if position % 2 == 1 {
            prose = prose.code(piece);
            continue;
        }
        for (position, words) in piece.split('*').enumerate() {
            prose = if position % 2 == 1 { prose.strong(words) } else { prose.text(words) };
        }
    }
    prose
}

/// What the signs in these diagrams mean.
pub fn how_to_read(diagrams: &[&Diagram], notation: Notation) -> Prose {
    emphasised(&general(&legend(diagrams), notation))
}

fn legend(diagrams: &[&Diagram]) -> String {
    let has = |test: &dyn Fn(&Shape) -> bool| diagrams.iter().flat_map(|it| &it.shapes).any(test);
    let says = |words: &str| {
        has(&|shape| matches!(shape, Shape::Text(_, text, _) if text.contains(words)))
    };
    let has_frame =
        |tone: Tone| has(&|shape| matches!(shape, Shape::Frame(_, any) if *any == tone));
    let has_data = diagrams.iter().any(|diagram| diagram.inventory.has_data());
    let sentences = [
        (
            says("GE"),
            "Each frame points up to the frame that encloses it. `GE` is the outermost, and the others are numbered as they are made.",
        ),
        (
            says("(top level)"),
            "The frame marked “top level” is where the next top-level form will run.",
        ),
        (
            says("(waiting)"),
            "One marked “waiting” has work left when the current one has its value.",
        ),
        (says("(dead)"), "A *dead* one, which is dashed, can no longer be reached."),
        (
            has(&|shape| matches!(shape, Shape::Bubble(..))),
            "Two circles are a closure: the left points to its code, and the right to its environment.",
        ),
        (
            has(&|shape| matches!(shape, Shape::Cell(..))) && !has_data,
            "A small rectangle is a location, also called a *box* or a *reference*.",
        ),
        (
            has_data,
            "A small rectangle is a location, also called a *box* or a *reference*. Two side by side are a pair, and a stroke is the empty list.",
        ),
        (
            says("Some") || says("None"),
            "In option-ref, each name has its own frame, and a reference that holds `None` until it is filled with `Some` value.",
        ),
        (
            says("(unpatched)") || says("<unpatched>"),
            "A name marked “unpatched” has its block, which its right side has yet to fill in.",
        ),
        (
            says("(not in the source)"),
            "A frame that is “not in the source” keeps a value for a form such as `or`, `case` or `do`.",
        ),
        (
            has_frame(Tone::Current)
                || has(&|shape| matches!(shape, Shape::Bubble(_, Tone::Current))),
            "Blue marks what the step is about.",
        ),
        (has_frame(Tone::Found), "Heavy green lines are the path of a lookup that finds a value."),
        (has_frame(Tone::Failed), "Heavy red lines are the path of a lookup that fails."),
        (
            has(&|shape| matches!(shape, Shape::Mark(_))),
            "In a term, the highlight is on what is rewritten next, or on a value that has replaced a name.",
        ),
        (
            has(&|shape| matches!(shape, Shape::Text(_, text, _) if stands_for_a_right_side(text))),
            "In a term, `<x>` stands for the right side of the recursive name `x`.",
        ),
    ];
    sentences
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|&(_, sentence)| sentence)
        .collect::<Vec<_>>()
        .join(" ")
}

/// Whether a line has a word like `<x>`, which `#<undefined>` and `(< a b)` are not.
fn stands_for_a_right_side(line: &str) -> bool {
    const VALUES_OF_ML: [&str; 5] = ["<undefined>", "<unpatched>", "<fun>", "<lazy>", "<cycle>"];
    let mut words = line.split([' ', '(', ')']).filter(|word| !VALUES_OF_ML.contains(word));
    words.any(|word| word.len() > 2 && word.starts_with('<') && word.ends_with('>'))
}
