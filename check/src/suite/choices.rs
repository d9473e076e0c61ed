//! The test of each choice: some setting must fit, and with `--against` it must be that model's.

use evaldiff_oracle::choices::{Choice, Choices};

use super::FeatureSupport;
use super::identify::{Evidence, FittingSettings, Probe};
use crate::clock::Interruption;
use crate::language::Parts;
use crate::report::{FailureReason, Status};
use crate::standard::{AnswerJudge, Mismatch, is_left_open};

pub fn test(
    choice: Choice,
    against: Option<Choices>,
    evidence: &Evidence,
    standard: &AnswerJudge<'_>,
    survey: &FeatureSupport,
) -> Result<Status, Interruption> {
    let seen = evidence.seen(choice);
    let (reason, contradictions): (_, Vec<(&Probe, Choices)>) = match against {
        // The best fit may be far from the wanted model, and no guide to what is right.
        Some(wanted) if seen == FittingSettings::NoneFits => {
            let is_wrong = |it: &&Probe| it.choice == choice && it.contradicts(wanted).is_some();
            let wrong: Vec<_> =
                evidence.probes.iter().filter(is_wrong).map(|it| (it, wanted)).collect();
            if wrong.is_empty() {
                return Ok(Status::Passed(wanted.setting(choice).to_owned()));
            }
            (FailureReason::NoSettingFits(choice), wrong)
        }
        None if seen == FittingSettings::NoneFits => {
            (FailureReason::NoSettingFits(choice), evidence.misfits(choice).collect())
        }
        Some(wanted) if evidence.nearest_to(wanted).get(choice) != wanted.get(choice) => {
            let shown = if let FittingSettings::One(setting) = seen { Some(setting) } else { None };
            (
                FailureReason::Differs { choice, shown, wanted: wanted.setting(choice) },
                telling(choice, wanted, evidence),
            )
        }
        _ => return Ok(without_contradiction(choice, seen, evidence, survey)),
    };
    let is_open = |probe: &Probe, choices| {
        is_left_open(&probe.program.tree, choices, &standard.rules.freedoms)
    };
    for (probe, choices) in contradictions {
        if let Some(expected) = probe.contradicts(choices).filter(|_| !is_open(probe, choices)) {
            let (program, actual) = (probe.program.clone(), probe.answer.clone());
            let mismatch = Mismatch { program, expected: expected.clone(), actual, then: None };
            return Ok(Status::failed(reason, standard.confirm(mismatch)?));
        }
    }
    Ok(Status::Skipped("it differs as R7RS allows".to_owned()))
}

/// The probes that this one choice would change. Those that the wanted model itself fails come first,
/// so that what is expected of them is that model's answer.
fn telling(choice: Choice, wanted: Choices, evidence: &Evidence) -> Vec<(&Probe, Choices)> {
    let own = evidence.nearest_to(wanted);
    let changed = own.with(choice, wanted.get(choice));
    let tells =
        |probe: &&Probe| probe.contradicts(changed).is_some() && probe.contradicts(own).is_none();
    let judge = |probe: &Probe| if probe.contradicts(wanted).is_some() { wanted } else { changed };
    let mut probes: Vec<_> =
        evidence.probes.iter().filter(tells).map(|probe| (probe, judge(probe))).collect();
    probes.sort_by_key(|&(probe, judge)| (judge != wanted, probe.choice != choice));
    probes
}

fn without_contradiction(
    choice: Choice,
    seen: FittingSettings,
    evidence: &Evidence,
    survey: &FeatureSupport,
) -> Status {
    if let FittingSettings::One(setting) = seen {
        return Status::Passed(setting.to_owned());
    }
    let own = evidence.missing.iter().filter(|(needer, _)| *needer == choice);
    match survey.for_want_of(&own.map(|&(_, needs)| needs).collect::<Vec<Parts>>()) {
        blocked @ Status::Blocked(_) => blocked,
        _ => Status::Skipped("it cannot be seen".to_owned()),
    }
}
