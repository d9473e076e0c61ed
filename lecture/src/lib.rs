//! Takes an instructor's own notes, in Markdown or LaTeX, and gives the verdicts on the results that they claim, and the
//! text that their comments ask for.
//!
//! Start at [`Lecture::read`]. `source` finds the code blocks and our comments, `directive` reads a comment, and `forms` splits a block
//! into top-level forms and claims. `context` finds the earlier definitions that a form needs. On these stand [`check`],
//! [`insertion`] with its `content`, and `programs`, which makes a lecture an input of the other commands.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

pub mod check;
mod content;
mod context;
mod directive;
mod forms;
pub mod insertion;
mod programs;
mod source;

use std::ops::Range;

use context::Definitions;
use directive::{Directive, Settings};
use evaldiff_prose::Prose;
use evaldiff_syntax::{Dialect, Notation, ReadOptions};
use forms::{Form, WrittenClaim};
pub use programs::LectureProgram;
pub use source::Markup;
use source::{Region, Source};

/// Lines are counted from 1 throughout, as an editor counts them.
pub struct Lecture {
    markup: Markup,
    blocks: Vec<CodeBlock>,
    /// The forms of all blocks, in order.
    forms: Vec<Form>,
    definitions: Definitions,
    /// What evaldiff has written into the notes before.
    regions: Vec<Region>,
}

struct CodeBlock {
    /// With its fences.
    lines: Range<usize>,
    first_line_of_code: usize,
    heading: String,
    reading: ReadOptions,
    /// Whether it has a `#lang` line, and so is a whole file.
    is_a_module: bool,
    /// Whether the notes say what language it is in.
    is_labelled: bool,
    settings: Settings,
    directives: Vec<Directive>,
    forms: Range<usize>,
    claims: Vec<WrittenClaim>,
    /// Why it is not plain code, and the line that shows it.
    flaw: Option<(usize, Prose)>,
}

/// What is wrong with one of our comments, or cannot be done for it.
#[derive(Debug)]
pub struct LectureError {
    pub line: usize,
    pub message: Prose,
}

impl Lecture {
    /// `dialect` is that of Scheme blocks that name none.
    pub fn read(
        text: &str,
        markup: Markup,
        dialect: Option<&'static Dialect>,
    ) -> Result<Lecture, LectureError> {
        let source = Source::read(text, markup)?;
        let mut directives = directive::attached(&source)?;
        let (mut blocks, mut forms) = (Vec::new(), Vec::new());
        let mut current_dialect = dialect;
        for (written, (settings, directives)) in source.blocks.iter().zip(directives.drain(..)) {
            let Some(notation) = source.notation_of(written, !directives.is_empty()) else {
                let refusal = |it: &Directive| {
                    LectureError::new(
                        it.line,
                        "this comment is beside a block that is neither Scheme nor ML",
                    )
                };
                directives.first().map(refusal).map_or(Ok(()), Err)?;
                continue;
            };
            let split = forms::split(&written.code, written.first_line_of_code, notation);
            // A `#lang` line holds for the blocks that follow it too.
            current_dialect = split.dialect.or(current_dialect);
            let chosen =
                split.dialect.or(settings.dialect).or(current_dialect).or(written.dialect());
            let dialect =
                chosen.filter(|_| notation == Notation::Scheme).unwrap_or(Dialect::plain());
            let (reading, first) =
                (ReadOptions { dialect, ..ReadOptions::of(notation) }, forms.len());
            forms.extend(split.forms.into_iter().map(|it| it.analysed(blocks.len(), reading)));
            blocks.push(CodeBlock {
                lines: written.lines.clone(),
                first_line_of_code: written.first_line_of_code,
                heading: written.heading.clone(),
                reading,
                is_a_module: split.dialect.is_some(),
                is_labelled: written.notation().is_some() || !directives.is_empty(),
                settings,
                directives,
                forms: first..forms.len(),
                claims: split.claims,
                flaw: split.flaw,
            });
        }
        let definitions = Definitions::of(&blocks, &forms);
        Ok(Lecture { markup, blocks, forms, definitions, regions: source.regions })
    }
}

impl LectureError {
    fn new(line: usize, message: impl Into<Prose>) -> LectureError {
        LectureError { line, message: message.into() }
    }
}
