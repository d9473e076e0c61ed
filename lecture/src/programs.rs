//! A block as a whole program: its code without its claims, after the earlier forms that it needs.

use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::{End, Limits};
use evaldiff_syntax::{Document, Notation, ReadOptions};
use itertools::Itertools;

use crate::context::{self, MAX_CONTEXT, separator};
use crate::{CodeBlock, Lecture};

/// An example of a lecture, for slides or a quiz.
#[derive(Clone)]
pub struct LectureProgram {
    /// Of its opening fence, and of its closing one.
    pub lines: std::ops::Range<usize>,
    /// That of its section, which may be empty.
    pub heading: String,
    pub text: String,
    pub reading: ReadOptions,
}

/// A block's program, and whether it has more than the block.
pub(crate) struct BlockProgram {
    pub document: Document,
    pub has_context: bool,
}

impl Lecture {
    /// The blocks that show some result, and need nothing that the notes do not define.
    pub fn programs(&self) -> Vec<LectureProgram> {
        let program = |block: &CodeBlock| {
            let asks = |position: usize| {
                self.forms[position].defines.is_empty() && !self.forms[position].is_in_a_comment
            };
            let document =
                self.program_of(block).ok().filter(|_| block.forms.clone().any(asks))?.document;
            let run = Model::taught_for(&document.program).run(
                &document.program,
                Limits::HUNT.with_steps(10_000),
                None,
            );
            let missing = run
                .failure
                .as_ref()
                .filter(|_| matches!(run.outcome.end, End::Unbound | End::Rejected))
                .and_then(|it| it.problem.variable());
            let is_a_fragment =
                missing.is_some_and(|name| document.program.binders().all(|it| it != name));
            let shows_nothing = run.outcome.end == End::Ok
                && run.outcome.output.is_empty()
                && run.outcome.values.iter().all(|it| it == "#<procedure>" || it == "<fun>");
            let code = document.sources.files()[0].text.trim_start_matches('\n');
            let text = format!("{}{code}\n", header(block.reading));
            (!is_a_fragment && !shows_nothing).then(|| LectureProgram {
                lines: block.lines.clone(),
                heading: block.heading.split_whitespace().join(" "),
                text,
                reading: block.reading,
            })
        };
        self.blocks.iter().filter_map(program).collect()
    }

    /// Without a context, each form is on the line that it has in the block.
    pub(crate) fn program_of(&self, block: &CodeBlock) -> Result<BlockProgram, Prose> {
        if let Some((line, flaw)) = self.flaw_of(block) {
            return Err(prose!("its block cannot be run, since {flaw} (line {line})"));
        }
        let (notation, own) = (
            block.reading.notation,
            block.forms.clone().filter(|&it| !self.forms[it].is_in_a_comment).collect_vec(),
        );
        // An earlier definition is needed only where the block lacks its own.
        let view = self.view_from(block, own.last().map_or(block.forms.start, |&it| it));
        let needed = self
            .definitions
            .needed(&self.forms, notation, &own, view)
            .ok_or(prose!("its block needs more than {MAX_CONTEXT} earlier forms"))?;
        let has_context = !needed.is_empty() && !self.stands_alone(block, &own);
        let earlier = needed.iter().filter(|_| has_context).map(|&it| self.forms[it].text.as_str());
        let mut text = context::joined(
            earlier.filter(|it| {
                notation == Notation::Ml || context::read("", it, block.reading).is_ok()
            }),
            notation,
        );
        let mut line = if has_context {
            own.first().map_or(0, |&it| self.forms[it].line - 1)
        } else {
            block.first_line_of_code
        };
        for form in own.iter().map(|&it| &self.forms[it]) {
            let gap = "\n".repeat(form.line.saturating_sub(line));
            if !text.trim().is_empty() {
                text += separator(&form.text, notation);
                text += if gap.is_empty() { " " } else { "" };
            }
            text += &(gap + &form.text);
            line = form.line + form.text.matches('\n').count();
        }
        let document = context::read("the block", &text, block.reading)
            .map_err(|(_, message)| prose!("its block cannot be read: {message}"))?;
        Ok(BlockProgram { document, has_context })
    }

    /// Whether the block defines every name that it uses and the earlier blocks define.
    fn stands_alone(&self, block: &CodeBlock, own: &[usize]) -> bool {
        let (notation, texts) =
            (block.reading.notation, own.iter().map(|&it| self.forms[it].text.as_str()));
        let Ok(Document { program, .. }) =
            context::read("", &context::joined(texts, notation), block.reading)
        else {
            return false;
        };
        let is_earlier =
            |name: &str| !self.definitions.around(notation, name, block.forms.start).0.is_empty();
        let is_its_own = |name: &str, position: usize| {
            let first = self.definitions.around(notation, name, block.forms.start).1.first();
            first.is_some_and(|&it| {
                it < position || it < block.forms.end && self.forms[position].is_inert
            })
        };
        let free = program
            .forms
            .iter()
            .flat_map(|it| it.expr().free_names())
            .map(|it| it.as_ml().unwrap_or(it.as_str()))
            .collect_vec();
        let is_borrowed = |name: &String, position: usize| {
            free.contains(&name.as_str()) && is_earlier(name) && !is_its_own(name, position)
        };
        let is_defined_there = |name: &String, position: usize| {
            let form = &self.forms[position];
            form.defines.contains(name) && form.text.matches(name.as_str()).count() == 1
        };
        !own.iter().any(|&at| {
            self.forms[at]
                .mentions
                .iter()
                .any(|name| is_borrowed(name, at) && !is_defined_there(name, at))
        })
    }
}

fn header(reading: ReadOptions) -> String {
    if reading.dialect.is_plain() {
        String::new()
    } else {
        format!("#lang {}\n", reading.dialect.name)
    }
}
