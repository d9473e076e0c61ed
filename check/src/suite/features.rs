//! Which parts of the language an interpreter has, lacks, or has got wrong.

use rayon::prelude::*;

use self::PartSupport::{Broken, Lacking, Untestable, Untested, Unwritable, Works};
use super::probing::probe;
use crate::judge::{AnswerJudge, AnswerVerdict, Mismatch, SkipReason};
use crate::language::{Part, Parts, STAGES};
use crate::report::{FailureReason, Status};
use crate::tested::RetryPolicy;
use crate::{Interruptible, Options};

pub const LACKING: &str = "it is lacking";
pub const UNWRITABLE: &str = "the notation cannot express it";

#[derive(Default)]
pub struct FeatureSupport {
    /// A part is missing from here only if the time ran out.
    parts_tried: Vec<(Part, PartSupport)>,
    required: Parts,
    /// Those of them that were named one by one.
    named: Parts,
}

enum PartSupport {
    Works,
    /// Every gate gave an error. This is the first.
    Lacking(Mismatch),
    Broken(Mismatch),
    /// The notation cannot express it.
    Unwritable,
    /// What each of its gates needs, and may not use.
    Untested(Vec<Parts>),
    /// It is required, and its gate gave an error, perhaps only for want of these parts.
    Untestable(Parts, Mismatch),
}

impl FeatureSupport {
    /// Leaves the parts that work as the judge's usable ones.
    pub fn explore(&mut self, judge: &mut AnswerJudge, options: &Options) -> Interruptible<()> {
        (self.required, self.named) = (options.required_parts(), options.named_parts());
        for stage in 0..STAGES {
            let parts = Part::ALL.par_iter().filter(|part| part.stage() == stage);
            let results: Vec<_> = parts.map(|&part| (part, self.examine(part, judge))).collect();
            let mut outcome = Ok(());
            for (part, result) in results {
                match result {
                    Ok(support) => self.parts_tried.push((part, support)),
                    Err(stop) => outcome = Err(stop),
                }
            }
            if (self.working() | self.broken()).has(Part::IfZero) {
                self.required = self.required.without(Parts::from(Part::If).without(self.named));
            }
            self.narrow(judge);
            outcome?;
            self.probe_further(judge)?;
        }
        Ok(())
    }

    /// Runs the probes whose parts and answers are known by now, and were not before.
    pub fn probe_further(&mut self, judge: &mut AnswerJudge) -> Interruptible<()> {
        let outcome = self.parts_tried.par_iter_mut().try_for_each(|(part, support)| {
            if matches!(support, Works)
                && let Some(failure) = probe(&judge.granting(*part), part.probes())?.failure
            {
                *support = Broken(failure);
            }
            Ok(())
        });
        let before = judge.rules.usable;
        self.narrow(judge);
        judge.rules.usable = judge.rules.usable & before;
        outcome
    }

    /// Hardly a program could do without a broken `lambda`.
    fn narrow(&self, judge: &mut AnswerJudge) {
        judge.rules.usable = self.working() | self.broken() & Part::Lambda.into();
        judge.rules.broken = self.broken();
    }

    fn examine(&self, part: Part, judge: &AnswerJudge) -> Interruptible<PartSupport> {
        // Some gates cannot do without a later part.
        let granted = match part {
            Part::If => Parts::ALL,
            Part::IllTyped => Parts::of(&[part, Part::Lambda]),
            Part::Pairs => Parts::of(&[part, Part::DottedPairs]),
            _ => part.into(),
        };
        let support = match pass_gates(part, &judge.granting(granted))? {
            // A part that is required must not escape for want of another that is not.
            Untested(missing)
                if self.required.has(part)
                    && !missing.iter().any(|needed| needed.meets(self.faulty())) =>
            {
                match (pass_gates(part, &judge.granting(Parts::ALL))?, missing.first()) {
                    (Lacking(refusal), Some(&needed)) => Untestable(needed, refusal),
                    (support, _) => support,
                }
            }
            support => support,
        };
        if !matches!(support, Works) {
            return Ok(support);
        }
        let results = probe(&judge.granting(part), part.probes())?;
        Ok(results.failure.map_or(Works, Broken))
    }

    fn those(&self, is_such: impl Fn(&PartSupport) -> bool) -> Parts {
        self.parts_tried.iter().filter(|it| is_such(&it.1)).map(|it| it.0).collect()
    }

    pub fn working(&self) -> Parts {
        self.those(|support| matches!(support, Works))
    }

    pub fn broken(&self) -> Parts {
        self.those(|support| matches!(support, Broken(_)))
    }

    /// With the further parts of a feature whose first part is lacking.
    pub fn lacking(&self) -> Parts {
        let refused = self.those(|support| matches!(support, Lacking(_)));
        let follows = |part: &Part| {
            Parts::of_feature(part.feature()).first().is_some_and(|first| refused.has(first))
        };
        let untested = self.those(|support| matches!(support, Untested(_) | Untestable(..)));
        let lacking = refused | untested.iter().filter(follows).collect::<Parts>();
        lacking.without(Parts::FOREIGN.without(self.required))
    }

    fn faulty(&self) -> Parts {
        self.broken() | self.required & self.lacking()
    }

    pub fn status_of(&self, feature: &str) -> Status {
        let parts = Parts::of_feature(feature);
        let own = || self.parts_tried.iter().filter(|(part, _)| parts.has(*part));
        for (part, support) in own() {
            let (reason, mismatch) = match support {
                Broken(it) => (FailureReason::Broken(*part), it),
                Lacking(it) if self.required.has(*part) => {
                    (FailureReason::Lacking(part.name()), it)
                }
                Untestable(needed, it) => (FailureReason::Untestable(part.name(), *needed), it),
                _ => continue,
            };
            return Status::failed(reason, mismatch.clone());
        }
        if own().count() < parts.iter().count() {
            return Status::out_of_time();
        }
        let unwritable = self.those(|support| matches!(support, Unwritable)) & parts;
        let others = parts.without(self.working() | unwritable | Parts::FOREIGN);
        match own().next() {
            _ if unwritable.meets(self.named) => Status::Blocked(UNWRITABLE.to_owned()),
            _ if parts.meets(self.working()) && others.is_empty() => Status::Passed(String::new()),
            _ if parts.meets(self.working()) => {
                Status::Passed(format!("without {}", others.quoted()))
            }
            Some((_, Unwritable)) => Status::Skipped(UNWRITABLE.to_owned()),
            Some((_, Untested(missing))) => self.status_without(missing),
            _ => Status::Skipped(LACKING.to_owned()),
        }
    }

    /// The status of a test each of whose programs needs some of these parts.
    pub fn status_without(&self, missing: &[Parts]) -> Status {
        if let Some(&needed) = missing.iter().find(|&&needed| self.faulty().covers(needed)) {
            return Status::Blocked(format!("it needs {}, which failed", needed.quoted()));
        }
        Status::Skipped(match missing.iter().min_by_key(|needed| needed.count()) {
            Some(needed) => format!("it needs {}", needed.quoted()),
            None => "the interpreter's model gives its programs no answer to compare".to_owned(),
        })
    }
}

fn pass_gates(part: Part, judge: &AnswerJudge) -> Interruptible<PartSupport> {
    // One wrong answer from `if` may be the fault of its test.
    let mut doubts = usize::from(part == Part::If);
    let (mut verdict, mut missing, mut is_writable) = (None, Vec::new(), false);
    for gate in part.gates() {
        let case = judge.rules.gate(part, gate);
        is_writable |= case.as_ref().err() != Some(&SkipReason::Unwritable);
        let failure = match case {
            Ok(case) => match judge.hold_to(&case, RetryPolicy::Full)? {
                AnswerVerdict::Failed(mismatch) => judge.confirm(*mismatch)?,
                _ => return Ok(Works),
            },
            Err(reason) => {
                missing.extend(reason.missing());
                continue;
            }
        };
        match failure {
            refusal if refusal.actual.is_error() && refusal.then.is_none() => {
                verdict.get_or_insert(Lacking(refusal));
            }
            wrong if doubts > 0 && wrong.then.is_none() => {
                (verdict, doubts) = (Some(Broken(wrong)), doubts - 1);
            }
            wrong => {
                let first = verdict.filter(|it| matches!(it, Broken(_)));
                return Ok(first.unwrap_or(Broken(wrong)));
            }
        }
    }
    Ok(verdict.unwrap_or(if is_writable { Untested(missing) } else { Unwritable }))
}
