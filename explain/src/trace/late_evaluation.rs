//! Finding the step at which a delayed expression is at last evaluated.

use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_runtime::trace::{Event, MachineView, Observer};
use evaldiff_syntax::{Document, Span};

/// The number of the first step inside `place` that is not its delay.
pub fn late_evaluation(
    document: &Document,
    model: Model,
    limits: Limits,
    place: Span,
) -> Option<usize> {
    let mut observer = EvaluationObserver { place, steps: 0, found: None };
    model.run(&document.program, limits, Some(&mut observer));
    observer.found
}

struct EvaluationObserver {
    place: Span,
    steps: usize,
    found: Option<usize>,
}

impl Observer for EvaluationObserver {
    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        if view.is_step(event) {
            self.steps += 1;
            if self.place.contains(span) && !matches!(event, Event::Delay(_)) {
                self.found.get_or_insert(self.steps);
            }
        }
    }
}
