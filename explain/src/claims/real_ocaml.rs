//! The claim that real OCaml would do something else with an ML program than some of the models do.

use evaldiff_oracle::{Cause, Model, WhenToVerify, compare};
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::{Expr, Notation, Span};
use itertools::Itertools;

use super::{CheckResult, Checker, Claim, FailureClaim, NameOutline, ensure};
use crate::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RealOcamlClaim {
    /// The run under `ocaml` meets a type error, and no program that OCaml's types accept does.
    FindsIllTyped(Box<FailureClaim>),
    /// Its rule accepts this `let rec`, which uses its own names in something that is no function.
    AcceptsData(Span),
    /// It does as `ocaml` does, which these models do not, for these causes.
    Differs {
        outcome: Outcome,
        ending: Option<Box<FailureClaim>>,
        others: Vec<Model>,
        causes: Vec<Cause>,
    },
}

impl Analysis<'_> {
    pub(super) fn real_ocaml(&self) -> Vec<RealOcamlClaim> {
        if self.outline.program.notation != Notation::Ml {
            return Vec::new();
        }
        let (program, ocaml) = (self.outline.program, Model::ocaml());
        let run = match self.models.iter().position(|&model| model == ocaml) {
            Some(position) => self.comparison.runs[position].clone(),
            None => ocaml.run(program, self.limits, None),
        };

        let accepted = recursive_data(&self.outline, &run).map(RealOcamlClaim::AcceptsData);
        accepted.into_iter().chain(self.difference_from_ocaml(&run)).collect()
    }

    /// `own` is the run under `ocaml`.
    fn difference_from_ocaml(&self, own: &Run) -> Option<RealOcamlClaim> {
        let ending = FailureClaim::of(&self.outline, Model::ocaml(), own).map(Box::new);
        if own.outcome.end == End::Type {
            return ending.map(RealOcamlClaim::FindsIllTyped);
        }
        // These ends say what evaldiff lacks, and nothing about OCaml.
        let is_unknown = |run: &Run| run.outcome.end == End::Limit && !run.never_ends();
        if is_unknown(own) || own.outcome.end == End::Unsupported {
            return None;
        }
        // Beside a model that does as OCaml does, one that cannot run the program needs no note.
        let has_a_like = self.comparison.runs.iter().any(|run| run.outcome == own.outcome);
        let is_idle =
            |run: &Run| has_a_like && matches!(run.outcome.end, End::Unsupported | End::Limit);
        let runs = self.models.iter().zip(&self.comparison.runs);
        let differing = runs.filter(|(_, run)| run.outcome != own.outcome && !is_idle(run));
        let others = differing.map(|(&model, _)| model).collect_vec();
        let causes =
            (!others.is_empty()).then(|| causes_beside(&others, &self.outline, self.limits))?;
        Some(RealOcamlClaim::Differs { outcome: own.outcome.clone(), ending, others, causes })
    }
}

/// The first right-hand side that is no function and uses a name of its own `let rec`, in a run that passes every check.
fn recursive_data(outline: &NameOutline<'_>, run: &Run) -> Option<Span> {
    let in_letrec = |node: &Expr| {
        let block = node.as_letrec()?;
        let mut values = block.bindings.iter().filter(|it| !it.is_lambda()).map(|it| &it.init);
        values.find(|it| it.free_names().iter().any(|&name| block.binds(name))).map(|it| it.span)
    };
    outline.program.nodes().take_while(|_| run.outcome.end == End::Ok).find_map(in_letrec)
}

/// What makes `ocaml` diverge from the nearest of these.
fn causes_beside(others: &[Model], outline: &NameOutline<'_>, limits: Limits) -> Vec<Cause> {
    let nearest = others.iter().copied().min_by_key(|other| other.distance_from(Model::ocaml()));
    let pair = Model::in_table_order(nearest.into_iter().chain([Model::ocaml()]).collect());
    compare(outline.program, &pair, limits, WhenToVerify::OnDivergence).causes()
}

impl Claim for RealOcamlClaim {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let own = checker.run(Model::ocaml());
        match self {
            &RealOcamlClaim::AcceptsData(place) => {
                let is_accepted = recursive_data(checker.outline, &own) == Some(place);
                ensure(self, is_accepted, "`ocaml` accepts and runs it")
            }
            RealOcamlClaim::FindsIllTyped(ending) => {
                ensure(self, own.outcome.end == End::Type, "the run meets a type error")?;
                ending.check(checker)
            }
            RealOcamlClaim::Differs { outcome, ending, others, causes } => {
                ensure(self, own.outcome == *outcome, "`ocaml` has that outcome")?;
                let differ = others.iter().all(|&other| checker.run(other).outcome != *outcome);
                ensure(self, differ, "the others do not")?;
                let fresh = causes_beside(others, checker.outline, checker.limits);
                ensure(self, fresh == *causes, "they diverge for these causes")?;
                checker.all(ending.as_deref())
            }
        }
    }
}
