//! Why a model gives another answer than the taught one: what it believes, and where that first tells.

use evaldiff_oracle::answer::Diagnosis;
use evaldiff_oracle::choices::ChoiceSet;
use evaldiff_oracle::claims::{Inquiry, Outline};
use evaldiff_oracle::{Cause, Model, Verify, compare};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Program};

use crate::Prose;
use crate::vocabulary::general;
use crate::wording::{self, Passage, UNFINISHED};

pub struct Misstep {
    pub model: Model,
    pub causes: Vec<Cause>,
    /// The model's rules that decide here, as a clause.
    pub belief: Prose,
    pub passages: Vec<Passage>,
}

/// Of the models that give an answer, this many are explained.
const MAX_EXPLAINED: usize = 12;

impl Misstep {
    /// One for each of the first models that fit.
    pub fn of_first(document: &Document, taught: Model, diagnosis: &Diagnosis) -> Vec<Misstep> {
        let misstep = |&model: &Model| Misstep::of(document, taught, model, diagnosis.limits);
        diagnosis.fitting.iter().take(MAX_EXPLAINED).map(misstep).collect()
    }

    pub fn of(document: &Document, taught: Model, model: Model, limits: Limits) -> Misstep {
        let (program, pair) = (&document.program, Model::in_table_order(vec![taught, model]));
        let comparison = compare(program, &pair, limits, Verify::OnDivergence);
        let account = Inquiry::new(&Outline::of(program), &pair, &comparison, limits).account();
        let mut passages = wording::explanations(document, &account);
        passages.extend(
            wording::notes(document, &account).into_iter().filter(|it| it.label == UNFINISHED),
        );
        let causes = comparison.causes();
        let deciding: ChoiceSet = match &causes[..] {
            [] => needed_choices(program, taught, model, limits),
            _ => causes.iter().map(|cause| cause.choice()).collect(),
        };
        let rules = deciding
            .iter()
            .map(|it| Prose::new(&general(model.choices().meaning(it), program.notation)));
        Misstep { model, causes, belief: Prose::join(rules, "; and "), passages }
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
