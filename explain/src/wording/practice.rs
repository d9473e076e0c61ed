//! What a model does on a student's belief, beside one that does not hold it.

use evaldiff_diagram::plain_name;
use evaldiff_oracle::Cause;
use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::trace::ValueReceiver;
use evaldiff_syntax::Symbol;

use super::Wording;
use crate::claims::{BeliefAction, BeliefEffect};

fn named(name: Symbol) -> Prose {
    Prose::code(plain_name(name))
}

impl Wording<'_> {
    pub(super) fn practice(self, practice: &BeliefEffect) -> (Prose, Vec<(String, Prose)>) {
        let subject = self.quotation(practice.place);
        let (opening, believer, other) = match practice.deed {
            BeliefAction::Copies(ref value, to) => (
                subject.then(goes_to(to)),
                prose!(
                    "puts a copy of {} there, so a change to one would miss the other",
                    self.value(value)
                ),
                Prose::new("makes no copy here"),
            ),
            BeliefAction::Aliases(name, to) => {
                let receiver = match to {
                    ValueReceiver::Defined(other) | ValueReceiver::Parameter(other) => named(other),
                    ValueReceiver::Element => Prose::new("the element"),
                };
                (
                    subject.then(goes_to(to)),
                    prose!(
                        "makes {receiver} one place with the variable {}, so a change to either changes both",
                        named(name)
                    ),
                    prose!("does not tie {receiver} to the variable"),
                )
            }
            BeliefAction::Delays(name) => (
                prose!("{subject} is what {} is bound to", named(name)),
                prose!("leaves it unevaluated until {} is first read, if it ever is", named(name)),
                Prose::new("does not delay its evaluation"),
            ),
            BeliefAction::ChangesCopy(name) => (
                prose!("{subject} is in a $procedure that does not bind {}", named(name)),
                prose!(
                    "changes only the copy of {} that the $procedure took when it was made",
                    named(name)
                ),
                Prose::new("takes no copies of variables"),
            ),
            BeliefAction::Ignores(name) => (
                prose!(
                    "{subject} is the right side of a definition of {}, which is in scope already",
                    named(name)
                ),
                Prose::new("skips the definition"),
                Prose::new("has no rule against that"),
            ),
            BeliefAction::Refuses if practice.cause == Cause::RefusedShadowing => (
                prose!("{subject} is defined where it is in scope already"),
                Prose::new("takes that for an error, and stops"),
                Prose::new("has no rule against that"),
            ),
            BeliefAction::Refuses if practice.cause == Cause::EndlessData => (
                prose!("{subject} would make data contain itself"),
                Prose::new("takes such data to be infinite, and gets no further"),
                Prose::new("has no rule against that"),
            ),
            BeliefAction::Refuses if practice.cause == Cause::SelfContainment => (
                prose!("{subject} would make data contain itself"),
                Prose::new("takes that for an error, and stops"),
                Prose::new("has no rule against that"),
            ),
            BeliefAction::Refuses => (
                prose!("{subject} is a $procedure that is used as a value, and not called"),
                Prose::new("lets a $procedure only be called, and stops"),
                Prose::new("lets a $procedure go wherever any value may"),
            ),
        };
        let side = |side: usize| {
            let sentence = if side == practice.believer { &believer } else { &other };
            (practice.models[side].to_string(), prose!("{sentence}."))
        };
        (prose!("{opening}."), vec![side(0), side(1)])
    }
}

/// The place may be a whole call of `map` or `apply`, which passes on other values than it shows.
fn goes_to(receiver: ValueReceiver) -> Prose {
    match receiver {
        ValueReceiver::Defined(name) => prose!(" is the right side of {}", named(name)),
        ValueReceiver::Parameter(name) => {
            prose!(" supplies the value of the parameter {}", named(name))
        }
        ValueReceiver::Element => Prose::new(" supplies an element of a vector or other data"),
    }
}
