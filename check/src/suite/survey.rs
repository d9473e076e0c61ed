//! Which parts of the language an interpreter has, lacks, or has got wrong.

use evaldiff_render::listed;
use rayon::prelude::*;

use super::probing::probe;
use crate::clock::Stop;
use crate::language::{Part, Parts, Requirement, STAGES};
use crate::report::{Reason, Status};
use crate::standard::{Mismatch, Standard};

#[derive(Default)]
pub struct Survey {
    /// A part is missing from here only if the time ran out.
    findings: Vec<(Part, Finding)>,
    required: Parts,
}

enum Finding {
    Works,
    /// Every gate gave an error. This is the first.
    Lacking(Mismatch),
    Broken(Mismatch),
    /// What each of its gates needs, and may not use.
    Untested(Vec<Parts>),
}

impl Survey {
    /// Leaves the parts that work as the standard's usable ones.
    pub fn explore(
        &mut self,
        standard: &mut Standard<'_>,
        required: &[Requirement],
    ) -> Result<(), Stop> {
        let each = required.iter().map(|requirement| requirement.parts());
        self.required = each.fold(Parts::of(&[Part::Lambda, Part::If]), |all, more| all | more);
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
            standard.usable = self.working();
            outcome?;
            self.probe_further(standard)?;
        }
        Ok(())
    }

    /// Runs the probes that the standard can judge by now, and could not before.
    pub fn probe_further(&mut self, standard: &mut Standard<'_>) -> Result<(), Stop> {
        let outcome = self.findings.par_iter_mut().try_for_each(|(part, finding)| {
            if matches!(finding, Finding::Works)
                && let Some(failure) =
                    probe(&standard.granting(Parts::of(&[*part])), part.probes())?.failure
            {
                *finding = Finding::Broken(failure);
            }
            Ok(())
        });
        standard.usable = standard.usable.without(self.broken());
        outcome
    }

    fn examine(&self, part: Part, standard: &Standard<'_>) -> Result<Finding, Stop> {
        // There is no test for `if` that does without some later part.
        let own = standard.granting(if part == Part::If { Parts::ALL } else { Parts::of(&[part]) });
        let finding = match pass_gates(part, &own)? {
            // A part that is required must not escape for want of another that is not.
            Finding::Untested(missing)
                if self.required.has(part) && are_all_lacking(&missing, self.lacking()) =>
            {
                pass_gates(part, &own.granting(Parts::ALL))?
            }
            finding => finding,
        };
        if !matches!(finding, Finding::Works) {
            return Ok(finding);
        }
        let probed = probe(&standard.granting(Parts::of(&[part])), part.probes())?;
        Ok(probed.failure.map_or(Finding::Works, Finding::Broken))
    }

    fn those(&self, is_such: impl Fn(&Finding) -> bool) -> Parts {
        self.findings
            .iter()
            .filter(|(_, finding)| is_such(finding))
            .map(|&(part, _)| part)
            .collect()
    }

    pub fn working(&self) -> Parts {
        self.those(|finding| matches!(finding, Finding::Works))
    }

    pub fn broken(&self) -> Parts {
        self.those(|finding| matches!(finding, Finding::Broken(_)))
    }

    /// With the parts that are of no use without those.
    pub fn lacking(&self) -> Parts {
        let mut lacking = self.those(|finding| matches!(finding, Finding::Lacking(_)));
        for _ in 0..STAGES {
            let needs_only_those = |finding: &Finding| matches!(finding, Finding::Untested(missing) if are_all_lacking(missing, lacking));
            lacking = lacking | self.those(needs_only_those);
        }
        lacking
    }

    pub fn status_of(&self, feature: &str) -> Status {
        let parts = Parts::of_feature(feature);
        let own = || self.findings.iter().filter(|(part, _)| parts.has(*part));
        let failure = own().find_map(|(part, finding)| match finding {
            Finding::Broken(mismatch) => {
                Some(Status::failed(Reason::Broken(*part), mismatch.clone()))
            }
            Finding::Lacking(mismatch) if self.required.has(*part) => {
                Some(Status::failed(Reason::Lacking(part.name()), mismatch.clone()))
            }
            _ => None,
        });
        if let Some(failure) = failure {
            return failure;
        }
        if own().count() < parts.iter().count() {
            return Status::out_of_time();
        }
        let others = parts.without(self.working());
        match own().next() {
            _ if others.is_empty() => Status::Passed(String::new()),
            _ if others != parts => Status::Passed(format!("without {}", quoted(others))),
            Some((_, Finding::Untested(missing))) => self.for_want_of(missing),
            _ => Status::Skipped("it is lacking".to_owned()),
        }
    }

    /// The status of a test each of whose programs needs some of these parts.
    pub fn for_want_of(&self, missing: &[Parts]) -> Status {
        let faulty = self.broken() | self.required & self.lacking();
        if let Some(&needed) = missing.iter().find(|needed| needed.without(faulty).is_empty()) {
            Status::Blocked(format!("it needs {}, which failed", quoted(needed)))
        } else if missing.is_empty() {
            Status::Skipped(
                "the interpreter's model gives its programs no answer to compare".to_owned(),
            )
        } else {
            Status::Skipped("it needs what is lacking".to_owned())
        }
    }
}

fn pass_gates(part: Part, standard: &Standard<'_>) -> Result<Finding, Stop> {
    // One wrong answer from `if` may be the fault of its test.
    let mut doubts = usize::from(part == Part::If);
    let (mut verdict, mut missing) = (None, Vec::new());
    for gate in part.gates() {
        let probed = probe(standard, [gate])?;
        missing.extend(probed.missing);
        match probed.failure {
            None if probed.passed > 0 => return Ok(Finding::Works),
            None => {}
            Some(refusal) if refusal.actual.is_error() && refusal.then.is_none() => {
                verdict.get_or_insert(Finding::Lacking(refusal));
            }
            Some(wrong) if doubts > 0 && wrong.then.is_none() => {
                (verdict, doubts) = (Some(Finding::Broken(wrong)), doubts - 1);
            }
            Some(wrong) => {
                let first = verdict.filter(|it| matches!(it, Finding::Broken(_)));
                return Ok(first.unwrap_or(Finding::Broken(wrong)));
            }
        }
    }
    Ok(verdict.unwrap_or(Finding::Untested(missing)))
}

fn are_all_lacking(missing: &[Parts], lacking: Parts) -> bool {
    !missing.is_empty() && missing.iter().all(|needed| needed.meets(lacking))
}

fn quoted(parts: Parts) -> String {
    listed(parts.iter().map(|part| format!("`{}`", part.name())))
}
