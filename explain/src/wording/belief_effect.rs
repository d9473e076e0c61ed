//! What a model does on a student's belief, beside one that does not hold it.

use evaldiff_oracle::Cause;
use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::trace::ValueReceiver;

use super::{Passage, Wording, named, receiver};
use crate::claims::{BeliefAction, BeliefEffect};

impl Wording<'_> {
    pub(super) fn belief_effect(self, effect: &BeliefEffect) -> Passage {
        let is_cyclic = prose!("would make data contain itself");
        let stops = prose!("takes that for an error, and stops");
        let no_rule = prose!("has no rule against that");
        let (what_it_is, believer, other) = match effect.action {
            BeliefAction::Copies(ref value, to) => {
                let value = self.value(value);
                let copies = prose!(
                    "puts a copy of {value} there, so a change to the one does not affect the other"
                );
                (goes_to(to), copies, prose!("makes no copy here"))
            }
            BeliefAction::Aliases(name, to) => {
                let ties =
                    prose!("makes {} another name for the variable {}", receiver(to), named(name));
                let other = prose!(
                    "gives {} only the value, so a later assignment to the one leaves the other alone",
                    receiver(to)
                );
                (goes_to(to), ties.then(", so a change to either changes both"), other)
            }
            BeliefAction::Delays(name) => (
                prose!("is the expression that gives {} its value", named(name)),
                prose!("leaves it unevaluated until {} is first read, if it ever is", named(name)),
                prose!("does not put off evaluating it"),
            ),
            BeliefAction::ChangesCopy(name) => (
                prose!("assigns to {}, a variable from outside its $procedure", named(name)),
                prose!(
                    "changes only the copy of {} that the $procedure took when it was made",
                    named(name)
                ),
                prose!("takes no copies of variables"),
            ),
            BeliefAction::Ignores(name) => {
                let name = named(name);
                let what_it_is = prose!(
                    "is the right-hand side of a definition of {name}, which is in scope already"
                );
                (what_it_is, prose!("skips the definition"), no_rule)
            }
            BeliefAction::Refuses => match effect.cause {
                Cause::RefusedShadowing => {
                    (prose!("is defined where it is in scope already"), stops, no_rule)
                }
                Cause::EndlessData => (
                    is_cyclic,
                    prose!("takes such data to be infinite, and gets no further"),
                    no_rule,
                ),
                Cause::SelfContainment => (is_cyclic, stops, no_rule),
                _ => (
                    prose!("is a $procedure that is used as a value, and not called"),
                    prose!("lets a $procedure only be called, and stops"),
                    prose!("lets a $procedure go wherever any value may"),
                ),
            },
        };
        let sentences = if effect.believer == 0 { [believer, other] } else { [other, believer] };
        let opening = prose!("{} {what_it_is}.", self.quotation(effect.place));
        Passage::new(opening, Some(effect.place))
            .with_sides(self, effect.models.into_iter().zip(sentences))
    }
}

/// The place may be a whole call of `map` or `apply`, which passes on other values than it shows.
fn goes_to(receiver: ValueReceiver) -> Prose {
    match receiver {
        ValueReceiver::Defined(name) => prose!("is the right-hand side of {}", named(name)),
        ValueReceiver::Parameter(name) => {
            prose!("is passed to the parameter {}", named(name))
        }
        ValueReceiver::Element => prose!("is stored in a vector or other data"),
    }
}
