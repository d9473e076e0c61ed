//! Claims: all that evaldiff says about a program, as values before they are sentences.
//!
//! A claim is drawn from runs of the reference machine, and names the model that it is about. Its
//! [`Claim::check`] confirms it from a fresh run of that model, on the real evaluator if there is one.
//!
//! | file | job |
//! |---|---|
//! | `outline`, `binding_tracker` | where names are bound, and which binding a run finds |
//! | `action`, `log`, `log_cache` | what a run did at each place |
//! | `contrast` | the place that best shows how two models differ |
//! | `effect_order` | where two runs first take effects in different orders |
//! | `check` | the fresh runs that confirm claims |
//! | the others | one kind of claim each: how it is found, and its checker |

mod accidental_agreement;
mod action;
mod behaviour;
mod belief_effect;
mod binding_tracker;
mod check;
mod contrast;
mod derivation;
mod effect_order;
mod explanation;
mod failure;
mod first_difference;
mod letrec_rewrite;
mod log;
mod log_cache;
mod lookup_rule;
mod mention_context;
mod outline;
mod proof;
mod real_ocaml;
mod rule_effect;
mod steps;
mod unfinished;

pub use accidental_agreement::AccidentalAgreement;
pub use action::{
    Action, OperandEvaluations, ReadResult, Site, SiteKind, ValueSummary, VisitNumber,
};
pub use behaviour::{Behaviour, BehaviourKind, ClosureRebuilding, WhichVisit};
pub use belief_effect::{BeliefAction, BeliefEffect};
pub use binding_tracker::FoundBinding;
pub(crate) use check::{CheckResult, ensure};
pub use check::{Checker, Claim, FalseClaim};
pub use contrast::DifferenceAtSite;
pub use derivation::{Branch, CallRecord, DecidingStep, Derivation, OutcomePart, StepKind};
use evaldiff_oracle::Model;
pub use explanation::{Evidence, Explanation, OtherDifference};
pub use failure::{FailureClaim, WhyNotBuiltIn, WhyUnbound};
pub use first_difference::{FirstDifference, FormResult};
pub use letrec_rewrite::{BindingRepair, LetRecRewrite};
use log::{Replay, RunLog, Visit};
pub(crate) use log_cache::CachedLog;
pub use lookup_rule::LookupRule;
pub use mention_context::MentionContext;
pub use outline::{Binder, BinderKind, EnclosingLambda, MentionPosition, NameOutline};
pub use proof::{NeededChange, RuleChangeExperiment};
pub use real_ocaml::RealOcamlClaim;
pub use rule_effect::{ModelResponse, RuleEffect};
pub use steps::{AfterSharedSteps, DelayedOperands, Recording, Step, TraceDivergence};
pub use unfinished::{RunAtLimit, UnfinishedRuns};

use crate::Analysis;

/// All that is said about one comparison of models.
#[derive(Clone, Debug, Default)]
pub struct Claims {
    pub models: Vec<Model>,
    /// One for each model, in their order, unless it finished.
    pub endings: Vec<Option<FailureClaim>>,
    pub explanations: Vec<Explanation>,
    pub accidents: Vec<AccidentalAgreement>,
    pub unfinished: Vec<UnfinishedRuns>,
    pub real_ocaml: Vec<RealOcamlClaim>,
}

impl Analysis<'_> {
    pub(crate) fn make_claims(&self) -> Claims {
        let runs = self.models.iter().zip(&self.comparison.runs);
        let endings =
            runs.map(|(&model, run)| FailureClaim::of(&self.outline, model, run)).collect();
        let mut claims = Claims { models: self.models.to_vec(), endings, ..Claims::default() };
        // The reference machine speaks for an evaluator only while the two agree.
        if self.comparison.mismatches.is_empty() {
            claims.explanations = self.explain_each_cause();
            claims.accidents = self.accidents();
            claims.unfinished = self.unfinished();
            claims.real_ocaml = self.real_ocaml();
        }
        claims
    }
}

impl Claim for Claims {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        checker.all(self.endings.iter().flatten())?;
        checker.all(&self.explanations)?;
        checker.all(&self.accidents)?;
        checker.all(&self.real_ocaml)?;
        checker.all(&self.unfinished)
    }
}
