//! What is said about OCaml's own rules: rejections, their rewrites, and the places where its rules show.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Choice, CompileCheck};
use evaldiff_prose::{Prose, agreeing, clip, listed, prose};
use evaldiff_runtime::Problem;
use evaldiff_runtime::letrec_analysis::{Rejection, RejectionReason};
use evaldiff_syntax::{Notation, has_an_annotation};

use super::{Passage, Wording, failure_message};
use crate::claims::{BindingRepair, LetRecRewrite, ModelResponse, RealOcamlClaim, RuleEffect};
use crate::outcome;

const NOTE: &str = "ocaml";
const REWRITE_COLUMNS: usize = 400;

impl Wording<'_> {
    pub(super) fn rejection(self, rejection: &Rejection) -> Prose {
        use RejectionReason::{MayRun, Needed, Returned, UnknownSize};
        let Rejection { defined, used, at, flaw, .. } = *rejection;
        let side = prose!("the right-hand side of `{}`", defined.as_str());
        let uses = prose!("{side} uses `{}`", used.as_str());
        match flaw {
            Needed(by) | MayRun(by) if !by.contains(at) => {
                let by = self.excerpt(by);
                prose!("{uses} in what it binds to a local name, and {by} may look into that")
            }
            Needed(by) => prose!("{uses} in {}, which may look at its value", self.excerpt(by)),
            MayRun(by) => {
                let by = self.excerpt(by);
                prose!("{uses} in delayed code inside {by}, which may run that code at once")
            }
            Returned => {
                let before = &self.document.sources.file(at).text[..at.range().start];
                let before = before.trim_end_matches(|c: char| c == '(' || c.is_whitespace());
                let why = match before.ends_with("lazy") {
                    true => "since `lazy` does not delay a lone name",
                    false => "with no function or data around it",
                };
                prose!("{side} may be just `{}`, ", used.as_str()).then(why)
            }
            UnknownSize(of) => prose!(
                "{uses}, and has its value from {}, whose size OCaml cannot tell in advance",
                self.excerpt(of)
            ),
        }
    }

    pub(super) fn rewrite(self, rejection: &Rejection, rewrite: &LetRecRewrite) -> Prose {
        let is_ml = self.notation() == Notation::Ml;
        // Only the rule on `let rec` is checked, so nothing is claimed about the types.
        let mut clauses =
            vec![prose!("The rule accepts `{}`", clip(&rewrite.text, REWRITE_COLUMNS))];
        let repaired = |how: BindingRepair| {
            let names = rewrite.repairs.iter().filter(|it| it.1 == how);
            names
                .map(|it| Prose::code(it.0.as_str()))
                .reduce(|all, name| prose!("{all} and {name}"))
        };
        if let Some(names) = repaired(BindingRepair::Delay) {
            let force = if is_ml { "Lazy.force" } else { "force" };
            clauses.push(prose!("with `{force}` at each later use of {names}"));
        }
        if is_ml && has_an_annotation(&self.document.quote(rejection.letrec)) {
            clauses.push(prose!("once its type annotations are put back to fit"));
        }
        let mut sentences = vec![Prose::join(clauses, ", ")];
        if let Some(names) = repaired(BindingRepair::Parameter) {
            sentences.push(prose!("The right-hand side then runs again at each call of {names}"));
        }
        sentences.extend(rewrite.circular.map(|name| {
            let name = name.as_str();
            let subject = prose!("But forcing `{name}` may then force `{name}`");
            prose!("{subject} again, which fails: a cycle has to pass through a function, or a delayed or mutable part of the data")
        }));
        Prose::join(sentences, ". ")
    }

    pub(super) fn rule_effect(self, effect: &RuleEffect) -> Passage {
        let RuleEffect { choice, place, parts, models, ref responses } = *effect;
        let rejection = responses.iter().find_map(|response| match response {
            ModelResponse::Rejects(problem) => Some(problem),
            _ => None,
        });
        let quoted = self.quotation(place);
        let both = parts
            .map(|[a, b]| prose!("{} and {}", self.quotation(a.min(b)), self.quotation(a.max(b))));
        let opening = match (choice, both, rejection) {
            (Choice::LetrecOrder, Some(both), _) => {
                prose!(
                    "{both} are right-hand sides of one `$letrec`, and it matters which runs first."
                )
            }
            (_, Some(both), _) => {
                prose!(
                    "{both} both stand in {}, and it matters which runs first.",
                    self.excerpt(place)
                )
            }
            (.., Some(Problem::Rejected(it))) => prose!(
                "{} is used in a right-hand side of the `$letrec` that binds it.",
                self.placed(it.used.as_str(), it.at)
            ),
            (.., Some(Problem::NotCompiled(error))) => {
                prose!("{} ({}).", error.message().capitalized(), self.place(place))
            }
            (.., Some(_)) => quoted.then(" does not fit 63 bits."),
            (Choice::Integers, ..) => quoted.then(" comes to a result that does not fit 63 bits."),
            _ => quoted.then(" comes to a function, or to a lazy value that is not yet forced."),
        };
        let sides = [0, 1].map(|side| (models[side], self.response(effect, side)));
        Passage::new(opening, Some(place)).with_sides(self, sides)
    }

    fn response(self, effect: &RuleEffect, side: usize) -> Prose {
        use ModelResponse::{Admits, Begins, Fails, Gives, Rejects};
        let (choice, choices) = (effect.choice, effect.models[side].choices());
        let is_as_in_ocaml = choices.get(choice) == Model::ocaml().choices().get(choice);
        match (&effect.responses[side], choice, is_as_in_ocaml) {
            (Rejects(Problem::Rejected(it)), ..) => {
                prose!("rejects it before any of it runs, because {}", self.rejection(it))
            }
            (Rejects(_), Choice::CompileCheck, false) => {
                prose!("rejects the file before any of it runs")
            }
            (Admits, Choice::CompileCheck, false)
                if choices.compile_check() != CompileCheck::None =>
            {
                prose!("allows that")
            }
            (Admits, Choice::CompileCheck, _) => {
                prose!("does not check for that before the program runs")
            }
            (Rejects(_), ..) => prose!("rejects the whole top-level phrase, before any of it runs"),
            (Admits, Choice::Integers, _) => prose!("takes it as it is"),
            (Admits, ..) => prose!("does not check it before it runs"),
            (&Begins(first), ..) => {
                let is_earlier = effect.parts.is_some_and(|[a, b]| first == a.min(b));
                let why = match (choice, is_earlier) {
                    (Choice::LetrecOrder, true) => "goes in the written order, and begins with ",
                    (Choice::LetrecOrder, false) => {
                        "leaves for last a right-hand side that is sure to build a closure or data, and so begins with "
                    }
                    (_, true) => "begins with the one on the left, ",
                    (_, false) => "begins with the one on the right, ",
                };
                Prose::new(why).then(self.excerpt(first))
            }
            (Gives(value), Choice::Integers, true) => prose!("wraps around, and gets `{value}`"),
            (Gives(value), Choice::Integers, false) => prose!("gets `{value}`"),
            (Gives(value), ..) => prose!("goes by identity there, and gets `{value}`"),
            (Fails, Choice::FunctionEquality, true) => prose!("raises `Invalid_argument`"),
            (Fails, ..) => prose!("fails there"),
        }
    }

    /// `models` are those of the comparison.
    pub(super) fn real_ocaml(self, claim: &RealOcamlClaim, models: &[Model]) -> Passage {
        let passage = match claim {
            &RealOcamlClaim::AcceptsData(at) => {
                let init = self.quotation(at);
                let opening = prose!(
                    "If the types are right, OCaml accepts this `let rec`: {init} only stores or delays the recursive names, so its value can be allocated first, and patched afterwards."
                );
                Passage::new(opening, None)
            }
            RealOcamlClaim::FindsIllTyped(it) => {
                let message = failure_message(self.document, it);
                let opening = prose!(
                    "Real OCaml refuses this program for its types. No model checks types, so `ocaml` finds out only when it runs: {message}."
                );
                Passage::new(opening, Some(it.failure.span))
            }
            RealOcamlClaim::Differs { outcome, ending, others, causes } => {
                let others = prose!("{} {}", listed(others), agreeing(others.len(), "does", "do"));
                let real = "If the types are right, real OCaml";
                if models.contains(&Model::ocaml()) {
                    Passage::new(prose!("{real} does as `ocaml` does, and not as {others}."), None)
                } else {
                    let result = outcome::full(self.document, outcome, ending.as_deref());
                    let opening = prose!("{real} does not do as {others}. Its outcome: {result}.");
                    let mut passage =
                        Passage::new(opening, ending.as_ref().map(|it| it.failure.span));
                    if !causes.is_empty() {
                        let names = listed(causes.iter().map(|cause| cause.name()));
                        passage.closing = prose!(
                            "The cause is {names}. Add `ocaml` to $models-option to have it explained."
                        );
                    }
                    passage
                }
            }
        };
        Passage { label: NOTE, ..passage }
    }
}
