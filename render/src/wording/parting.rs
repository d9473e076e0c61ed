//! Where two traces part.

use evaldiff_oracle::Model;
use evaldiff_oracle::claims::{Found, Parting, Together};

use super::Wording;
use crate::text::listed;
use crate::{Prose, thousands};

impl Wording<'_> {
    /// `steps` has the trace's numbers at the parting, for each model that has not finished.
    pub(crate) fn parting(
        self,
        parting: &Parting,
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
        Prose::new(&match parting.then {
            Together::Until(_) => {
                format!(
                    "The models part at {}.",
                    listed(parting.models.into_iter().zip(steps).map(place))
                )
            }
            Together::AsFarAsSeen => {
                format!("The models do not part as far as the trace goes.{caveat}")
            }
            Together::ToTheEnd => format!("The models never part.{caveat}"),
        })
    }

    /// Which binding each model finds, for a parting whose two steps look alike.
    pub(crate) fn sources_at(self, parting: &Parting) -> [Prose; 2] {
        let Together::Until([Some((_, Some(a))), Some((_, Some(b)))]) = parting.then else {
            return Default::default();
        };
        [a, b].map(|found| match found {
            Found::Binder(binder) if a != b => {
                Prose::new(" (by ").then(self.binding(binder)).say(")")
            }
            _ => Prose::default(),
        })
    }
}
