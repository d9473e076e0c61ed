//! What is said about OCaml's own rules: rejections, their remedies, and the places where it departs.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Choice, CompileCheck};
use evaldiff_prose::{Prose, clip, listed, prose};
use evaldiff_runtime::letrec_analysis::{Rejection, RejectionReason};
use evaldiff_runtime::{End, Problem};
use evaldiff_syntax::{Notation, Span, Symbol, has_an_annotation};

use super::{Passage, Wording, ending};
use crate::claims::{BindingRepair, LetRecRewrite, ModelResponse, RealOcamlClaim, RuleEffect};
use crate::outcome;

const NOTE: &str = "ocaml";
const PART_COLUMNS: usize = 44;
const REMEDY_COLUMNS: usize = 400;

impl Wording<'_> {
    fn part(self, span: Span) -> Prose {
        Prose::code(clip(&self.document.quote(span), PART_COLUMNS))
    }

    pub(super) fn rejection(self, rejection: &Rejection) -> Prose {
        let Rejection { defined, used, at, flaw, .. } = *rejection;
        let side = prose!("the right side of `{}`", defined.as_str());
        let uses = prose!("{side} uses `{}`", used.as_str());
        match flaw {
            RejectionReason::Needed(by) | RejectionReason::MayRun(by) if !by.contains(at) => {
                prose!(
                    "{uses} in what it binds to a local name, and {} may look into that",
                    self.part(by)
                )
            }
            RejectionReason::Needed(by) => {
                prose!("{uses} in {}, which may look at its value", self.part(by))
            }
            RejectionReason::MayRun(by) => prose!(
                "{uses} in delayed code inside {}, which may run that code at once",
                self.part(by)
            ),
            RejectionReason::Returned => {
                let before = &self.document.sources.file(at).text[..at.range().start];
                let is_lazy = before
                    .trim_end_matches(|c: char| c == '(' || c.is_whitespace())
                    .ends_with("lazy");
                prose!("{side} may be just `{}`", used.as_str()).then(match is_lazy {
                    true => ", since `lazy` does not delay a lone name",
                    false => ", with no function or data around it",
                })
            }
            RejectionReason::UnknownSize(of) => prose!(
                "{uses}, and has its value from {}, whose size OCaml cannot tell in advance",
                self.part(of)
            ),
        }
    }

    pub(super) fn remedy(self, rejection: &Rejection, remedy: &LetRecRewrite) -> Prose {
        let is_ml = self.document.program.notation == Notation::Ml;
        // Only the rule on `let rec` is checked, so nothing is claimed about the types.
        let mut clauses = vec![prose!("The rule accepts `{}`", clip(&remedy.text, REMEDY_COLUMNS))];
        let repaired = |how: BindingRepair| -> Vec<Symbol> {
            remedy.repairs.iter().filter(|it| it.1 == how).map(|it| it.0).collect()
        };
        let force = if is_ml { "Lazy.force" } else { "force" };
        match &repaired(BindingRepair::Delay)[..] {
            [] => {}
            names => {
                clauses.push(prose!("with `{force}` at each later use of {}", in_a_list(names)))
            }
        }
        if is_ml && has_an_annotation(&self.document.quote(rejection.letrec)) {
            clauses.push(Prose::new("once its type annotations are put back to fit"));
        }
        let mut sentences = vec![Prose::join(clauses, ", ")];
        match &repaired(BindingRepair::Parameter)[..] {
            [] => {}
            names => sentences.push(prose!(
                "The right side then runs again at each call of {}",
                in_a_list(names)
            )),
        }
        sentences.extend(remedy.circular.map(|name| {
            let name = name.as_str();
            let subject = prose!("But forcing `{name}` may then force `{name}`");
            prose!("{subject} again, which fails: a cycle has to pass through a function, or a delayed or mutable part of the data")
        }));
        Prose::join(sentences, ". ")
    }

    pub(super) fn departure(self, departure: &RuleEffect) -> (Prose, Vec<(String, Prose)>) {
        let RuleEffect { choice, place, parts, models, turns } = departure;
        let rejection = turns.iter().find_map(|turn| match turn {
            ModelResponse::Rejects(problem) => Some(problem),
            _ => None,
        });
        let opening = match (choice, parts, rejection) {
            (Choice::LetrecOrder, &Some([a, b]), _) => {
                let sides = prose!("{} and {}", self.quotation(a.min(b)), self.quotation(a.max(b)));
                prose!("{sides} are right sides of one `$letrec`, and their order shows.")
            }
            (_, &Some([a, b]), _) => {
                let parts = prose!("{} and {}", self.quotation(a.min(b)), self.quotation(a.max(b)));
                prose!("{parts} are parts of {}, and their order shows.", self.part(*place))
            }
            (.., Some(Problem::Rejected(it))) => prose!(
                "{} is used in a right side of the `$letrec` that binds it.",
                self.placed(it.used.as_str(), it.at)
            ),
            (.., Some(Problem::NotCompiled(objection))) => {
                prose!("On {}, ", self.place(*place)).then(objection.message()).then(".")
            }
            (.., Some(_)) => self.quotation(*place).then(" does not fit 63 bits."),
            (Choice::Integers, ..) => {
                self.quotation(*place).then(" comes to a result that does not fit 63 bits.")
            }
            _ => self
                .quotation(*place)
                .then(" comes to a function, or to a lazy value that is not yet forced."),
        };
        let side = |(model, turn): (&Model, &ModelResponse)| {
            (model.to_string(), self.turn(*choice, *parts, *model, turn).then("."))
        };
        (opening, models.iter().zip(turns).map(side).collect())
    }

    fn turn(
        self,
        choice: Choice,
        parts: Option<[Span; 2]>,
        model: Model,
        turn: &ModelResponse,
    ) -> Prose {
        let is_as_in_ocaml = model.choices().get(choice) == Model::ocaml().choices().get(choice);
        match (turn, choice, is_as_in_ocaml) {
            (ModelResponse::Rejects(Problem::Rejected(it)), ..) => {
                prose!("rejects it before any of it runs, because {}", self.rejection(it))
            }
            (ModelResponse::Rejects(_), Choice::CompileCheck, false) => {
                Prose::new("rejects the file before any of it runs")
            }
            (ModelResponse::Admits, Choice::CompileCheck, false)
                if model.choices().compile_check() != CompileCheck::None =>
            {
                Prose::new("allows that")
            }
            (ModelResponse::Admits, Choice::CompileCheck, _) => {
                Prose::new("makes no such check in advance")
            }
            (ModelResponse::Rejects(_), ..) => {
                Prose::new("rejects it before any of its phrase runs")
            }
            (ModelResponse::Admits, Choice::Integers, _) => Prose::new("takes it as it is"),
            (ModelResponse::Admits, ..) => Prose::new("makes no check in advance"),
            (&ModelResponse::Begins(first), ..) => {
                let is_earlier = parts.is_some_and(|[a, b]| first == a.min(b));
                let why = match (choice, is_earlier) {
                    (Choice::LetrecOrder, true) => "goes in the written order, and begins with ",
                    (Choice::LetrecOrder, false) => {
                        "leaves for last a right side that is sure to build a closure or data, and so begins with "
                    }
                    (_, true) => "begins with the one on the left, ",
                    (_, false) => "begins with the one on the right, ",
                };
                Prose::new(why).then(self.part(first))
            }
            (ModelResponse::Gives(value), Choice::Integers, true) => {
                prose!("wraps around, and gets `{value}`")
            }
            (ModelResponse::Gives(value), Choice::Integers, false) => prose!("gets `{value}`"),
            (ModelResponse::Gives(value), ..) => {
                prose!("goes by identity there, and gets `{value}`")
            }
            (ModelResponse::Fails, Choice::FunctionEquality, true) => {
                Prose::new("raises `Invalid_argument`")
            }
            (ModelResponse::Fails, ..) => Prose::new("fails there"),
        }
    }

    /// `models` are those of the comparison.
    pub(super) fn real_ocaml(self, claim: &RealOcamlClaim, models: &[Model]) -> Passage {
        let (opening, closing, place) = match claim {
            &RealOcamlClaim::AcceptsData(at) => (
                prose!(
                    "If the types are right, OCaml accepts this `let rec`: {} only stores or delays the recursive names, so its value can be allocated first, and patched afterwards.",
                    self.quotation(at)
                ),
                Prose::default(),
                None,
            ),
            RealOcamlClaim::FindsIllTyped(it) => (
                prose!(
                    "Real OCaml refuses this program for its types. No model checks types, so `ocaml` finds out only when it runs: {}.",
                    ending::failure_message(self.document, it)
                ),
                Prose::default(),
                Some(it.failure.span),
            ),
            RealOcamlClaim::Differs { outcome, ending, others, causes } => {
                let is_shown = models.contains(&Model::ocaml());
                let result = match (is_shown, outcome.end) {
                    (true, _) => Prose::default(),
                    (false, End::Ok) => prose!(" Its outcome: {}.", outcome::brief(outcome)),
                    (false, _) => prose!(
                        " Its outcome: {}.",
                        outcome::full(self.document, outcome, ending.as_deref())
                    ),
                };
                let names = listed(causes.iter().map(|cause| cause.name()));
                let closing = match is_shown || causes.is_empty() {
                    true => Prose::default(),
                    false => prose!(
                        "The cause is {names}. Add `ocaml` to $models-option to have it explained."
                    ),
                };
                let like =
                    if is_shown { "does as `ocaml` does, and not as" } else { "does not do as" };
                let verb = if others.len() == 1 { "does" } else { "do" };
                let opening =
                    prose!("If the types are right, real OCaml {like} {} {verb}.", listed(others));
                let place = ending.as_ref().map(|it| it.failure.span).filter(|_| !is_shown);
                (opening.then(result), closing, place)
            }
        };
        Passage { label: NOTE, opening, sides: Vec::new(), closing, place }
    }
}

fn in_a_list(names: &[Symbol]) -> Prose {
    Prose::join(names.iter().map(|name| Prose::code(name.as_str())), " and ")
}
