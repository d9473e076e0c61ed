//! The table of which models agree on each section's example.

use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, grouped, listed};

use crate::document::{AgreementMatrix, Block, MatrixRow};

/// `printed` has the groups of outcomes of every program on the page.
pub(super) fn matrix(
    models: &[Model],
    rows: Vec<MatrixRow>,
    printed: &[Vec<Option<usize>>],
) -> Vec<Block> {
    let mut key =
        "On each section's first program, models with the same letter have the same outcome."
            .to_owned();
    if rows.iter().any(|row| row.groups.contains(&None)) {
        key += " A model with a question mark reached a limit.";
    }
    let twins = grouped(models.iter().map(|model| (model.choices(), model)));
    let mut remarks: Vec<String> = Vec::new();
    for (_, same) in twins.iter().filter(|(_, same)| same.len() > 1) {
        remarks.push(format!("{} have the same rules, and so never part.", listed(same)));
    }
    let column = |model: &Model| -> Vec<Option<usize>> {
        let position = models.iter().position(|any| any == model).unwrap_or_default();
        printed.iter().map(|groups| groups[position]).collect()
    };
    for (_, alike) in grouped(twins.iter().map(|(_, same)| (column(same[0]), same[0]))) {
        if alike.len() > 1 {
            remarks.push(format!(
                "{} have different rules, but no program here parts them.",
                listed(alike)
            ));
        }
    }
    let matrix = AgreementMatrix { models: models.iter().map(Model::to_string).collect(), rows };
    let mut blocks = vec![
        Block::Heading(Prose::new("Where they part")),
        Block::say(Prose::text(key)),
        Block::Matrix(matrix),
    ];
    if !remarks.is_empty() {
        blocks.push(Block::say(Prose::text(remarks.join(" "))));
    }
    vec![Block::Together(blocks)]
}
