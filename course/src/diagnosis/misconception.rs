//! Why a model gives another answer than the taught one: what it believes, and where that first tells.

use evaldiff_explain::Analysis;
use evaldiff_explain::wording::{Passage, UNFINISHED, Wording};
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::Prose;
use evaldiff_runtime::Limits;
use evaldiff_syntax::Document;

use crate::answer::NeededRules;

pub struct Misconception {
    pub model: Model,
    pub causes: Vec<Cause>,
    pub needed: NeededRules,
    /// The model's rules that decide here, as a clause.
    pub belief: Prose,
    pub passages: Vec<Passage>,
}

impl Misconception {
    pub fn of(document: &Document, taught: Model, model: Model, limits: Limits) -> Misconception {
        Misconception::worded(Wording::new(document), taught, model, limits)
    }

    pub(super) fn worded(
        wording: Wording<'_>,
        taught: Model,
        model: Model,
        limits: Limits,
    ) -> Misconception {
        let (program, pair) =
            (&wording.document.program, Model::in_table_order(vec![taught, model]));
        let analysis = Analysis::of(wording.document, &pair, limits);
        let claims = analysis.claims();
        let mut passages: Vec<Passage> =
            claims.explanations.iter().map(|it| wording.explanation(it)).collect();
        passages.extend(wording.notes(claims).into_iter().filter(|it| it.label == UNFINISHED));
        let needed = NeededRules::of(program, taught, model, limits);
        let rules =
            needed.choices.iter().map(|it| program.notation.word(model.choices().meaning(it)));
        let belief = Prose::join(rules, "; and ");
        Misconception { model, causes: analysis.comparison.causes(), needed, belief, passages }
    }
}
