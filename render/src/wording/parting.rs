//! Where two traces part.

use evaldiff_oracle::claims::{Found, Parting, Together};

use super::Wording;
use crate::Prose;
use crate::text::counted;

impl Wording<'_> {
    pub(crate) fn parting(self, parting: &Parting) -> Prose {
        let steps = counted(parting.shared, "step");
        Prose::new(&match parting.then {
            Together::Until(_) if parting.shared == 0 => {
                "The models part at their first step.".to_owned()
            }
            Together::Until(_) => {
                format!("The models part after {}.", counted(parting.shared, "shared step"))
            }
            Together::AsFarAsSeen => format!(
                "The models do not part in the first {steps} of the trace, which is as far as it goes."
            ),
            Together::ToTheEnd => format!("The models never part: they share {steps}."),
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
