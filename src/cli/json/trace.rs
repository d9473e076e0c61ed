//! What `trace` prints for each line.

use evaldiff_explain::trace::{self, ShownOrFolded, StepRelation};
use evaldiff_oracle::Model;
use serde::Serialize;

use super::{ByModel, FORMAT};

#[derive(Serialize)]
#[serde(untagged)]
pub enum Line {
    Folded {
        format: u64,
        folded: usize,
    },
    OfOne {
        format: u64,
        steps: ByModel<Step>,
    },
    /// A model that takes no step here has null.
    OfTwo {
        format: u64,
        relation: &'static str,
        steps: ByModel<Option<Step>>,
    },
}

#[derive(Serialize)]
pub struct Step {
    step: usize,
    code: String,
    remark: String,
}

impl Line {
    pub fn of_entry<T>(entry: &ShownOrFolded<T>, shown: impl Fn(&T) -> Line) -> Line {
        match entry {
            ShownOrFolded::Shown(item) => shown(item),
            ShownOrFolded::Folded(steps) => Line::Folded { format: FORMAT, folded: *steps },
        }
    }

    pub fn of_one(model: Model, line: &trace::Line) -> Line {
        Line::OfOne { format: FORMAT, steps: [(model.to_string(), Step::of(line))].into() }
    }

    pub fn of_two(models: [Model; 2], row: &trace::Row) -> Line {
        let relation = match row.relation {
            StepRelation::Bookkeeping => "bookkeeping",
            StepRelation::Same => "same",
            StepRelation::Parting => "parting",
            StepRelation::Different => "different",
        };
        let sides = models.iter().zip(&row.lines);
        let steps = sides.map(|(model, line)| (model.to_string(), line.as_ref().map(Step::of)));
        Line::OfTwo { format: FORMAT, relation, steps: steps.collect() }
    }
}

impl Step {
    fn of(line: &trace::Line) -> Step {
        Step { step: line.step, code: line.code.bare(), remark: line.remark.bare() }
    }
}
