//! The test of each choice: some setting must fit, and with `--against` it must be that model's.

use evaldiff_oracle::choices::{Choice, Choices};
use itertools::Itertools;

use super::FeatureSupport;
use super::identify::{AnsweredProbe, Evidence, FittingSettings};
use crate::Interruptible;
use crate::judge::{AnswerJudge, Mismatch, is_left_open};
use crate::language::Parts;
use crate::report::{FailureReason, Status};

pub fn test(
    choice: Choice,
    against: Option<Choices>,
    evidence: &Evidence,
    judge: &AnswerJudge,
    features: &FeatureSupport,
) -> Interruptible<Status> {
    let seen = evidence.seen(choice);
    let (reason, contradictions): (_, Vec<(&AnsweredProbe, Choices)>) = match against {
        // The best fit may be far from the wanted model, and no guide to what is right.
        Some(wanted) if seen == FittingSettings::NoneFits => {
            let is_wrong =
                |it: &&AnsweredProbe| it.choice == choice && it.contradicts(wanted).is_some();
            let wrong =
                evidence.probes.iter().filter(is_wrong).map(|it| (it, wanted)).collect_vec();
            if wrong.is_empty() {
                return Ok(Status::Passed(wanted.setting(choice).to_owned()));
            }
            (FailureReason::NoSettingFits(choice), wrong)
        }
        None if seen == FittingSettings::NoneFits => {
            (FailureReason::NoSettingFits(choice), evidence.misfits(choice).collect())
        }
        Some(wanted) if evidence.nearest_to(wanted).get(choice) != wanted.get(choice) => {
            let (shown, setting) = (seen.only(), wanted.setting(choice));
            let reason = FailureReason::Differs { choice, shown, wanted: setting };
            (reason, telling(choice, wanted, evidence))
        }
        _ if let Some(setting) = seen.only() => return Ok(Status::Passed(setting.to_owned())),
        _ => return Ok(unseen(choice, evidence, features)),
    };
    let is_open = |probe: &AnsweredProbe, choices| {
        is_left_open(&probe.program.tree, choices, &judge.rules.freedoms)
    };
    for (probe, choices) in contradictions {
        if let Some(expected) = probe.contradicts(choices).filter(|_| !is_open(probe, choices)) {
            let mismatch =
                Mismatch::new(probe.program.clone(), expected.clone(), probe.answer.clone());
            return Ok(Status::failed(reason, judge.confirm(mismatch)?));
        }
    }
    Ok(Status::Skipped("it differs as R7RS allows".to_owned()))
}

/// The probes that this one choice would change. Those that the wanted model itself fails come first,
/// so that what is expected of them is that model's answer.
fn telling(choice: Choice, wanted: Choices, evidence: &Evidence) -> Vec<(&AnsweredProbe, Choices)> {
    let own = evidence.nearest_to(wanted);
    let changed = own.with(choice, wanted.get(choice));
    let tells = |probe: &&AnsweredProbe| {
        probe.contradicts(changed).is_some() && probe.contradicts(own).is_none()
    };
    let held_to =
        |it: &AnsweredProbe| if it.contradicts(wanted).is_some() { wanted } else { changed };
    let probes = evidence.probes.iter().filter(tells).map(|probe| (probe, held_to(probe)));
    probes.sorted_by_key(|&(probe, choices)| (choices != wanted, probe.choice != choice)).collect()
}

fn unseen(choice: Choice, evidence: &Evidence, features: &FeatureSupport) -> Status {
    let own = evidence.missing.iter().filter(|(needer, _)| *needer == choice);
    match features.status_without(&own.map(|&(_, needs)| needs).collect::<Vec<Parts>>()) {
        blocked @ Status::Blocked(_) => blocked,
        _ => Status::Skipped("it cannot be seen".to_owned()),
    }
}
