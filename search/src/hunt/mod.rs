//! A hunt: many programs compared, with the smallest kept for each cause and severity.
//!
//! Counts are sums and the kept programs are minima, so no result depends on the order in which
//! threads or shards finish. Memory does not grow with the number of programs.

mod collector;
mod features;
mod finished;
mod judge;
mod work_queue;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::str::FromStr;

use collector::{ResultsCollector, Sightings};
use evaldiff_oracle::{Cause, Model, Severity, Verdict};
use evaldiff_syntax::{Notation, Program};
pub use features::FeatureShares;
pub use finished::{Hunt, MergeConflict};
use itertools::iproduct;
pub use judge::{Judge, Judgement};
use rayon::prelude::*;
use work_queue::WorkQueue;

use self::ProgramSource::{Classroom, Exhaustive, Random, Typed};
use crate::enumerate::Enumeration;
use crate::shrink::ProgramSize;
use crate::typed::{self, TypedProgram};
use crate::{classroom, generate};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ProgramSource {
    /// Programs of the main generator.
    Random { seed: u64, features: FeatureShares },
    /// Every program of a small grammar, up to this size.
    Exhaustive { size: usize },
    /// Well-typed programs of ML.
    Typed { seed: u64 },
    /// Programs of the classroom generator, and at every fourth index, one of the main generator.
    Classroom { seed: u64, features: FeatureShares },
}

impl ProgramSource {
    /// OCaml's rules are about typed ML. Among the other models, programs of Scheme show more.
    pub fn suiting(
        models: &[Model],
        notation: Notation,
        seed: u64,
        features: FeatureShares,
    ) -> ProgramSource {
        let has_ocaml = models.iter().any(|model| model.choices().has_a_rule_of_ocaml());
        if notation == Notation::Ml && has_ocaml {
            Typed { seed }
        } else if models.iter().any(|model| model.is_a_belief()) {
            Classroom { seed, features }
        } else {
            Random { seed, features }
        }
    }

    pub fn notation(self) -> Notation {
        if let Typed { .. } = self { Notation::Ml } else { Notation::Scheme }
    }

    /// The version of the generator that makes its programs now.
    pub fn version(self) -> u32 {
        match self {
            Typed { .. } => typed::VERSION,
            // It changes when either does.
            Classroom { .. } => classroom::VERSION + generate::VERSION,
            Random { .. } | Exhaustive { .. } => generate::VERSION,
        }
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
        let numbers = text.split_once('/').map(|(number, of)| (number.parse(), of.parse()));
        match numbers {
            Some((Ok(number), Ok(of @ ..=1_000_000))) if (1..=of).contains(&number) => {
                Ok(Shard { number, of })
            }
            _ => Err("write I/N, with I from 1 to N, as in 2/4"),
        }
    }
}

/// The programs of a [`ProgramSource`], by index.
pub struct Programs {
    source: ProgramSource,
    /// Only for an exhaustive source.
    enumeration: Option<Enumeration>,
}

impl Programs {
    pub fn new(source: ProgramSource) -> Programs {
        let size = if let Exhaustive { size } = source { Some(size) } else { None };
        Programs { source, enumeration: size.map(Enumeration::new) }
    }

    pub fn indices(&self) -> u64 {
        self.enumeration.as_ref().map_or(u64::MAX, Enumeration::indices)
    }

    pub fn get(&self, index: u64) -> Option<Program> {
        match self.source {
            Classroom { seed, .. } if index % 4 != 3 => Some(classroom::from_seed(seed, index)),
            Random { seed, features } | Classroom { seed, features } => Some(generate::from_seed(
                seed,
                index,
                generate::Options {
                    continuations: features.continuations,
                    ..generate::Options::default()
                },
            )),
            Exhaustive { .. } => self.enumeration.as_ref()?.program(index),
            Typed { seed } => Some(TypedProgram::from_seed(seed, index).program()),
        }
    }

    /// The smallest program that can be reached from this one and still shows `kind`.
    fn shrunk(&self, index: u64, judge: &impl Judge, kind: FindingKind) -> Option<Program> {
        let Typed { seed } = self.source else {
            return Some(judge.shrink(&self.get(index)?, kind));
        };
        Some(TypedProgram::from_seed(seed, index).shrunk(|it| judge.shows(it, kind)))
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

    fn count(&mut self, verdict: Option<Verdict>) {
        *match verdict {
            Some(Verdict::Agree) => &mut self.agree,
            Some(Verdict::Diverge) => &mut self.diverge,
            Some(Verdict::Inconclusive) => &mut self.inconclusive,
            None => &mut self.unexplained,
        } += 1;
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
pub enum FindingKind {
    /// An evaluator panicked: a bug in evaldiff.
    Panic,
    /// An evaluator differs from its model's rules: a bug in evaldiff.
    Mismatch,
    Divergence(Severity, Cause),
}

impl FindingKind {
    /// The names that stand for its cause and its severity.
    pub fn names(self) -> [&'static str; 2] {
        match self {
            FindingKind::Panic => ["unexplained", "panic"],
            FindingKind::Mismatch => ["unexplained", "mismatch"],
            FindingKind::Divergence(severity, cause) => [cause.name(), severity.name()],
        }
    }

    pub fn from_names(names: [&str; 2]) -> Option<FindingKind> {
        let divergences = iproduct!(Severity::ALL, Cause::ALL)
            .map(|(severity, cause)| Self::Divergence(severity, cause));
        divergences.chain([Self::Panic, Self::Mismatch]).find(|kind| kind.names() == names)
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
    pub findings: BTreeMap<FindingKind, Finding>,
}

impl Results {
    pub fn merge(&mut self, other: Results) {
        self.counts.add(other.counts);
        for (kind, new) in other.findings {
            let unseen = Finding { count: 0, program: new.program.clone() };
            let known = self.findings.entry(kind).or_insert(unseen);
            known.count += new.count;
            if ProgramSize::of(&new.program) < ProgramSize::of(&known.program) {
                known.program = new.program;
            }
        }
    }
}

/// So many programs are judged together, which is few enough for them to stay in the processor's cache.
const BATCH: usize = 32;

/// Hunts through this shard's part of the first `total` indices, on rayon's current pool.
///
/// After each group of programs, `progress` hears how many of the shard's indices are done, and may stop
/// the hunt. The results come with the number that were done, and those are always the first ones.
pub fn hunt(
    judge: &impl Judge,
    programs: &Programs,
    total: u64,
    shard: Shard,
    progress: impl FnMut(u64, Counts) -> ControlFlow<()> + Send,
) -> (Results, u64) {
    let queue = WorkQueue::new(shard.share(total), progress);
    let work = |_thread: usize| {
        let mut collector = ResultsCollector::default();
        while let Some(positions) = queue.next_group() {
            let mut indices = positions.clone().map(|position| shard.index(position)).peekable();
            let mut counts = Counts::default();
            while indices.peek().is_some() {
                let batch = indices.by_ref().take(BATCH);
                let (indices, batch): (Vec<u64>, Vec<Program>) =
                    batch.filter_map(|index| Some((index, programs.get(index)?))).unzip();
                for (at, (verdict, kinds)) in judge.topics_of_each(&batch).into_iter().enumerate() {
                    counts.count(verdict);
                    collector.count(indices[at], &batch[at], &kinds);
                }
            }
            queue.finish_group(positions, counts);
        }
        collector
    };
    let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
    let collector = threads.map(work).reduce(ResultsCollector::default, ResultsCollector::merge);
    let finding = |(kind, Sightings { count, smallest }): (FindingKind, Sightings)| {
        let shrunk =
            smallest.into_par_iter().filter_map(|(_, index)| programs.shrunk(index, judge, kind));
        Some((kind, Finding { count, program: shrunk.min_by_key(ProgramSize::of)? }))
    };
    let findings = collector.kinds.into_par_iter().filter_map(finding).collect();
    let (counts, done) = queue.totals();
    (Results { counts, findings }, done)
}
