//! A hunt: many programs compared, with the smallest kept for each cause and severity.
//!
//! Counts are sums and the kept programs are minima, so no result depends on the order in which
//! threads or shards finish. Memory does not grow with the number of programs.

mod finished;
mod judge;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::str::FromStr;

use evaldiff_syntax::{Notation, Program};
pub use finished::{Conflict, Hunt};
pub use judge::{Judge, Judgement};
use rayon::prelude::*;

use crate::enumerate::Enumeration;
use crate::shrink::Measure;
use crate::typed::{self, Typed};
use crate::{Cause, Model, Severity, Verdict, generate};

/// How many of the smallest programs are shrunk for each finding.
const CANDIDATES: usize = 6;

/// The programs between two chances to stop, for each thread.
const BATCH: u64 = 8192;

/// The programs that go through each stage together.
const GROUP: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Random {
        seed: u64,
    },
    Exhaustive {
        size: usize,
    },
    /// Well-typed programs of ML.
    Typed {
        seed: u64,
    },
}

impl Source {
    /// OCaml's rules are about typed ML. Among the other models, programs of Scheme show more.
    pub fn suiting(models: &[Model], notation: Notation, seed: u64) -> Source {
        let has_ocaml = models.iter().any(|model| model.choices().has_a_rule_of_ocaml());
        if notation == Notation::Ml && has_ocaml {
            Source::Typed { seed }
        } else {
            Source::Random { seed }
        }
    }

    pub fn notation(self) -> Notation {
        if let Source::Typed { .. } = self { Notation::Ml } else { Notation::Scheme }
    }

    /// The version of the generator that makes its programs now.
    pub fn version(self) -> u32 {
        if let Source::Typed { .. } = self { typed::VERSION } else { generate::VERSION }
    }
}

/// Shard `number` of `of`, counted from 1, takes every `of`-th program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    pub number: u64,
    pub of: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, of: 1 };

    /// How many of the first `total` indices are this shard's.
    pub fn share(self, total: u64) -> u64 {
        total / self.of + u64::from(total % self.of >= self.number)
    }

    pub fn index(self, position: u64) -> u64 {
        position * self.of + self.number - 1
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.of)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, &'static str> {
        let parts = text.split_once('/').and_then(|(number, of)| {
            Some(Shard { number: number.parse().ok()?, of: of.parse().ok()? })
        });
        parts
            .filter(|shard| (1..=shard.of).contains(&shard.number) && shard.of <= 1_000_000)
            .ok_or("write I/N, with I from 1 to N, as in 2/4")
    }
}

/// The programs of a [`Source`], by index.
pub enum Programs {
    Random(u64),
    Exhaustive(Enumeration),
    Typed(u64),
}

impl Programs {
    pub fn new(source: Source) -> Programs {
        match source {
            Source::Random { seed } => Programs::Random(seed),
            Source::Typed { seed } => Programs::Typed(seed),
            Source::Exhaustive { size } => Programs::Exhaustive(Enumeration::new(size)),
        }
    }

    pub fn indices(&self) -> u64 {
        if let Programs::Exhaustive(all) = self { all.indices() } else { u64::MAX }
    }

    pub fn get(&self, index: u64) -> Option<Program> {
        match self {
            Programs::Random(seed) => {
                Some(generate::from_seed(*seed, index, generate::Options::default()))
            }
            Programs::Exhaustive(all) => all.program(index),
            Programs::Typed(seed) => Some(Typed::from_seed(*seed, index).program()),
        }
    }

    /// The smallest program that can be reached from this one and still shows `topic`.
    fn shrunk(&self, index: u64, judge: &impl Judge, topic: Topic) -> Option<Program> {
        let Programs::Typed(seed) = self else {
            return Some(judge.shrink(&self.get(index)?, topic));
        };
        let shows_it = |candidate: &Program| judge.topics(candidate).1.contains(&topic);
        Some(Typed::from_seed(*seed, index).shrunk(shows_it))
    }
}

/// Every program is counted under exactly one of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub agree: u64,
    pub diverge: u64,
    pub inconclusive: u64,
    pub unexplained: u64,
}

impl Counts {
    pub fn programs(self) -> u64 {
        self.agree + self.diverge + self.inconclusive + self.unexplained
    }

    pub fn add(&mut self, other: Counts) {
        self.agree += other.agree;
        self.diverge += other.diverge;
        self.inconclusive += other.inconclusive;
        self.unexplained += other.unexplained;
    }
}

/// What a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    /// An evaluator panicked: a bug in evaldiff.
    Panic,
    /// An evaluator differs from its row: a bug in evaldiff.
    Mismatch,
    Divergence(Severity, Cause),
}

impl Topic {
    /// The names that stand for its cause and its severity.
    pub fn names(self) -> [&'static str; 2] {
        match self {
            Topic::Panic => ["unexplained", "panic"],
            Topic::Mismatch => ["unexplained", "mismatch"],
            Topic::Divergence(severity, cause) => [cause.name(), severity.name()],
        }
    }

    pub fn from_names(names: [&str; 2]) -> Option<Topic> {
        let divergences = Severity::ALL.into_iter().flat_map(|severity| {
            Cause::ALL.iter().map(move |&cause| Topic::Divergence(severity, cause))
        });
        divergences.chain([Topic::Panic, Topic::Mismatch]).find(|topic| topic.names() == names)
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub count: u64,
    pub program: Program,
}

#[derive(Clone, Debug, Default)]
pub struct Results {
    pub counts: Counts,
    pub findings: BTreeMap<Topic, Finding>,
}

impl Results {
    pub fn merge(&mut self, other: Results) {
        self.counts.add(other.counts);
        for (topic, new) in other.findings {
            let known = self
                .findings
                .entry(topic)
                .or_insert(Finding { count: 0, program: new.program.clone() });
            known.count += new.count;
            if Measure::of(&new.program) < Measure::of(&known.program) {
                known.program = new.program;
            }
        }
    }
}

/// Results so far, with each topic's smallest programs held by size and index.
#[derive(Default)]
struct Tally {
    counts: Counts,
    topics: BTreeMap<Topic, (u64, Vec<(usize, u64)>)>,
}

impl Tally {
    /// `earlier` has the batches before this one, and will be merged with it.
    fn count(&mut self, index: u64, program: &Program, judgement: Judgement, earlier: &Tally) {
        let (verdict, topics) = judgement;
        *match verdict {
            Some(Verdict::Agree) => &mut self.counts.agree,
            Some(Verdict::Diverge) => &mut self.counts.diverge,
            Some(Verdict::Inconclusive) => &mut self.counts.inconclusive,
            None => &mut self.counts.unexplained,
        } += 1;
        let too_large = topics.iter().map(|&topic| earlier.too_large_for(topic)).max();
        let size = too_large.map_or(0, |too_large| program.size_up_to(too_large));
        for topic in topics {
            self.note(topic, 1, &[(size, index)]);
        }
    }

    /// No later program of this size or more will be among the topic's smallest.
    fn too_large_for(&self, topic: Topic) -> usize {
        let largest = self.topics.get(&topic).and_then(|(_, kept)| kept.get(CANDIDATES - 1));
        largest.map_or(usize::MAX, |&(size, _)| size + 1)
    }

    fn note(&mut self, topic: Topic, count: u64, candidates: &[(usize, u64)]) {
        let (total, smallest) = self.topics.entry(topic).or_default();
        *total += count;
        for &candidate in candidates {
            if smallest.get(CANDIDATES - 1).is_none_or(|&largest| candidate < largest) {
                smallest.insert(smallest.partition_point(|&kept| kept < candidate), candidate);
                smallest.truncate(CANDIDATES);
            }
        }
    }

    fn merge(mut self, other: Tally) -> Tally {
        self.counts.add(other.counts);
        for (topic, (count, candidates)) in other.topics {
            self.note(topic, count, &candidates);
        }
        self
    }
}

/// Hunts through this shard's part of the first `total` indices, on rayon's current pool.
///
/// After each batch, `progress` hears how many of the shard's indices are done, and may stop the
/// hunt. The results come with the number that were done.
pub fn hunt(
    judge: &impl Judge,
    programs: &Programs,
    total: u64,
    shard: Shard,
    mut progress: impl FnMut(u64, Counts) -> ControlFlow<()>,
) -> (Results, u64) {
    let (share, mut done, mut tally) = (shard.share(total), 0, Tally::default());
    while done < share {
        let batch = (BATCH * rayon::current_num_threads() as u64).min(share - done) as usize;
        let count_group = |mut part: Tally, first: usize| {
            let indices = (first..batch.min(first + GROUP)).map(|at| shard.index(done + at as u64));
            let (indices, group): (Vec<u64>, Vec<Program>) =
                indices.filter_map(|index| Some((index, programs.get(index)?))).unzip();
            for (position, judgement) in judge.topics_of_each(&group).into_iter().enumerate() {
                part.count(indices[position], &group[position], judgement, &tally);
            }
            part
        };
        let groups = (0..batch).into_par_iter().step_by(GROUP).with_max_len(1);
        let counted = groups.fold(Tally::default, count_group).reduce(Tally::default, Tally::merge);
        tally = tally.merge(counted);
        done += batch as u64;
        if progress(done, tally.counts).is_break() {
            break;
        }
    }
    let finding = |(topic, (count, candidates)): (Topic, (u64, Vec<(usize, u64)>))| {
        let shrunk = candidates
            .into_par_iter()
            .filter_map(|(_, index)| programs.shrunk(index, judge, topic));
        Some((topic, Finding { count, program: shrunk.min_by_key(Measure::of)? }))
    };
    (
        Results {
            counts: tally.counts,
            findings: tally.topics.into_par_iter().filter_map(finding).collect(),
        },
        done,
    )
}
