//! Why a model gives another answer than the taught one: what it believes, and where that first tells.

use evaldiff_models::Limits;
use evaldiff_oracle::choices::ChoiceSet;
use evaldiff_oracle::claims::{Inquiry, Outline};
use evaldiff_oracle::{Cause, Model, Verify, compare};
use evaldiff_syntax::Document;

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

impl Misstep {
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
            [] => taught.choices().differences(model.choices()),
            _ => causes.iter().map(|cause| cause.choice()).collect(),
        };
        let rules = deciding
            .iter()
            .map(|it| Prose::new(&general(model.choices().meaning(it), program.notation)));
        Misstep { model, causes, belief: Prose::join(rules, "; and "), passages }
    }
}
