//! The table of which models agree on each lesson's example.

use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, grouped, listed, prose};
use itertools::Itertools;

use crate::document::{AgreementMatrix, Block, MatrixRow, Section};

/// `printed` has the groups of outcomes of every program on the page.
pub(super) fn matrix(
    models: &[Model],
    rows: Vec<MatrixRow>,
    printed: &[Vec<Option<usize>>],
) -> Section {
    let mut key = Prose::new(
        "For each lesson, the models with the same letter have the same outcome on its first program.",
    );
    if rows.iter().any(|row| row.groups.contains(&None)) {
        key = key.then(" A question mark means that the run was cut off before it ended.");
    }
    let twins = grouped(models.iter().map(|model| (model.choices(), model)));
    let mut remarks = Vec::new();
    for (_, same) in twins.iter().filter(|(_, same)| same.len() > 1) {
        remarks.push(prose!("{} have the same rules, and so never diverge.", listed(same)));
    }
    let column = |model: &Model| {
        let position = models.iter().position(|any| any == model).unwrap_or_default();
        printed.iter().map(|groups| groups[position]).collect_vec()
    };
    let columns = grouped(twins.iter().map(|(_, same)| (column(same[0]), same[0])));
    for (_, alike) in columns.iter().filter(|(_, alike)| alike.len() > 1) {
        let names = listed(alike);
        remarks.push(prose!("{names} have different rules, but diverge on no program here."));
    }
    let matrix = AgreementMatrix { models: models.iter().map(Model::to_string).collect(), rows };
    let mut blocks = vec![Block::say(key), Block::Matrix(matrix)];
    if !remarks.is_empty() {
        blocks.push(Block::say(Prose::join(remarks, " ")));
    }
    Section::new("summary", "Summary: which models agree", vec![Block::Together(blocks)])
}
