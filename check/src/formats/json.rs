//! The object that `check --json` prints.

use evaldiff_oracle::Model;
use serde_json::{Value, json};

use super::feedback::{self, Feedback};
use crate::Answer;
use crate::grade::{Grade, TestScore, flags_to_grade_by};
use crate::judge::Mismatch;
use crate::language::{Listing, Part};
use crate::report::{Bug, Report, SetupFailure, TestId};
use crate::suite::{
    Belief, FittingSettings, Identification, InferredSetting, ReentryAnswer, TieBreakingFeatures,
};

pub fn json(report: &Report, format: u64) -> Value {
    let unidentified = Identification::default();
    let identification = report.identification.as_ref().unwrap_or(&unidentified);
    let Identification { settings, nearest, fitting, distinctions, .. } = identification;
    let (named, composed) = identification.named().unzip();
    let by_choice = |value: &dyn Fn(&InferredSetting) -> Value| {
        Value::from_iter(settings.iter().map(|it| (it.choice.name(), value(it))))
    };
    let unfit = settings.iter().filter(|it| it.seen == FittingSettings::NoneFits);
    let bug = |it: &Bug| mismatch(&it.failure.mismatch, &it.tests, report);
    let tests = report.tests.iter().map(|it| test(it.id, Feedback::of(it, report)));
    let unusable = match &report.setup_failure {
        Some(SetupFailure::Unusable(failure)) => Some(mismatch(failure, &[TestId::Runs], report)),
        _ => None,
    };
    let object = json!({
        "format": format,
        "verdict": report.verdict().name(),
        "nearest": named.map(|model| model.to_string()),
        "ties": names(if nearest.len() > 1 { nearest } else { &[] }),
        "composed": composed.map(|model| model.to_string()),
        "against": report.options.against.map(|model| model.to_string()),
        "version": report.engine.as_ref().map(|(_, version)| version),
        "choices": by_choice(&|it| it.seen.only().into()),
        "unfit": Value::from_iter(unfit.map(|it| it.choice.name())),
        "evidence": by_choice(&|it| it.evidence.iter().map(|it| evidence(it, report)).collect()),
        "beliefs": Value::from_iter(report.beliefs.iter().map(|it| belief(it, report))),
                "reentry": Value::from_iter(report.reentries.iter().map(|it| reentry(it, report))),
        "lacks": report.lacks(),
        "broken": report.broken(),
        "loose": Vec::from_iter(report.leniencies.loose.keys()),
        "freedoms": Value::from_iter(report.leniencies.freedoms.iter().map(|it| it.name())),
        "programs": report.counts.compared,
        "skipped": report.counts.skipped,
        "excused": report.counts.excused,
        "out_of_time": report.is_out_of_time,
        "mismatches": Value::from_iter(report.bugs.iter().map(bug)),
        "tests": Value::from_iter(tests),
        "unusable": unusable,
        "fitting": names(fitting),
        "distinctions": Value::from_iter(distinctions.iter().map(distinction)),
        "flags": flags_to_grade_by(report),
        "grade": report.grade.as_ref().map(|it| grade(it, report)),
    });
    omitting_if_null(object, &["unusable", "grade"])
}

fn omitting_if_null(mut object: Value, keys: &[&str]) -> Value {
    if let Value::Object(fields) = &mut object {
        fields.retain(|key, value| !(value.is_null() && keys.contains(&key.as_str())));
    }
    object
}

fn names(models: &[Model]) -> Value {
    models.iter().map(Model::to_string).collect()
}

fn distinction(TieBreakingFeatures { needs, groups }: &TieBreakingFeatures) -> Value {
    json!({
        "needs": Value::from_iter(needs.iter().map(Part::name)),
        "groups": Value::from_iter(groups.iter().map(|group| names(group))),
    })
}

fn test(id: TestId, Feedback { outcome, message, .. }: Feedback) -> Value {
    json!({ "group": id.group(), "name": id.name(), "status": outcome.name(), "message": message })
}

fn grade(grade: &Grade, report: &Report) -> Value {
    let scored = |score: &TestScore| {
        let mut test = test(score.id, feedback::of_score(score, report));
        test["score"] = score.earned().as_number().into();
        test["max_score"] = score.possible.as_number().into();
        test
    };
    json!({
        "score": grade.earned().as_number(),
        "max_score": grade.possible().as_number(),
        "tests": Value::from_iter(grade.scores.iter().map(scored)),
    })
}

fn belief(Belief { cause, model, evidence: (program, answer) }: &Belief, report: &Report) -> Value {
    json!({
        "choice": cause.choice().name(),
        "setting": model.choices().setting(cause.choice()),
        "model": model.to_string(),
        "program": report.spelled(program),
        "actual": answer.to_string(),
    })
}

fn reentry(
    ReentryAnswer { cause, evidence: (program, answer), setting }: &ReentryAnswer,
    report: &Report,
) -> Value {
    json!({
        "cause": cause.name(),
        "choice": cause.choice().name(),
        "setting": setting,
        "program": report.spelled(program),
        "actual": answer.to_string(),
    })
}

fn evidence((program, answer): &(Listing, Answer), report: &Report) -> Value {
    json!({ "program": report.spelled(program), "actual": answer.to_string() })
}

fn mismatch(mismatch: &Mismatch, tests: &[TestId], report: &Report) -> Value {
    let Mismatch { program, expected, actual, then } = mismatch;
    let kind = match actual {
        _ if then.is_some() => "nondeterminism",
        Answer::Printed { .. } | Answer::Returned { .. } => "value",
        Answer::Error(_) => "error",
        Answer::Hang => "hang",
        Answer::Crash(_) => "crash",
        Answer::Flood => "flood",
    };
    let object = json!({
        "program": report.spelled(program),
        "size": program.tree.size(),
        "expected": expected.to_string(),
        "actual": actual.to_string(),
        "kind": kind,
        "then": then.as_ref().map(Answer::to_string),
        "tests": Value::from_iter(tests.iter().map(|test| test.name())),
    });
    omitting_if_null(object, &["then"])
}
