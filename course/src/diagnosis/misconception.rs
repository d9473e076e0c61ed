//! Why a model gives another answer than the taught one: what it believes, and where that first tells.

use evaldiff_explain::Analysis;
use evaldiff_explain::wording::{Passage, UNFINISHED};
use evaldiff_oracle::choices::ChoiceSet;
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::Prose;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Program};

pub struct Misconception {
    pub model: Model,
    pub causes: Vec<Cause>,
    /// The model's rules that decide here, as a clause.
    pub belief: Prose,
    pub passages: Vec<Passage>,
}

impl Misconception {
    pub fn of(document: &Document, taught: Model, model: Model, limits: Limits) -> Misconception {
        let (program, pair) = (&document.program, Model::in_table_order(vec![taught, model]));
        let analysis = Analysis::of(document, &pair, limits);
        let mut passages: Vec<Passage> = analysis.explanations().map(|(_, words)| words).collect();
        passages.extend(analysis.notes().into_iter().filter(|it| it.label == UNFINISHED));
        let causes = analysis.comparison.causes();
        let deciding: ChoiceSet = match &causes[..] {
            [] => needed_choices(program, taught, model, limits),
            _ => causes.iter().map(|cause| cause.choice()).collect(),
        };
        let rules = deciding.iter().map(|it| program.notation.word(model.choices().meaning(it)));
        Misconception { model, causes, belief: Prose::join(rules, "; and "), passages }
    }
}

/// Where a limit leaves no cause: the rules without which the model would end otherwise, or failing those, all of its own.
fn needed_choices(program: &Program, taught: Model, model: Model, limits: Limits) -> ChoiceSet {
    let outcome = |model: Model| model.run(program, limits, None).outcome;
    let (own, all) = (outcome(model), taught.choices().differences(model.choices()));
    let without = |choice| model.choices().taking(ChoiceSet::of(choice), taught.choices());
    let needed: ChoiceSet =
        all.iter().filter(|&it| outcome(model.with_choices(without(it))) != own).collect();
    if needed.iter().next().is_some() { needed } else { all }
}
