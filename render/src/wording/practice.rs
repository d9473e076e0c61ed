//! What a model does on a student's belief, beside one that does not hold it.

use evaldiff_oracle::Cause;
use evaldiff_oracle::claims::{Practice, Practised};
use evaldiff_runtime::trace::Receiver;
use evaldiff_syntax::Symbol;

use super::Wording;
use crate::Prose;
use crate::diagram::plain_name;

fn named(name: Symbol) -> Prose {
    Prose::default().code(plain_name(name))
}

impl Wording<'_> {
    pub(super) fn practice(self, practice: &Practice) -> (Prose, Vec<(String, Prose)>) {
        let subject = self.quotation(practice.place);
        let (opening, believer, other) = match practice.deed {
            Practised::Copies(ref value, to) => (
                subject.then(goes_to(to)),
                Prose::new("puts a copy of ")
                    .then(self.value(value))
                    .say(" there, so a change to one would miss the other"),
                Prose::new("makes no copy here"),
            ),
            Practised::Aliases(name, to) => {
                let receiver = match to {
                    Receiver::Defined(other) | Receiver::Parameter(other) => named(other),
                    Receiver::Element => Prose::new("the element"),
                };
                (
                    subject.then(goes_to(to)),
                    Prose::new("makes ")
                        .then(receiver.clone())
                        .say(" one place with the variable ")
                        .then(named(name))
                        .say(", so a change to either changes both"),
                    Prose::new("does not tie ").then(receiver).say(" to the variable"),
                )
            }
            Practised::Delays(name) => (
                subject.say(" is what ").then(named(name)).say(" is bound to"),
                Prose::new("leaves it unevaluated until ")
                    .then(named(name))
                    .say(" is first read, if it ever is"),
                Prose::new("does not delay its evaluation"),
            ),
            Practised::ChangesCopy(name) => (
                subject.say(" is in a procedure that does not bind ").then(named(name)),
                Prose::new("changes only the copy of ")
                    .then(named(name))
                    .say(" that the procedure took when it was made"),
                Prose::new("takes no copies of variables"),
            ),
            Practised::Ignores(name) => (
                subject
                    .say(" is the right side of a definition of ")
                    .then(named(name))
                    .say(", which is in scope already"),
                Prose::new("skips the definition"),
                Prose::new("has no rule against that"),
            ),
            Practised::Refuses if practice.cause == Cause::RefusedShadowing => (
                subject.say(" is defined where it is in scope already"),
                Prose::new("takes that for an error, and stops"),
                Prose::new("has no rule against that"),
            ),
            Practised::Refuses if practice.cause == Cause::EndlessData => (
                subject.say(" would make data contain itself"),
                Prose::new("takes such data to be infinite, and gets no further"),
                Prose::new("has no rule against that"),
            ),
            Practised::Refuses if practice.cause == Cause::SelfContainment => (
                subject.say(" would make data contain itself"),
                Prose::new("takes that for an error, and stops"),
                Prose::new("has no rule against that"),
            ),
            Practised::Refuses => (
                subject.say(" is a procedure that is used as a value, and not called"),
                Prose::new("lets a procedure only be called, and stops"),
                Prose::new("lets a procedure go wherever any value may"),
            ),
        };
        let side = |side: usize| {
            let sentence = if side == practice.believer { &believer } else { &other };
            (practice.models[side].to_string(), sentence.clone().say("."))
        };
        (opening.say("."), vec![side(0), side(1)])
    }
}

/// The place may be a whole call of `map` or `apply`, which passes on other values than it shows.
fn goes_to(receiver: Receiver) -> Prose {
    match receiver {
        Receiver::Defined(name) => Prose::new(" is the right side of ").then(named(name)),
        Receiver::Parameter(name) => {
            Prose::new(" supplies the value of the parameter ").then(named(name))
        }
        Receiver::Element => Prose::new(" supplies an element of a vector or other data"),
    }
}
