//! Claims: all that evaldiff says about a program, as values before they are sentences.
//!
//! A claim is drawn from runs of the reference machine, and names the model that it is about. Its
//! [`Claim::check`] confirms it from a fresh run of that model, on the real evaluator if there is one.
//!
//! | file | job |
//! |---|---|
//! | `outline`, `resolver` | where names are bound, and which binding a run finds |
//! | `deed`, `log`, `inquiry` | what a run did at each place |
//! | `contrast` | the place that best shows how two models differ |
//! | `order` | where two runs first take effects in different orders |
//! | `check` | the fresh runs that confirm claims |
//! | the others | one kind of claim each: how it is found, and its checker |

mod accident;
mod check;
mod conduct;
mod contrast;
mod deed;
mod departure;
mod ending;
mod explanation;
mod log;
mod log_cache;
mod order;
mod outline;
mod practice;
mod proof;
mod real_ocaml;
mod remedy;
mod resolver;
mod results;
mod route;
mod situation;
mod steps;
mod unfinished;

pub use accident::AccidentalAgreement;
pub use check::{Checker, Claim, FalseClaim};
pub use conduct::{Behaviour, BehaviourKind, ClosureRebuilding, WhichVisit};
pub use contrast::Contrast;
pub use deed::{Action, Evaluations, ReadResult, Site, SiteKind, ValueSummary, VisitNumber};
pub use departure::{ModelResponse, RuleEffect};
pub use ending::{FailureClaim, WhyNotBuiltIn, WhyUnbound};
use evaldiff_oracle::Model;
pub use explanation::{Evidence, Explanation, OtherDifference};
pub(crate) use log_cache::CachedLog;
pub use outline::{Binder, BinderKind, EnclosingLambda, MentionPosition, NameOutline};
pub use practice::{BeliefAction, BeliefEffect};
pub use proof::{NeededChange, Proof};
pub use real_ocaml::RealOcamlClaim;
pub use remedy::{BindingRepair, LetRecRewrite};
pub use resolver::FoundBinding;
pub use results::{FirstDifference, FormResult};
pub use route::LookupRule;
pub use situation::MentionContext;
pub use steps::{AfterSharedSteps, DelayedOperands, Recording, Step, TraceDivergence};
pub use unfinished::{RunAtLimit, UnfinishedRuns};

use crate::Analysis;

/// All that is said about one comparison of models.
#[derive(Clone, Debug)]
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
        // The reference machine speaks for an evaluator only while the two agree.
        if !self.comparison.mismatches.is_empty() {
            let (explanations, accidents, unfinished) = Default::default();
            return Claims {
                models: self.models.to_vec(),
                endings,
                explanations,
                accidents,
                unfinished,
                real_ocaml: Vec::new(),
            };
        }
        Claims {
            models: self.models.to_vec(),
            endings,
            explanations: self.explain_each_cause(),
            accidents: self.accidents(),
            unfinished: self.unfinished(),
            real_ocaml: self.real_ocaml(),
        }
    }
}

impl Claim for Claims {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        checker.all(self.endings.iter().flatten())?;
        checker.all(&self.explanations)?;
        checker.all(&self.accidents)?;
        checker.all(&self.real_ocaml)?;
        checker.all(&self.unfinished)
    }
}
