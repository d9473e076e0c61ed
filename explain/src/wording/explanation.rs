//! The explanation of a cause: the place, what each model does, and the proof.

use evaldiff_oracle::Cause;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::{Prose, prose};
use evaldiff_syntax::{Notation, Symbol};
use itertools::Itertools;

use super::behaviour::NeighbouringClaims;
use super::proof::rules_for;
use super::{Detail, Passage, Wording, written};
use crate::claims::{
    Action, Behaviour, BehaviourKind, Binder, BinderKind, ClosureRebuilding, DifferenceAtSite,
    EnclosingLambda, Evidence, Explanation, FirstDifference, FormResult, MentionContext,
    ReadResult, SiteKind,
};
use crate::outcome::{printed, shown_value};

impl Wording<'_> {
    pub fn explanation(self, explanation: &Explanation) -> Passage {
        let Explanation { cause, evidence, rebuildings, .. } = explanation;
        let (mut closing, is_brief) = (Vec::new(), self.detail == Detail::Brief);
        let passage = match evidence {
            Evidence::Places(contrasts) => {
                // A reader who wants the main point needs a second place only to see how the first shows.
                let is_wanted =
                    |it: &&DifferenceAtSite| !is_brief || it.site.kind == SiteKind::Comparison;
                for further in contrasts[1..].iter().filter(is_wanted) {
                    let link = match further.site.kind {
                        SiteKind::Comparison => "That shows at a comparison. ",
                        _ => "The same rule acts again. ",
                    };
                    closing.push(inline(link, self.contrast(further, rebuildings)));
                }
                closing.extend(of_two_calls(*cause, &contrasts[0]));
                self.contrast(&contrasts[0], rebuildings)
            }
            Evidence::Results(difference) => {
                closing.extend(rebuildings.iter().map(|rebuilding| self.rebuilding(rebuilding)));
                // These rules act at no read of a name, so no place has shown them.
                if Choice::OF_LANGUAGES.contains(&cause.choice()) {
                    closing.extend(difference.models.map(|model| {
                        prose!(
                            "In {}, {}.",
                            self.name(model),
                            model.choices().meaning(cause.choice())
                        )
                    }));
                }
                self.first_difference(difference)
            }
            Evidence::Rule(effect) => self.rule_effect(effect),
            Evidence::Belief(effect) => {
                let results = effect
                    .results
                    .iter()
                    .filter(|_| !is_brief && self.notation() == Notation::Scheme);
                closing.extend(results.map(|it| inline("", self.first_difference(it))));
                self.belief_effect(effect)
            }
            Evidence::Unseen => {
                Passage::new(prose!("These runs are too large to follow to the place."), None)
            }
        };
        if !is_brief {
            closing.extend(self.experiment(explanation));
        }
        let passage =
            Passage { label: cause.name(), closing: Prose::join(closing, " "), ..passage };
        passage.in_words_of(self.notation())
    }

    /// The proof, and what else the cause does in this program.
    fn experiment(self, explanation: &Explanation) -> Vec<Prose> {
        let Explanation { proof, other_pair, other_causes, .. } = explanation;
        let mut sentences = Vec::new();
        if !other_causes.is_empty() {
            let others = rules_for(other_causes.iter().map(|it| it.choice()));
            sentences.push(match explanation.may_decide_alone {
                true => prose!("This matters together with the {others}. It may also matter alone, but that experiment was cut short."),
                false => prose!("This matters only together with the {others}."),
            });
        }
        // Where a belief is all that differs, the pair is its own experiment.
        if !proof.like.is_some_and(|it| it.is_a_belief() && it.choices() == proof.changed.choices())
        {
            sentences.push(self.proved(std::slice::from_ref(proof)));
        }
        let link = "The same rule makes two other models diverge elsewhere. ";
        sentences.extend(other_pair.iter().map(|it| inline(link, self.contrast(it, &[]))));
        sentences
    }

    pub(super) fn contrast(
        self,
        it: &DifferenceAtSite,
        rebuildings: &[ClosureRebuilding],
    ) -> Passage {
        let context = NeighbouringClaims { mention: it.context, sides: &it.sides, rebuildings };
        let acting = it.sides.iter().filter(|side| side.action().is_some());
        let times = acting.map(|side| self.when(side)).unique().collect_vec();
        let mut opening = self.site_in_context(it).then(".");
        if let [Some(when)] = &times[..] {
            opening = prose!("{opening} The difference shows {when}.");
        }
        let side = |side: &Behaviour| {
            let when = self.when(side).filter(|_| times.len() > 1).map(|when| prose!(" ({when})"));
            (side.model, self.behaviour(side, context).then(when.unwrap_or_default()))
        };
        Passage::new(opening, Some(it.site.span)).with_sides(self, it.sides.iter().map(side))
    }

    fn site_in_context(self, contrast: &DifferenceAtSite) -> Prose {
        use MentionContext::{
            DefinedLater, Free, LeadsBack, OwnDefinition, OwnThenRedefined, Plain, Recursive,
            Redefined, Sibling,
        };
        let span = contrast.site.span;
        let quoted = self.quotation(span);
        let (name, verb) = match contrast.site.kind {
            SiteKind::Read(name) => (name, " is used"),
            SiteKind::Assignment(name) if contrast.actions().contains(&Action::Refuses) => {
                return prose!("{quoted} asks to change `{name}`");
            }
            SiteKind::Assignment(name) => (name, " is assigned"),
            SiteKind::Mutator => return quoted.then(" asks to change data in place"),
            SiteKind::Comparison => {
                let lambda = contrast.actions().find_map(Action::compared);
                let whence = lambda.map(|it| format!(" that both come from {}", self.place(it)));
                return prose!("{quoted} compares two $procedures{}", whence.unwrap_or_default());
            }
            SiteKind::Letrec(name) => {
                return prose!(
                    "{} is bound recursively, to something that is not a $lambda",
                    prose!("`{name}` ({})", self.place_of_form(span))
                );
            }
            SiteKind::Operand(binder) => return self.operand(contrast, binder.map(|it| it.name)),
        };
        let mention = self.placed(name, span);
        for side in contrast.sides.iter().take(2) {
            match (&side.kind, side.action().and_then(Action::reading)) {
                (&BehaviourKind::Skips(receiver), _) if written(receiver).is_some() => {
                    let other = if receiver == name { "a new " } else { "" };
                    return prose!("{mention} is given as the value of {other}`{receiver}`");
                }
                (_, Some(ReadResult::Shares)) => return mention.then(" is an operand of a call"),
                _ => {}
            }
        }
        let used = mention.clone().then(verb);
        let on = |binder: Binder| self.place_of_binder(binder);
        match contrast.context {
            OwnDefinition(own) => prose!("{used} inside its own definition ({})", on(own)),
            OwnThenRedefined { own, after } => {
                let inside = prose!("{used} inside its own definition ({})", on(own));
                prose!("{inside}, and is defined again later ({})", on(after))
            }
            Redefined { before, after } => {
                prose!("{used} between two of its definitions ({} and {})", on(before), on(after))
            }
            DefinedLater(later) if later.kind == BinderKind::Inner => {
                prose!("{used} above its definition in the same body ({})", on(later))
            }
            DefinedLater(later) => {
                prose!("{used} above its definition ({})", on(later))
            }
            LeadsBack { owner, definition, through, are_calls } => {
                let verb = if are_calls { "calls" } else { "uses" };
                let [user, later] = [owner, definition].map(|it| self.variable(it));
                let pair = prose!("{user} {verb} {later}, which {verb} ");
                match through {
                    Some(next) => prose!("{pair}`{next}`, which leads back to `{}`", owner.name),
                    None => pair.then(if are_calls { "it back" } else { "it in turn" }),
                }
            }
            Recursive(binder) | Sibling(binder) => {
                use ReadResult::{Gives, Placeholder, Uninitialized, Unpatched};
                let readings = || contrast.actions().filter_map(Action::reading);
                let is_early =
                    readings().any(|it| matches!(it, Placeholder | Uninitialized | Unpatched));
                if is_early && !readings().any(|it| matches!(it, Gives(_))) {
                    prose!("{mention} is read before {} has given it a value", self.binding(binder))
                } else if matches!(contrast.context, Sibling(_)) {
                    let place = on(binder);
                    prose!(
                        "{used} by another right-hand side of the `$letrec` that binds it ({place})"
                    )
                } else {
                    prose!("{used} in the scope of {}", self.binding(binder))
                }
            }
            Free(lambda) => prose!("{used} in {}", enclosing(lambda)),
            Plain => {
                match (contrast.actions().map(Action::binder).all_equal_value(), contrast.site.kind)
                {
                    (Ok(Some(binder)), SiteKind::Assignment(_)) => {
                        prose!("{quoted} assigns to {}", self.binding(binder))
                    }
                    (Ok(Some(binder)), _) => prose!("{mention} refers to {}", self.binding(binder)),
                    (Err(Some(_)), _) => {
                        prose!("The question is which variable {mention} refers to")
                    }
                    _ => prose!("The runs diverge at {mention}"),
                }
            }
        }
    }

    fn operand(self, contrast: &DifferenceAtSite, bound: Option<Symbol>) -> Prose {
        let mut all = contrast.sides.iter().filter_map(|side| match side.kind {
            BehaviourKind::Evaluates(evaluations, _) => Some(evaluations),
            _ => None,
        });
        let receiver = all.clone().find_map(|evaluations| evaluations.receiver);
        let prints = if all.any(|it| it.prints) { " prints, and" } else { "" };
        let subject = self.quotation(contrast.site.span).then(prints);
        match (bound.map(written), receiver.and_then(written)) {
            _ if bound == Some(Symbol::unit()) => {
                prose!("{subject} is the right-hand side of `()`")
            }
            (Some(Some(name)), _) => prose!("{subject} is the right-hand side of `{name}`"),
            (Some(None), _) => prose!("{subject} is bound to a temporary by the $form around it"),
            (None, Some(name)) => prose!("{subject} is passed to the parameter `{name}`"),
            (None, None) => prose!("{subject} is an operand"),
        }
    }

    fn first_difference(self, difference: &FirstDifference) -> Passage {
        let FirstDifference { models, place, is_definition, ref results } = *difference;
        let at = if is_definition { "in the definition of" } else { "at" };
        let (opening, place) = match self.notation() {
            // All of an ML program is one form.
            Notation::Ml => (prose!("No one place shows why the results differ."), None),
            Notation::Scheme => {
                (prose!("The results first differ {at} {}.", self.quotation(place)), Some(place))
            }
        };
        let side = |FormResult { value, output, stop }: &FormResult| {
            let mut parts = Vec::from_iter((!output.is_empty()).then(|| printed(output)));
            parts.extend(value.iter().map(|value| prose!("gives {}", shown_value(value))));
            parts.extend(stop.map(|stop| self.stop(stop)));
            if parts.is_empty() {
                parts.push(prose!("goes on, with nothing to show"));
            }
            Prose::join(parts, ", and ")
        };
        Passage::new(opening, place)
            .with_sides(self, models.into_iter().zip(results.iter().map(side)))
    }

    fn rebuilding(self, &ClosureRebuilding { model, binder }: &ClosureRebuilding) -> Prose {
        let (name, model) = (self.variable(binder), self.name(model));
        prose!(
            "{model} binds {name} recursively, and so builds a new closure at each lookup of it."
        )
    }
}

/// A passage's opening and sides as running text.
fn inline(link: &'static str, passage: Passage) -> Prose {
    let sides = passage.sides.into_iter().map(|(model, rest)| prose!(" {model} {rest}"));
    sides.fold(Prose::new(link).then(passage.opening), Prose::then)
}

fn enclosing(lambda: EnclosingLambda) -> Prose {
    use EnclosingLambda::{Curried, Delayed, Procedure};
    match lambda {
        Procedure(Some(name)) if written(name).is_some() => {
            prose!("`{name}`, and is none of its parameters or local variables")
        }
        Procedure(Some(_)) => prose!("a loop, which is a $procedure, and comes from outside it"),
        Procedure(None) => prose!("a $procedure, and is none of its parameters or local variables"),
        Curried => prose!("a curried $procedure, after the call that bound it has returned"),
        Delayed => prose!("a delayed expression, which runs when it is forced"),
    }
}

/// Says how two scopes can find one parameter, and still read two values.
fn of_two_calls(cause: Cause, contrast: &DifferenceAtSite) -> Option<Prose> {
    let [a, b] = [0, 1].map(|side| contrast.sides[side].action()?.binder());
    let is_parameter = matches!(a?.kind, BinderKind::Parameter(_));
    (cause == Cause::DynamicScope && a == b && is_parameter)
        .then(|| prose!("Each call has its own variable for that parameter."))
}
