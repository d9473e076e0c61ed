//! Where two traces part.

use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, listed, prose, thousands};

use super::Wording;
use crate::claims::{AfterSharedSteps, FoundBinding, TraceDivergence};

impl Wording<'_> {
    /// `steps` has the trace's numbers at the parting, for each model that has not finished.
    pub fn parting(
        self,
        parting: &TraceDivergence,
        steps: [Option<usize>; 2],
        computes_reads: bool,
    ) -> Prose {
        let place = |(model, step): (Model, Option<usize>)| match step {
            Some(step) => format!("step {} of {model}", thousands(step as u64)),
            None => format!("the end of {model}"),
        };
        let caveat = if computes_reads {
            " What a name stands for is compared by its value and effects, not by how often it is evaluated."
        } else {
            ""
        };
        match parting.then {
            AfterSharedSteps::Until(_) => prose!(
                "$the-models part at {}.",
                listed(parting.models.into_iter().zip(steps).map(place))
            ),
            AfterSharedSteps::AsFarAsSeen => {
                prose!("$the-models do not part as far as the trace goes.{caveat}")
            }
            AfterSharedSteps::ToTheEnd => prose!("$the-models never part.{caveat}"),
        }
    }

    /// Which binding each model finds, for a parting whose two steps look alike.
    pub fn sources_at(self, parting: &TraceDivergence) -> [Prose; 2] {
        let AfterSharedSteps::Until([Some((_, Some(a))), Some((_, Some(b)))]) = parting.then else {
            return Default::default();
        };
        [a, b].map(|found| match found {
            FoundBinding::Binder(binder) if a != b => {
                prose!(" (by {})", self.binding(binder))
            }
            _ => Prose::default(),
        })
    }
}
