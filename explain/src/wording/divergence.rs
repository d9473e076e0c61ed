//! Where two traces diverge.

use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, listed, prose, thousands};

use super::Wording;
use crate::claims::{AfterSharedSteps, FoundBinding, TraceDivergence};

impl Wording<'_> {
    /// `steps` has the trace's numbers at the divergence, for each model that has not finished.
    pub fn divergence(
        self,
        divergence: &TraceDivergence,
        steps: [Option<usize>; 2],
        computes_reads: bool,
    ) -> Prose {
        let place = |(model, step): (Model, Option<usize>)| match step {
            Some(step) => format!("step {} of {model}", thousands(step as u64)),
            None => format!("the end of {model}"),
        };
        let places = divergence.models.into_iter().zip(steps).map(place);
        let caveat = if computes_reads {
            " What a name stands for is compared by its value and effects, not by how often it is evaluated."
        } else {
            ""
        };
        match divergence.then {
            AfterSharedSteps::Until(_) => prose!("$the-models diverge at {}.", listed(places)),
            AfterSharedSteps::AsFarAsSeen => {
                prose!("$the-models do not diverge as far as the trace goes.{caveat}")
            }
            AfterSharedSteps::ToTheEnd => prose!("$the-models never diverge.{caveat}"),
        }
    }

    /// Which binding each model finds, for a divergence whose two steps look alike.
    pub fn bindings_at(self, divergence: &TraceDivergence) -> [Prose; 2] {
        let AfterSharedSteps::Until([Some((_, Some(a))), Some((_, Some(b)))]) = divergence.then
        else {
            return Default::default();
        };
        [a, b].map(|found| match found {
            FoundBinding::Binder(binder) if a != b => prose!(" (by {})", self.binding(binder)),
            _ => Prose::default(),
        })
    }
}
