//! A finished hunt: joining its shards, and confirming what it says that it found.

use std::ops::ControlFlow;

use evaldiff_oracle::{Cause, Model, Severity};
use evaldiff_syntax::Program;

use super::{Counts, FindingKind, Judge, ProgramSource, Programs, Results, Shard, hunt};

#[derive(Clone, Debug)]
pub struct Hunt {
    pub source: ProgramSource,
    pub generator: u32,
    pub models: Vec<Model>,
    /// The number of indices in the whole hunt, unless only time bounded it.
    pub planned: Option<u64>,
    /// The shards that it holds: at least one, in order, and all of one division.
    pub shards: Vec<Shard>,
    /// Whether each of those shards did all that was planned.
    pub complete: bool,
    pub results: Results,
}

/// Why two hunts cannot go into one report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MergeConflict {
    Models,
    /// They are shards of different hunts.
    Sources,
    /// A whole hunt has programs that the other has too.
    SamePrograms,
    Divisions,
    SameShard(Shard),
    Plans,
    Generators,
}

impl Hunt {
    /// Runs a hunt. `progress` hears how many of the shard's indices are done, and may stop it.
    pub fn run(
        source: ProgramSource,
        models: Vec<Model>,
        planned: Option<u64>,
        shard: Shard,
        progress: impl FnMut(u64, Counts) -> ControlFlow<()> + Send,
    ) -> Hunt {
        let total = planned.unwrap_or(u64::MAX);
        let (results, done) = hunt(&models, &Programs::new(source), total, shard, progress);
        let (generator, complete) = (source.version(), done == shard.share(total));
        Hunt { source, generator, models, planned, shards: vec![shard], complete, results }
    }

    pub fn is_sharded(&self) -> bool {
        self.shards[0].of > 1
    }

    pub fn has_every_shard(&self) -> bool {
        self.shards.len() as u64 == self.shards[0].of
    }

    /// Whether the two may hold the same programs.
    fn draws_on(&self, other: &Hunt) -> bool {
        match (self.source, other.source) {
            (ProgramSource::Exhaustive { .. }, ProgramSource::Exhaustive { .. }) => true,
            // Whatever their shares of a feature, they have in common most programs without it.
            (ProgramSource::Random { seed, .. }, ProgramSource::Random { seed: other, .. })
            | (
                ProgramSource::Classroom { seed, .. },
                ProgramSource::Classroom { seed: other, .. },
            ) => seed == other,
            (own, other) => own == other,
        }
    }

    fn conflict(&self, other: &Hunt) -> Option<MergeConflict> {
        let both_sharded = self.is_sharded() && other.is_sharded();
        if self.models != other.models {
            Some(MergeConflict::Models)
        } else if both_sharded && self.source != other.source {
            Some(MergeConflict::Sources)
        } else if !self.draws_on(other) {
            None
        } else if !both_sharded {
            Some(MergeConflict::SamePrograms)
        } else if self.shards[0].of != other.shards[0].of {
            Some(MergeConflict::Divisions)
        } else if let Some(&shard) = self.shards.iter().find(|it| other.shards.contains(it)) {
            Some(MergeConflict::SameShard(shard))
        } else if self.planned != other.planned {
            Some(MergeConflict::Plans)
        } else if self.generator != other.generator {
            Some(MergeConflict::Generators)
        } else {
            None
        }
    }

    /// Joins the shards of each hunt. Whole hunts from different seeds stay apart.
    /// An error has the positions of the first two that conflict.
    pub fn merge(hunts: Vec<Hunt>) -> Result<Vec<Hunt>, ([usize; 2], MergeConflict)> {
        for (later, hunt) in hunts.iter().enumerate() {
            for (earlier, other) in hunts[..later].iter().enumerate() {
                if let Some(conflict) = other.conflict(hunt) {
                    return Err(([earlier, later], conflict));
                }
            }
        }
        let mut merged: Vec<Hunt> = Vec::new();
        for hunt in hunts {
            match merged.iter_mut().find(|known| known.source == hunt.source) {
                Some(known) => {
                    known.shards.extend(hunt.shards);
                    known.shards.sort();
                    known.complete &= hunt.complete;
                    known.results.merge(hunt.results);
                }
                None => merged.push(hunt),
            }
        }
        merged.sort_by_key(|hunt| hunt.source);
        Ok(merged)
    }

    /// The programs that a random hunt tried, from its first on, if they can be made again.
    pub fn random_programs(&self) -> impl Iterator<Item = Program> {
        let can_repeat =
            matches!(self.source, ProgramSource::Random { .. } | ProgramSource::Classroom { .. })
                && self.generator == self.source.version();
        let programs = can_repeat.then(|| Programs::new(self.source));
        let indices =
            (0..).flat_map(|position| self.shards.iter().map(move |it| it.index(position)));
        let tried = usize::try_from(self.results.counts.programs()).unwrap_or(usize::MAX);
        indices.take(tried).map_while(move |index| programs.as_ref()?.get(index))
    }
}

impl Results {
    /// Runs each divergence's program again, since a stored one may be stale or edited.
    /// It drops those that do not show what they are filed under, and gives their kinds.
    pub fn drop_unconfirmed(&mut self, judge: &impl Judge) -> Vec<(Severity, Cause)> {
        let mut dropped = Vec::new();
        self.findings.retain(|&kind, finding| {
            let FindingKind::Divergence(severity, cause) = kind else { return true };
            let holds = judge.topics(&finding.program).1.contains(&kind);
            if !holds {
                dropped.push((severity, cause));
            }
            holds
        });
        dropped
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hunt::FeatureShares;

    const PROGRAMS: u64 = 31;

    fn part(seed: u64, shard: &str) -> Hunt {
        let (source, shard) = (
            ProgramSource::Random { seed, features: FeatureShares::USUAL },
            shard.parse().unwrap(),
        );
        Hunt::run(
            source,
            Model::defaults(),
            Some(PROGRAMS),
            shard,
            |_, _| ControlFlow::Continue(()),
        )
    }

    fn counts(hunt: &Hunt) -> (Counts, Vec<(FindingKind, u64)>) {
        (hunt.results.counts, hunt.results.findings.iter().map(|it| (*it.0, it.1.count)).collect())
    }

    #[test]
    fn shards_merge_in_any_order_to_the_whole() {
        let whole = part(1, "1/1");
        let merged = Hunt::merge(["3/3", "1/3", "2/3"].map(|it| part(1, it)).into()).unwrap();
        let [merged] = &merged[..] else { panic!("{merged:?}") };
        assert_eq!(counts(merged), counts(&whole));
        assert!(merged.complete && merged.has_every_shard() && !part(1, "2/3").has_every_shard());
        assert!(merged.random_programs().eq(whole.random_programs()));
        assert_eq!(whole.random_programs().count() as u64, PROGRAMS);
    }

    #[test]
    fn each_conflict_is_told_apart() {
        let (first, second) = (part(1, "1/2"), part(1, "2/2"));
        let check = |other: Hunt, expected: Option<MergeConflict>| {
            let merged = Hunt::merge(vec![first.clone(), other]);
            assert_eq!(merged.err(), expected.map(|conflict| ([0, 1], conflict)));
        };
        check(second.clone(), None);
        check(part(2, "1/1"), None);
        check(Hunt { models: Model::all(), ..second.clone() }, Some(MergeConflict::Models));
        check(part(2, "2/2"), Some(MergeConflict::Sources));
        check(part(1, "1/1"), Some(MergeConflict::SamePrograms));
        check(part(1, "2/3"), Some(MergeConflict::Divisions));
        check(first.clone(), Some(MergeConflict::SameShard(first.shards[0])));
        check(Hunt { planned: None, ..second.clone() }, Some(MergeConflict::Plans));
        check(Hunt { generator: 0, ..second.clone() }, Some(MergeConflict::Generators));
    }

    #[test]
    fn only_a_finding_that_no_longer_holds_is_dropped() {
        let Hunt { mut results, models, .. } = part(1, "1/1");
        let before = results.findings.len();
        let (&kind, finding) = results.findings.iter_mut().next().unwrap();
        finding.program.forms.clear();
        let FindingKind::Divergence(severity, cause) = kind else { panic!("{kind:?}") };
        assert_eq!(results.drop_unconfirmed(&models), [(severity, cause)]);
        assert_eq!(results.findings.len(), before - 1);
    }
}
