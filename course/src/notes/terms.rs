//! The words and signs that a page uses, defined. A page that does not use one does not define it.

use evaldiff_diagram::Diagram;
use evaldiff_prose::{Face, Prose, prose};
use evaldiff_runtime::End;
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::legend::how_to_read;
use super::outcomes::STANDARD;
use crate::document::Block;

const REC_IN_ML: &str = "rec ->";

/// Each term, and its definition.
const TERMS: [(&str, &str); 18] = [
    (" part", "Two models *part* where they first do different things."),
    ("$form", "A *$form* is a definition or an expression. A *top-level* one is inside no other."),
    (
        "right side",
        "The *right side* of a definition, or of a name in a `let`, is the expression that gives the name its value.",
    ),
    ("operand", "The *operands* of a call are the expressions after the $procedure."),
    (
        "frame",
        "A *frame* is a table of *bindings*, each a name with what it stands for. An *environment* is a frame and those that enclose it.",
    ),
    ("closure", "A *closure* is a $procedure's code with the environment that it was made in."),
    ("term", "A *term* is an expression in which substitution has put values in place of names."),
    (
        "$letrec",
        "`$letrec` is a `let` whose right sides can use its names, which makes those names *recursive*.",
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
        "A *placeholder*, written `$undefined`, is what some models keep there meanwhile.",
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
    (End::Rejected, "a check refuses a $form before it runs"),
    (End::Limit, "it is cut off unfinished"),
];

/// `blocks` are the [leaves](Block::leaves) of the page.
pub(super) fn terms(blocks: &[&Block], notation: Notation) -> Vec<Block> {
    let mut text = String::new();
    let mut diagrams: Vec<&Diagram> = Vec::new();
    for block in blocks {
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
    let (legend, ends) = (how_to_read(&diagrams, notation), ends(blocks));
    text.extend([&legend].into_iter().chain(&ends).map(Prose::bare));
    // A definition may itself use an earlier term.
    let mut defined = Vec::new();
    for (term, definition) in TERMS.into_iter().rev() {
        let is_foreign =
            notation == Notation::Ml && matches!(term, "letrec*" | "(rec " | "#<void>" | STANDARD);
        if !is_foreign && uses(&text, &notation.word(term).bare()) {
            text += &format!(" {}", emphasised(definition).bare().replace('*', ""));
            defined.insert(0, emphasised(definition));
        }
    }
    defined.extend(ends);
    let mut blocks = Vec::new();
    if !defined.is_empty() {
        let items = defined.into_iter().map(|it| notation.word(it)).collect();
        blocks.extend([Block::heading("Words"), Block::List(items)]);
    }
    if !legend.is_empty() {
        blocks.extend([Block::heading("How to read the figures"), Block::Paragraph(legend)]);
    }
    blocks
}

/// A sentence on the ends that some table names and does not explain.
fn ends(blocks: &[&Block]) -> Option<Prose> {
    let cells = blocks.iter().flat_map(|block| match block {
        Block::Table(table) => table.rows.iter().filter_map(|row| row.last()).collect(),
        _ => Vec::new(),
    });
    let last_pieces: Vec<(Face, String)> = cells.filter_map(|cell| cell.pieces().last()).collect();
    let used =
        ENDS.iter().filter(|(end, _)| last_pieces.contains(&(Face::Strong, end.description())));
    let clauses: Vec<Prose> = used
        .map(|&(end, meaning)| Prose::strong(end.description()).then(" if ").then(meaning))
        .collect();
    (!clauses.is_empty()).then(|| prose!("A run stops with {}.", Prose::join(clauses, "; ")))
}

fn uses(text: &str, term: &str) -> bool {
    match term {
        "form" => text.contains(" form ") || text.contains(" forms ") || text.contains("top-level"),
        "term" => text.contains(" term"),
        REC_IN_ML => text
            .split_whitespace()
            .tuple_windows()
            .any(|(word, _, arrow)| word.trim_start_matches('(') == "rec" && arrow == "->"),
        _ => text.contains(term),
    }
}

/// Stars around a word that is being defined make it strong. One in code stays.
pub(super) fn emphasised(template: &'static str) -> Prose {
    let mut is_code = false;
    let pieces = template.split(|c: char| {
        is_code ^= c == '`';
        c == '*' && !is_code
    });
    let piece = |(at, it)| if at % 2 == 1 { Prose::new(it).stressed() } else { Prose::new(it) };
    pieces.enumerate().map(piece).fold(Prose::default(), Prose::then)
}
