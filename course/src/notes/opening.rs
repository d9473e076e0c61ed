//! How the notes begin: a small program with its outcomes, and then the models.

use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, prose};
use evaldiff_syntax::Notation;

use super::example::AnalysedExample;
use super::lessons;
use super::order::teaching_position;
use super::terms::emphasised;
use crate::document::Block;

const WHAT_A_MODEL_IS: &str = "A *model* of evaluation is a set of rules for running programs.";

/// A program that is short enough to open the notes with.
pub(super) struct OpeningProgram {
    /// The first lesson that it is an example of.
    pub cause: Cause,
    pub all_finish: bool,
    pub blocks: Vec<Block>,
}

/// Two different answers need no explaining, where an error does. So a program that every model finishes is best.
pub(super) fn take_best_program(analysed: &mut [AnalysedExample]) -> Option<OpeningProgram> {
    let candidates = analysed.iter_mut().filter_map(|it| it.as_opening.take());
    candidates.min_by_key(|it| (!it.all_finish, teaching_position(it.cause)))
}

pub(super) fn opening(
    program: Option<OpeningProgram>,
    models: &[Model],
    taught: &[Cause],
    notation: Notation,
) -> Vec<Block> {
    let mut said = emphasised(WHAT_A_MODEL_IS);
    let mut blocks = Vec::new();
    if let Some(program) = program {
        let lead = " It is easy to assume that all models give the same answers, but here is a program on which they do not:";
        blocks.push(Block::say(said.then(lead)));
        blocks.extend(program.blocks);
        said = match taught {
            [_] => Prose::new("These notes explain why they diverge."),
            _ => prose!(
                "The lesson “{}” explains why they diverge here.",
                lessons::title(program.cause, notation)
            ),
        };
    }
    if taught.len() > 1 {
        said = said.then(
            " Each lesson asks one question that the models answer differently, and shows the difference in a program.",
        );
    }
    let source = " Every outcome and figure comes from actually running the program.";
    blocks.push(Block::say(said.then(source)));
    blocks.extend(models_described(models, notation));
    blocks
}

pub(super) fn models_described(models: &[Model], notation: Notation) -> [Block; 2] {
    let described = |model: &Model| {
        vec![Prose::strong(model), notation.word(model.summary()).capitalized().then(".")]
    };
    [
        Block::heading(if models.len() == 1 { "The model" } else { "The models" }),
        Block::table(&["model", "how it works"], models.iter().map(described)),
    ]
}
