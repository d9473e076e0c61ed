//! The one entry point: it runs a program under some models, and says where and why they diverge.

use std::cell::{OnceCell, RefCell};

use evaldiff_oracle::{Model, ModelComparison, WhenToVerify, compare};
use evaldiff_runtime::Limits;
use evaldiff_syntax::Document;

use crate::claims::{CachedLog, Claims, Explanation, NameOutline};
use crate::wording::{Detail, Passage, Wording};

/// One program under some models. The runs and the causes are found at once, and the rest on demand.
pub struct Analysis<'d> {
    pub document: &'d Document,
    pub models: &'d [Model],
    pub limits: Limits,
    pub comparison: ModelComparison,
    pub outline: NameOutline<'d>,
    claims: OnceCell<Claims>,
    pub(crate) logs: RefCell<Vec<CachedLog>>,
}

impl<'d> Analysis<'d> {
    /// The models are in table order.
    pub fn of(document: &'d Document, models: &'d [Model], limits: Limits) -> Self {
        Analysis::verifying(WhenToVerify::OnDivergence, document, models, limits)
    }

    pub fn verifying(
        verify: WhenToVerify,
        document: &'d Document,
        models: &'d [Model],
        limits: Limits,
    ) -> Self {
        let comparison = compare(&document.program, models, limits, verify);
        let (outline, (claims, logs)) = (NameOutline::of(&document.program), Default::default());
        Analysis { document, models, limits, comparison, outline, claims, logs }
    }

    /// All that is claimed of the program, as values that a checker can confirm.
    pub fn claims(&self) -> &Claims {
        self.claims.get_or_init(|| self.make_claims())
    }

    /// Each cause's explanation, as claims and in full. The one that matters most comes first.
    pub fn explanations(&self) -> impl Iterator<Item = (&Explanation, Passage)> {
        let wording = Wording::new(self.document).with_detail(Detail::WithSettings);
        self.claims().explanations.iter().map(move |it| (it, wording.explanation(it)))
    }

    /// What else a reader should know. No note changes the verdict.
    pub fn notes(&self) -> Vec<Passage> {
        Wording::new(self.document).with_detail(Detail::WithSettings).notes(self.claims())
    }
}
