//! The table of which causes separate which models, and the order of the sections.

use std::collections::BTreeSet;

use evaldiff_oracle::{Cause, Model, Severity};

use crate::Prose;
use crate::document::Block;

/// A pair of models, by position, and a cause that has a part in separating them on some program.
/// There is no cause if the runs were too large to experiment on.
pub(super) type Separation = ([usize; 2], Option<Cause>);

/// How badly a cause shows, by itself, in the examples of its section. Sections come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Alone(Severity),
    InCompany,
}

pub(super) fn matrix(
    models: &[Model],
    sections: &[(Rank, Cause)],
    separations: &BTreeSet<Separation>,
) -> Vec<Block> {
    let cell = |a: usize, b: usize| {
        // Causes depend on which model comes first, so models with the same rules pool theirs.
        let rules = |pair: [usize; 2]| pair.map(|position| models[position].choices());
        let is_pair = |any: [usize; 2]| [rules([a, b]), rules([b, a])].contains(&rules(any));
        let causes: Vec<Option<Cause>> =
            separations.iter().filter(|(any, _)| is_pair(*any)).map(|&(_, cause)| cause).collect();
        let numbered = (1..).zip(sections).filter(|(_, (_, cause))| causes.contains(&Some(*cause)));
        let mut parts: Vec<String> = numbered.map(|(number, _)| number.to_string()).collect();
        if causes.iter().any(|&cause| sections.iter().all(|&(_, shown)| cause != Some(shown))) {
            parts.push(OTHER.0.to_owned());
        }
        match parts.is_empty() {
            _ if a == b => String::new(),
            true if models[a].choices() == models[b].choices() => SAME.0.to_owned(),
            true => UNSEEN.0.to_owned(),
            false => parts.join(", "),
        }
    };
    let cells: Vec<Vec<String>> =
        (0..models.len()).map(|a| (0..models.len()).map(|b| cell(a, b)).collect()).collect();
    let mut key = "Each cell lists the sections whose cause separates two models, on a program that these notes draw on.".to_owned();
    for (word, meaning) in [OTHER, SAME, UNSEEN] {
        if cells.iter().flatten().any(|cell| cell.ends_with(word)) {
            key += &format!(" \"{word}\" means that {meaning}.");
        }
    }
    let row = |(model, cells): (&Model, &Vec<String>)| {
        let name = Prose::default().strong(&model.to_string());
        std::iter::once(name).chain(cells.iter().map(|cell| Prose::new(cell))).collect()
    };
    vec![
        Block::Heading(Prose::new("Where they diverge")),
        Block::say(&key),
        Block::table(
            std::iter::once("model".to_owned()).chain(models.iter().map(Model::to_string)),
            models.iter().zip(&cells).map(row),
        ),
        Block::say(&order(sections)),
    ]
}

const OTHER: (&str, &str) = ("other", "they also part for a reason that has no section here");
const SAME: (&str, &str) = ("same rules", "the two make the same choices, and so never diverge");
const UNSEEN: (&str, &str) = (
    "not seen",
    "their rules differ, but no example here, and no program that a hunt kept, separates them",
);

/// Says what order the sections are in, from that very order.
fn order(sections: &[(Rank, Cause)]) -> String {
    let mut first = 1;
    let mut parts = Vec::new();
    for group in sections.chunk_by(|a, b| a.0 == b.0) {
        let last = first + group.len() - 1;
        let which = match group.len() {
            1 => format!("section {first}"),
            2 => format!("sections {first} and {last}"),
            _ => format!("sections {first} to {last}"),
        };
        let what = match group[0].0 {
            Rank::Alone(Severity::Silent) => "both models finish, with different results",
            Rank::Alone(Severity::Error) => "one model finishes and the other fails",
            Rank::Alone(Severity::ErrorKind) => "both fail, with different outcomes",
            Rank::InCompany => "the cause decides only together with another",
        };
        parts.push(format!("in {which}, {what}"));
        first = last + 1;
    }
    format!(
        "The sections are ordered by the worst that their cause does alone in their examples: {}.",
        parts.join("; ")
    )
}
