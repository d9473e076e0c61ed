//! The claim that real OCaml would do something else with an ML program than some of the models do.

use evaldiff_oracle::{Cause, Model, WhenToVerify, compare};
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::{Expr, Kind, Notation, Span};

use super::check::{Checker, Claim, FalseClaim, ensure};
use super::ending::FailureClaim;
use super::outline::NameOutline;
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
        let runs: Vec<(Model, &Run)> =
            self.models.iter().copied().zip(&self.comparison.runs).collect();
        let mut claim = RealOcamlClaim::of(&self.outline, &run, &runs);
        if let Some(RealOcamlClaim::Differs { others, causes, .. }) = &mut claim {
            *causes = causes_beside(others, &self.outline, self.limits);
        }
        let accepted = recursive_data(&self.outline, &run).map(RealOcamlClaim::AcceptsData);
        accepted.into_iter().chain(claim).collect()
    }
}

/// The first right side that is no function and uses a name of its own `let rec`, in a run that passes every check.
fn recursive_data(outline: &NameOutline<'_>, run: &Run) -> Option<Span> {
    let in_letrec = |node: &Expr| {
        let Kind::Letrec(_, block) = &node.kind else { return None };
        let mut values =
            block.bindings.iter().map(|it| &it.init).filter(|init| init.as_lambda().is_none());
        let is_recursive = |init: &&Expr| {
            init.free_names().iter().any(|&name| block.bindings.iter().any(|it| it.name == name))
        };
        values.find(is_recursive).map(|init| init.span)
    };
    outline.program.nodes().take_while(|_| run.outcome.end == End::Ok).find_map(in_letrec)
}

/// What parts `ocaml` from the nearest of these.
fn causes_beside(others: &[Model], outline: &NameOutline<'_>, limits: Limits) -> Vec<Cause> {
    let nearest = others.iter().copied().min_by_key(|other| other.distance_from(Model::ocaml()));
    let pair = Model::in_table_order(nearest.into_iter().chain([Model::ocaml()]).collect());
    compare(outline.program, &pair, limits, WhenToVerify::OnDivergence).causes()
}

impl RealOcamlClaim {
    /// Without its causes.
    fn of(outline: &NameOutline<'_>, own: &Run, runs: &[(Model, &Run)]) -> Option<RealOcamlClaim> {
        let ending = FailureClaim::of(outline, Model::ocaml(), own).map(Box::new);
        if own.outcome.end == End::Type {
            return ending.map(RealOcamlClaim::FindsIllTyped);
        }
        // These ends say what evaldiff lacks, and nothing about OCaml.
        let is_unknown = |run: &Run| run.outcome.end == End::Limit && !run.never_ends();
        if is_unknown(own) || own.outcome.end == End::Unsupported {
            return None;
        }
        // Beside a model that does as OCaml does, one that cannot run the program needs no note.
        let has_a_like = runs.iter().any(|(_, run)| run.outcome == own.outcome);
        let is_idle =
            |run: &Run| has_a_like && matches!(run.outcome.end, End::Unsupported | End::Limit);
        let differing = runs.iter().filter(|(_, run)| run.outcome != own.outcome && !is_idle(run));
        let others: Vec<Model> = differing.map(|&(model, _)| model).collect();
        let outcome = own.outcome.clone();
        (!others.is_empty()).then_some(RealOcamlClaim::Differs {
            outcome,
            ending,
            others,
            causes: Vec::new(),
        })
    }
}

impl Claim for RealOcamlClaim {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        let own = checker.run(Model::ocaml());
        match self {
            &RealOcamlClaim::AcceptsData(place) => ensure(
                self,
                recursive_data(checker.outline, &own) == Some(place),
                "`ocaml` accepts and runs it",
            ),
            RealOcamlClaim::FindsIllTyped(ending) => {
                ensure(self, own.outcome.end == End::Type, "the run meets a type error")?;
                ending.check(checker)
            }
            RealOcamlClaim::Differs { outcome, ending, others, causes } => {
                ensure(self, own.outcome == *outcome, "`ocaml` has that outcome")?;
                let differ = others.iter().all(|&other| checker.run(other).outcome != *outcome);
                ensure(self, differ, "the others do not")?;
                let fresh = causes_beside(others, checker.outline, checker.limits);
                ensure(self, fresh == *causes, "they part for these causes")?;
                checker.all(ending.as_deref())
            }
        }
    }
}
