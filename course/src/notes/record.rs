//! What the notes say of a hunt that they draw on.

use evaldiff_oracle::Model;
use evaldiff_prose::thousands;
use evaldiff_search::hunt::ProgramSource::{Classroom, Exhaustive, Random, Typed};
use evaldiff_search::hunt::{Counts, FeatureShares, Hunt};
use itertools::Itertools;

/// A hunt that the notes draw on, with its shards merged.
pub struct HuntRecord {
    pub counts: Counts,
    /// The command that repeats it.
    pub command: String,
    /// What keeps it from being the whole hunt that the command describes.
    pub caveat: Option<String>,
    /// The size up to which it tried every program of the grammar, if it did.
    pub complete_to: Option<usize>,
}

impl HuntRecord {
    pub fn of(hunt: &Hunt) -> HuntRecord {
        let (counts, caveat) = (hunt.results.counts, caveat(hunt));
        let programs = hunt.planned.filter(|_| caveat.is_some()).unwrap_or(counts.programs());
        let options = match hunt.source {
            Random { seed, features } | Classroom { seed, features }
                if features != FeatureShares::USUAL =>
            {
                format!("--seed {seed} --programs {programs} --features {features}")
            }
            Random { seed, .. } | Classroom { seed, .. } => {
                format!("--seed {seed} --programs {programs}")
            }
            Typed { seed } => format!("--syntax ml --seed {seed} --programs {programs}"),
            Exhaustive { size } => format!("--exhaustive {size}"),
        };
        let mut command = format!("evaldiff hunt {options}");
        if let Some(models) = Model::as_option(&hunt.models) {
            command += &format!(" --models {models}");
        }
        let complete_to = match hunt.source {
            Exhaustive { size } if caveat.is_none() => Some(size),
            _ => None,
        };
        HuntRecord { counts, command, caveat, complete_to }
    }
}

fn caveat(hunt: &Hunt) -> Option<String> {
    let mut reasons = Vec::new();
    if !hunt.has_every_shard() {
        let shards = hunt.shards.iter().join(", ");
        reasons.push(format!("This is only part of the hunt: shards {shards}."));
    }
    // A whole random hunt that was stopped is the same as a shorter one.
    if !hunt.complete && (hunt.is_sharded() || matches!(hunt.source, Exhaustive { .. })) {
        let programs = thousands(hunt.results.counts.programs());
        reasons.push(if hunt.shards.len() > 1 {
            format!("Not every shard finished. Together they tried {programs} programs, which need not be the first ones.")
        } else {
            format!("It was stopped after {programs} programs.")
        });
    }
    if hunt.generator != hunt.source.version() {
        reasons.push("Another version of the generator made these programs.".to_owned());
    }
    (!reasons.is_empty()).then(|| reasons.join(" "))
}
