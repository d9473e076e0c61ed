//! Which parts of the language an interpreter has, lacks, or has got wrong.

use rayon::prelude::*;

use super::probing::probe;
use crate::Options;
use crate::clock::Interruption;
use crate::language::{Part, Parts, STAGES};
use crate::report::{FailureReason, Status};
use crate::standard::{AnswerJudge, AnswerVerdict, Mismatch, SkipReason};
use crate::subject::RetryPolicy;

pub const LACKING: &str = "it is lacking";
pub const UNWRITABLE: &str = "the notation cannot express it";

#[derive(Default)]
pub struct FeatureSupport {
    /// A part is missing from here only if the time ran out.
    findings: Vec<(Part, PartSupport)>,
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
    /// Leaves the parts that work as the standard's usable ones.
    pub fn explore(
        &mut self,
        standard: &mut AnswerJudge<'_>,
        options: &Options,
    ) -> Result<(), Interruption> {
        (self.required, self.named) = (options.required_parts(), options.named_parts());
        for stage in 0..STAGES {
            let parts = Part::ALL.par_iter().filter(|part| part.stage() == stage);
            let results: Vec<_> = parts.map(|&part| (part, self.examine(part, standard))).collect();
            let mut outcome = Ok(());
            for (part, result) in results {
                match result {
                    Ok(finding) => self.findings.push((part, finding)),
                    Err(stop) => outcome = Err(stop),
                }
            }
            if (self.working() | self.broken()).has(Part::IfZero) {
                self.required = self.required.without(Parts::from(Part::If).without(self.named));
            }
            self.narrow(standard);
            outcome?;
            self.probe_further(standard)?;
        }
        Ok(())
    }

    /// Runs the probes that the standard can judge by now, and could not before.
    pub fn probe_further(&mut self, standard: &mut AnswerJudge<'_>) -> Result<(), Interruption> {
        let outcome = self.findings.par_iter_mut().try_for_each(|(part, finding)| {
            if matches!(finding, PartSupport::Works)
                && let Some(failure) = probe(&standard.granting(*part), part.probes())?.failure
            {
                *finding = PartSupport::Broken(failure);
            }
            Ok(())
        });
        let before = standard.rules.usable;
        self.narrow(standard);
        standard.rules.usable = standard.rules.usable & before;
        outcome
    }

    /// Hardly a program could do without a broken `lambda`.
    fn narrow(&self, standard: &mut AnswerJudge<'_>) {
        standard.rules.usable = self.working() | self.broken() & Part::Lambda.into();
        standard.rules.broken = self.broken();
    }

    fn examine(&self, part: Part, standard: &AnswerJudge<'_>) -> Result<PartSupport, Interruption> {
        // Some gates cannot do without a later part.
        let granted = match part {
            Part::If => Parts::ALL,
            Part::IllTyped => Parts::of(&[part, Part::Lambda]),
            Part::Pairs => Parts::of(&[part, Part::DottedPairs]),
            _ => part.into(),
        };
        let finding = match pass_gates(part, &standard.granting(granted))? {
            // A part that is required must not escape for want of another that is not.
            PartSupport::Untested(missing)
                if self.required.has(part)
                    && !missing.iter().any(|needed| needed.meets(self.faulty())) =>
            {
                match (pass_gates(part, &standard.granting(Parts::ALL))?, missing.first()) {
                    (PartSupport::Lacking(refusal), Some(&needed)) => {
                        PartSupport::Untestable(needed, refusal)
                    }
                    (finding, _) => finding,
                }
            }
            finding => finding,
        };
        if !matches!(finding, PartSupport::Works) {
            return Ok(finding);
        }
        let probed = probe(&standard.granting(part), part.probes())?;
        Ok(probed.failure.map_or(PartSupport::Works, PartSupport::Broken))
    }

    fn those(&self, is_such: impl Fn(&PartSupport) -> bool) -> Parts {
        self.findings
            .iter()
            .filter(|(_, finding)| is_such(finding))
            .map(|&(part, _)| part)
            .collect()
    }

    pub fn working(&self) -> Parts {
        self.those(|finding| matches!(finding, PartSupport::Works))
    }

    pub fn broken(&self) -> Parts {
        self.those(|finding| matches!(finding, PartSupport::Broken(_)))
    }

    /// With the further parts of a feature whose first part is lacking.
    pub fn lacking(&self) -> Parts {
        let refused = self.those(|finding| matches!(finding, PartSupport::Lacking(_)));
        let follows = |part: &Part| {
            Parts::of_feature(part.feature()).iter().next().is_some_and(|first| refused.has(first))
        };
        let untested = self.those(|finding| {
            matches!(finding, PartSupport::Untested(_) | PartSupport::Untestable(..))
        });
        let lacking = refused | untested.iter().filter(follows).collect::<Parts>();
        lacking.without(Parts::FOREIGN.without(self.required))
    }

    fn faulty(&self) -> Parts {
        self.broken() | self.required & self.lacking()
    }

    pub fn status_of(&self, feature: &str) -> Status {
        let parts = Parts::of_feature(feature);
        let own = || self.findings.iter().filter(|(part, _)| parts.has(*part));
        let failure = own().find_map(|(part, finding)| match finding {
            PartSupport::Broken(mismatch) => {
                Some(Status::failed(FailureReason::Broken(*part), mismatch.clone()))
            }
            PartSupport::Lacking(mismatch) if self.required.has(*part) => {
                Some(Status::failed(FailureReason::Lacking(part.name()), mismatch.clone()))
            }
            PartSupport::Untestable(needed, mismatch) => Some(Status::failed(
                FailureReason::Untestable(part.name(), *needed),
                mismatch.clone(),
            )),
            _ => None,
        });
        if let Some(failure) = failure {
            return failure;
        }
        if own().count() < parts.iter().count() {
            return Status::out_of_time();
        }
        let unwritable = self.those(|finding| matches!(finding, PartSupport::Unwritable)) & parts;
        let others = parts.without(self.working() | unwritable | Parts::FOREIGN);
        match own().next() {
            _ if unwritable.meets(self.named) => Status::Blocked(UNWRITABLE.to_owned()),
            _ if parts.meets(self.working()) && others.is_empty() => Status::Passed(String::new()),
            _ if parts.meets(self.working()) => {
                Status::Passed(format!("without {}", others.quoted()))
            }
            Some((_, PartSupport::Unwritable)) => Status::Skipped(UNWRITABLE.to_owned()),
            Some((_, PartSupport::Untested(missing))) => self.for_want_of(missing),
            _ => Status::Skipped(LACKING.to_owned()),
        }
    }

    /// The status of a test each of whose programs needs some of these parts.
    pub fn for_want_of(&self, missing: &[Parts]) -> Status {
        if let Some(&needed) =
            missing.iter().find(|needed| needed.without(self.faulty()).is_empty())
        {
            return Status::Blocked(format!("it needs {}, which failed", needed.quoted()));
        }
        Status::Skipped(match missing.iter().min_by_key(|needed| needed.iter().count()) {
            Some(needed) => format!("it needs {}", needed.quoted()),
            None => "the interpreter's model gives its programs no answer to compare".to_owned(),
        })
    }
}

fn pass_gates(part: Part, standard: &AnswerJudge<'_>) -> Result<PartSupport, Interruption> {
    // One wrong answer from `if` may be the fault of its test.
    let mut doubts = usize::from(part == Part::If);
    let (mut verdict, mut missing, mut is_writable) = (None, Vec::new(), false);
    for gate in part.gates() {
        let case = standard.rules.gate(part, gate);
        is_writable |= case.as_ref().err() != Some(&SkipReason::Unwritable);
        let failure = match case.map(|it| standard.hold_to(&it, RetryPolicy::Full)) {
            Ok(trial) => match trial? {
                AnswerVerdict::Failed(mismatch) => standard.confirm(*mismatch)?,
                _ => return Ok(PartSupport::Works),
            },
            Err(unfit) => {
                missing.extend(if let SkipReason::Needs(needs) = unfit {
                    Some(needs)
                } else {
                    None
                });
                continue;
            }
        };
        match failure {
            refusal if refusal.actual.is_error() && refusal.then.is_none() => {
                verdict.get_or_insert(PartSupport::Lacking(refusal));
            }
            wrong if doubts > 0 && wrong.then.is_none() => {
                (verdict, doubts) = (Some(PartSupport::Broken(wrong)), doubts - 1);
            }
            wrong => {
                let first = verdict.filter(|it| matches!(it, PartSupport::Broken(_)));
                return Ok(first.unwrap_or(PartSupport::Broken(wrong)));
            }
        }
    }
    Ok(verdict.unwrap_or(if is_writable {
        PartSupport::Untested(missing)
    } else {
        PartSupport::Unwritable
    }))
}
