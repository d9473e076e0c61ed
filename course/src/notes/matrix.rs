//! The table of which models agree on each section's example.

use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, grouped, listed, prose};
use itertools::Itertools;

use crate::document::{AgreementMatrix, Block, MatrixRow};

/// `printed` has the groups of outcomes of every program on the page.
pub(super) fn matrix(
    models: &[Model],
    rows: Vec<MatrixRow>,
    printed: &[Vec<Option<usize>>],
) -> Block {
    let mut key = Prose::new(
        "On each section's first program, models with the same letter have the same outcome.",
    );
    if rows.iter().any(|row| row.groups.contains(&None)) {
        key = key.then(" A model with a question mark reached a limit.");
    }
    let twins = grouped(models.iter().map(|model| (model.choices(), model)));
    let mut remarks = Vec::new();
    for (_, same) in twins.iter().filter(|(_, same)| same.len() > 1) {
        remarks.push(prose!("{} have the same rules, and so never part.", listed(same)));
    }
    let column = |model: &Model| {
        let position = models.iter().position(|any| any == model).unwrap_or_default();
        printed.iter().map(|groups| groups[position]).collect_vec()
    };
    let columns = grouped(twins.iter().map(|(_, same)| (column(same[0]), same[0])));
    for (_, alike) in columns.iter().filter(|(_, alike)| alike.len() > 1) {
        let names = listed(alike);
        remarks.push(prose!("{names} have different rules, but no program here parts them."));
    }
    let matrix = AgreementMatrix { models: models.iter().map(Model::to_string).collect(), rows };
    let mut blocks =
        vec![Block::heading("Where they part"), Block::say(key), Block::Matrix(matrix)];
    if !remarks.is_empty() {
        blocks.push(Block::say(Prose::join(remarks, " ")));
    }
    Block::Together(blocks)
}
