//! The explanation of a cause: the situation, what each model does, and the proof.

use evaldiff_oracle::Cause;
use evaldiff_prose::{Prose, grouped, listed, prose};
use evaldiff_syntax::{Notation, Symbol};

use super::conduct::Context;
use super::places::written;
use super::{Passage, Wording, rules_of};
use crate::claims::{
    Action, Behaviour, BehaviourKind, Binder, BinderKind, ClosureRebuilding, Contrast,
    EnclosingLambda, Evidence, Explanation, FirstDifference, FormResult, MentionContext,
    OtherDifference, ReadResult, SiteKind,
};
use crate::outcome::{printed, shown_value};

impl Wording<'_> {
    pub fn explanation(self, explanation: &Explanation) -> Passage {
        let Explanation { cause, evidence, rebuildings, proof, sequel, .. } = explanation;
        let mut closing = Vec::new();
        let (opening, sides, place) = match evidence {
            Evidence::Places(contrasts) => {
                for further in &contrasts[1..] {
                    let link = match further.site.subject {
                        SiteKind::Comparison => "That shows at a comparison. ",
                        _ => "The same rule acts again. ",
                    };
                    closing.extend(self.inline(link, further, rebuildings));
                }
                closing.extend(of_two_calls(*cause, &contrasts[0]));
                let (opening, sides) = self.contrast(&contrasts[0], rebuildings);
                (opening, sides, Some(contrasts[0].site.span))
            }
            Evidence::Results(difference) => {
                closing.extend(rebuildings.iter().map(|rebuilding| self.rebuilding(rebuilding)));
                let (opening, sides) = self.first_difference(difference);
                (
                    opening,
                    sides,
                    Some(difference.place)
                        .filter(|_| self.document.program.notation == Notation::Scheme),
                )
            }
            Evidence::Departure(departure) => {
                let (opening, sides) = self.departure(departure);
                (opening, sides, Some(departure.place))
            }
            Evidence::Practice(practice) => {
                if let Some(results) = practice
                    .results
                    .as_ref()
                    .filter(|_| self.document.program.notation == Notation::Scheme)
                {
                    closing.extend(run_together("", self.first_difference(results)));
                }
                let (opening, sides) = self.practice(practice);
                (opening, sides, Some(practice.place))
            }
            Evidence::Unseen => {
                (Prose::new("These runs are too large to follow to the place."), Vec::new(), None)
            }
        };
        if !explanation.companions.is_empty() {
            let others = listed(explanation.companions.iter().map(|other| other.name()));
            closing.push(match explanation.may_decide_alone {
true => prose!("This decides together with {others}. It may also do so alone, but that experiment was cut short."),
false => prose!("This decides only together with {others}."), });
        }
        // Where a belief is all that differs, the pair is its own experiment.
        if !proof.like.is_some_and(|it| it.is_a_belief() && it.choices() == proof.changed.choices())
        {
            closing.push(self.proved(std::slice::from_ref(proof)));
        }
        if let Some(sequel) = sequel {
            closing.extend(self.inline(
                "The same choice parts another pair elsewhere. ",
                sequel,
                &[],
            ));
        }
        Passage { label: cause.name(), opening, sides, closing: Prose::join(closing, " "), place }
            .in_words_of(self.document.program.notation)
    }

    /// A contrast as running text.
    fn inline(
        self,
        link: &'static str,
        contrast: &Contrast,
        rebuildings: &[ClosureRebuilding],
    ) -> Vec<Prose> {
        run_together(link, self.contrast(contrast, rebuildings))
    }

    pub(super) fn contrast(
        self,
        contrast: &Contrast,
        rebuildings: &[ClosureRebuilding],
    ) -> (Prose, Vec<(String, Prose)>) {
        let context =
            Context { situation: contrast.situation, sides: &contrast.sides, rebuildings };
        let acting = contrast.sides.iter().filter(|side| side.deed().is_some());
        let times = grouped(acting.map(|side| (self.when(side), ())));
        let mut opening = self.situation(contrast).then(".");
        if let [(Some(when), _)] = &times[..] {
            opening = prose!("{opening} This is {when}.");
        }
        let side = |conduct: &Behaviour| {
            let when =
                self.when(conduct).filter(|_| times.len() > 1).map(|when| prose!(" ({when})"));
            let sentence =
                prose!("{}{}.", self.conduct(conduct, context), when.unwrap_or_default());
            (conduct.model.to_string(), sentence)
        };
        (opening, contrast.sides.iter().map(side).collect())
    }

    fn situation(self, contrast: &Contrast) -> Prose {
        let (span, deeds) =
            (contrast.site.span, || contrast.sides.iter().filter_map(Behaviour::deed));
        let (name, used) = match contrast.site.subject {
            SiteKind::Read(name) => (name, self.placed(name, span).then(" is used")),
            SiteKind::Assignment(name) if !deeds().any(|deed| *deed == Action::Refuses) => {
                (name, self.placed(name, span).then(" is assigned"))
            }
            SiteKind::Assignment(name) => {
                return prose!("{} asks to change `{name}`", self.quotation(span));
            }
            SiteKind::Mutator => return self.quotation(span).then(" asks to change data in place"),
            SiteKind::Comparison => {
                let lambda = deeds().find_map(|deed| match deed {
                    Action::Compares { lambda, .. } => Some(self.place(*lambda)),
                    _ => None,
                });
                let whence = lambda.map(|place| format!(" that both come from {place}"));
                return prose!(
                    "{} compares two $procedures{}",
                    self.quotation(span),
                    whence.unwrap_or_default()
                );
            }
            SiteKind::Letrec(name) => {
                let form = prose!("The $inner-form on {} binds `{name}`", self.place(span));
                return prose!("{form} recursively, to something that is not a $lambda");
            }
            SiteKind::Supply(binder) => return self.supply(contrast, binder.map(|it| it.name)),
        };
        for side in contrast.sides.iter().take(2) {
            match (&side.course, side.deed().and_then(Action::reading)) {
                (&BehaviourKind::Skips(receiver), _) if written(receiver).is_some() => {
                    let other = if receiver == name { "a new " } else { "" };
                    return self
                        .placed(name, span)
                        .then(" is given as the value of ")
                        .then(other)
                        .then(Prose::code(receiver));
                }
                (_, Some(ReadResult::Shares)) => {
                    return self.placed(name, span).then(" is an operand of a call");
                }
                _ => {}
            }
        }
        let on = |binder: Binder| self.place_of_binder(binder);
        match contrast.situation {
            MentionContext::OwnDefinition(own) => {
                prose!("{used} inside its own definition ({})", on(own))
            }
            MentionContext::OwnThenRedefined { own, after } => prose!(
                "{used} inside its own definition ({}), and is defined again later ({})",
                on(own),
                on(after)
            ),
            MentionContext::Redefined { before, after } => {
                prose!("{used} between two of its definitions ({} and {})", on(before), on(after))
            }
            MentionContext::DefinedLater(later) if later.kind == BinderKind::Inner => {
                prose!("{used} earlier in a body than its definition there ({})", on(later))
            }
            MentionContext::DefinedLater(later) => {
                prose!("{used} earlier in the text than its definition ({})", on(later))
            }
            MentionContext::LeadsBack { owner, definition, through, are_calls } => {
                let verb = if are_calls { " calls " } else { " uses " };
                let pair = self
                    .variable(owner)
                    .then(verb)
                    .then(prose!("{}, which", self.variable(definition)))
                    .then(verb);
                match through {
                    Some(next) => prose!("{pair}`{next}`, which leads back to `{}`", owner.name),
                    None => pair.then(if are_calls { "it back" } else { "it in turn" }),
                }
            }
            MentionContext::Recursive(binder) | MentionContext::Sibling(binder) => {
                let is_early = |deed: &Action| {
                    matches!(
                        deed.reading(),
                        Some(
                            ReadResult::Placeholder
                                | ReadResult::Uninitialized
                                | ReadResult::Unpatched
                        )
                    )
                };
                let is_late = |deed: &Action| matches!(deed.reading(), Some(ReadResult::Gives(_)));
                if deeds().any(is_early) && !deeds().any(is_late) {
                    prose!(
                        "{} is read before {} has given it a value",
                        self.placed(name, span),
                        self.binding(binder)
                    )
                } else if matches!(contrast.situation, MentionContext::Sibling(_)) {
                    prose!(
                        "{used} by another right side of the `$letrec` that binds it ({})",
                        on(binder)
                    )
                } else {
                    prose!("{used} in the scope of {}", self.binding(binder))
                }
            }
            MentionContext::Free(EnclosingLambda::Procedure(Some(own)))
                if written(own).is_some() =>
            {
                prose!("{used} in `{own}`, which does not bind it")
            }
            MentionContext::Free(enclosure) => used.then(match enclosure {
                EnclosingLambda::Procedure(None) => " in a $procedure that does not bind it",
                EnclosingLambda::Procedure(Some(_)) => {
                    " in a loop, which is a $procedure that does not bind it"
                }
                EnclosingLambda::Curried => {
                    " in a curried $procedure, after the call that bound it has returned"
                }
                EnclosingLambda::Delayed => {
                    " in a delayed expression, which runs when it is forced"
                }
            }),
            MentionContext::Plain => match deeds().find_map(|deed| deed.found()?.binder()) {
                Some(binder)
                    if deeds()
                        .all(|deed| deed.found().and_then(|it| it.binder()) == Some(binder)) =>
                {
                    prose!("{used}, and means {}", self.binding(binder))
                }
                _ => used,
            },
        }
    }

    fn supply(self, contrast: &Contrast, bound: Option<Symbol>) -> Prose {
        let mut all = contrast.sides.iter().filter_map(|side| match side.course {
            BehaviourKind::Evaluates(evaluations, _) => Some(evaluations),
            _ => None,
        });
        let receiver = all.clone().find_map(|evaluations| evaluations.receiver);
        let subject = self.quotation(contrast.site.span).then(if all.any(|it| it.prints) {
            " prints, and"
        } else {
            ""
        });
        match (bound.map(written), receiver.and_then(written)) {
            _ if bound == Some(Symbol::unit()) => prose!("{subject} is the right side of `()`"),
            (Some(Some(name)), _) => prose!("{subject} is the right side of `{name}`"),
            (Some(None), _) => prose!("{subject} is bound to a temporary by the $form around it"),
            (None, Some(name)) => prose!("{subject} is passed to the parameter `{name}`"),
            (None, None) => prose!("{subject} is an operand"),
        }
    }

    fn first_difference(self, difference: &FirstDifference) -> (Prose, Vec<(String, Prose)>) {
        let at = if difference.is_definition { "in the definition of " } else { "at " };
        let opening = match self.document.program.notation {
            // All of an ML program is one form.
            Notation::Ml => Prose::new("No one place shows why the results differ."),
            Notation::Scheme => Prose::new("The results first differ ")
                .then(at)
                .then(prose!("{}.", self.quotation(difference.place))),
        };
        let side = |side: usize| {
            let FormResult { value, output, stop } = &difference.results[side];
            let mut parts = Vec::from_iter((!output.is_empty()).then(|| printed(output)));
            parts.extend(value.iter().map(|value| prose!("answers {}", shown_value(value))));
            parts.extend(stop.map(|stop| self.stop(stop)));
            if parts.is_empty() {
                parts.push(Prose::new("goes on, with nothing to show"));
            }
            (difference.models[side].to_string(), Prose::join(parts, ", and ").then("."))
        };
        (opening, vec![side(0), side(1)])
    }

    fn rebuilding(self, rebuilding: &ClosureRebuilding) -> Prose {
        prose!(
            "{} binds {} recursively, and so builds a new closure at each lookup of it.",
            rebuilding.model,
            self.variable(rebuilding.binder)
        )
    }

    /// An item for each group of models that have one side's rule, and not its outcome.
    pub fn asides(self, explanation: &Explanation, asides: &[OtherDifference]) -> Vec<Prose> {
        let sentence = |aside: &OtherDifference| {
            let doing =
                aside.conduct.as_ref().zip(explanation.contrast()).map(|(conduct, contrast)| {
                    let sides = [contrast.sides.clone(), vec![conduct.clone()]].concat();
                    let context = Context {
                        situation: MentionContext::Plain,
                        sides: &sides,
                        rebuildings: &[],
                    };
                    self.conduct(conduct, context)
                });
            ((aside.like, aside.causes.clone(), doing), aside.model)
        };
        let word = |((like, causes, doing), models): ((_, Vec<Cause>, Option<Prose>), Vec<_>)| {
            let (parts, it) = if models.len() == 1 { ("parts", "it") } else { ("part", "each") };
            let (models, rules) = (Prose::strong(listed(models)), rules_of(causes));
            let doing = doing.map(|doing| prose!(": {it} {doing}")).unwrap_or_default();
            self.document
                .program
                .notation
                .word(prose!("{models} {parts} from {like} on {rules}{doing}."))
        };
        grouped(asides.iter().map(sentence)).into_iter().map(word).collect()
    }
}

fn run_together(link: &'static str, (opening, sides): (Prose, Vec<(String, Prose)>)) -> Vec<Prose> {
    let sides = sides.into_iter().map(|(model, rest)| prose!("{model} {rest}"));
    std::iter::once(Prose::new(link).then(opening)).chain(sides).collect()
}

/// Says how two scopes can find one parameter, and still read two values.
fn of_two_calls(cause: Cause, contrast: &Contrast) -> Option<Prose> {
    let [a, b] = [0, 1].map(|side| contrast.sides[side].deed()?.found()?.binder());
    let is_parameter = matches!(a?.kind, BinderKind::Parameter(_));
    (cause == Cause::DynamicScope && a == b && is_parameter)
        .then(|| Prose::new("Each call makes its own binding of that parameter."))
}
