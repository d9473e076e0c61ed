//! The object that `check --json` prints.

use evaldiff_oracle::Model;
use serde::{Serialize, Serializer};

use super::feedback::{self, Feedback, TestOutcome};
use crate::answer::Answer;
use crate::grade::{Grade, TestScore, flags_to_grade_by};
use crate::language::Listing;
use crate::report::{Report, SetupFailure, TestId};
use crate::standard::Mismatch;
use crate::suite::{Belief, Distinction, FittingSettings, InferredSetting};

#[derive(Serialize)]
struct JsonReport<'a> {
    format: u64,
    verdict: &'static str,
    nearest: Option<String>,
    ties: Vec<String>,
    composed: Option<String>,
    against: Option<String>,
    version: Option<&'a str>,
    choices: ByChoice<Option<&'static str>>,
    unfit: Vec<&'static str>,
    evidence: ByChoice<Vec<JsonEvidence>>,
    beliefs: Vec<JsonBelief>,
    lacks: Vec<&'static str>,
    broken: Vec<&'static str>,
    loose: Vec<&'a str>,
    freedoms: Vec<&'static str>,
    programs: u64,
    skipped: u64,
    excused: u64,
    out_of_time: bool,
    mismatches: Vec<JsonMismatch>,
    tests: Vec<JsonTest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unusable: Option<JsonMismatch>,
    fitting: Vec<String>,
    distinctions: Vec<JsonDistinction>,
    flags: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    grade: Option<JsonGrade>,
}

#[derive(Serialize)]
struct JsonDistinction {
    needs: Vec<&'static str>,
    groups: Vec<Vec<String>>,
}

#[derive(Serialize)]
struct JsonGrade {
    score: f64,
    max_score: f64,
    tests: Vec<JsonScore>,
}

#[derive(Serialize)]
struct JsonScore {
    #[serde(flatten)]
    test: JsonTest,
    score: f64,
    max_score: f64,
}

/// An object whose keys stay in the order of the choices.
struct ByChoice<T>(Vec<(&'static str, T)>);

#[derive(Serialize)]
struct JsonEvidence {
    program: String,
    actual: String,
}

#[derive(Serialize)]
struct JsonBelief {
    choice: &'static str,
    setting: &'static str,
    model: String,
    #[serde(flatten)]
    evidence: JsonEvidence,
}

#[derive(Serialize)]
struct JsonMismatch {
    program: String,
    size: usize,
    expected: String,
    actual: String,
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    then: Option<String>,
    tests: Vec<&'static str>,
}

#[derive(Serialize)]
struct JsonTest {
    group: &'static str,
    name: &'static str,
    status: TestOutcome,
    message: String,
}

pub fn json(report: &Report, format: u64) -> impl Serialize {
    let identification = report.identification.as_ref();
    let settings = identification.map_or(&[][..], |it| &it.settings);
    let nearest = identification.map_or(Vec::new(), |it| names(&it.nearest));
    let named = identification.and_then(|it| it.named());
    let unfit = settings.iter().filter(|setting| setting.seen == FittingSettings::NoneFits);
    let tests = report.tests.iter().map(|test| {
        let Feedback { outcome, message, .. } = Feedback::of(test, report);
        JsonTest { group: test.id.group(), name: test.id.name(), status: outcome, message }
    });
    JsonReport {
        format,
        verdict: report.verdict().name(),
        nearest: named.map(|(row, _)| row.to_string()),
        ties: if nearest.len() > 1 { nearest } else { Vec::new() },
        composed: named.map(|(_, composed)| composed.to_string()),
        against: report.options.against.map(|model| model.to_string()),
        version: report.engine.as_ref().and_then(|(_, version)| version.as_deref()),
        choices: ByChoice::of(settings, |it| {
            if let FittingSettings::One(setting) = it.seen { Some(setting) } else { None }
        }),
        unfit: unfit.map(|setting| setting.choice.name()).collect(),
        evidence: ByChoice::of(settings, |it| {
            it.evidence.iter().map(|it| JsonEvidence::of(it, report)).collect()
        }),
        beliefs: report.beliefs.iter().map(|it| believed(it, report)).collect(),
        lacks: report.lacks(),
        broken: report.broken(),
        loose: report.leniencies.loose.keys().map(String::as_str).collect(),
        freedoms: report.leniencies.freedoms.iter().map(|freedom| freedom.description()).collect(),
        programs: report.tally.compared,
        skipped: report.tally.skipped,
        excused: report.tally.excused,
        out_of_time: report.is_out_of_time,
        mismatches: report
            .bugs
            .iter()
            .map(|bug| JsonMismatch::of(&bug.failure.mismatch, &bug.tests, report))
            .collect(),
        tests: tests.collect(),
        unusable: match &report.trouble {
            Some(SetupFailure::Unusable(failure)) => {
                Some(JsonMismatch::of(failure, &[TestId::Runs], report))
            }
            _ => None,
        },
        fitting: identification.map_or(Vec::new(), |it| names(&it.fitting)),
        distinctions: identification
            .iter()
            .flat_map(|it| &it.distinctions)
            .map(distinguished)
            .collect(),
        flags: flags_to_grade_by(report),
        grade: report.grade.as_ref().map(|it| graded(it, report)),
    }
}

fn names(models: &[Model]) -> Vec<String> {
    models.iter().map(Model::to_string).collect()
}

fn distinguished(Distinction { needs, groups }: &Distinction) -> JsonDistinction {
    let needs = needs.iter().map(|part| part.name()).collect();
    JsonDistinction { needs, groups: groups.iter().map(|group| names(group)).collect() }
}

fn graded(grade: &Grade, report: &Report) -> JsonGrade {
    let scored = |score: &TestScore| {
        let Feedback { outcome, message, .. } = feedback::of_score(score, report);
        let test =
            JsonTest { group: score.id.group(), name: score.id.name(), status: outcome, message };
        JsonScore { test, score: score.earned().as_number(), max_score: score.possible.as_number() }
    };
    let (score, max_score) = (grade.earned().as_number(), grade.possible().as_number());
    JsonGrade { score, max_score, tests: grade.scores.iter().map(scored).collect() }
}

fn believed(Belief { cause, model, evidence }: &Belief, report: &Report) -> JsonBelief {
    JsonBelief {
        choice: cause.choice().name(),
        setting: model.choices().setting(cause.choice()),
        model: model.to_string(),
        evidence: JsonEvidence::of(evidence, report),
    }
}

impl JsonEvidence {
    fn of((program, answer): &(Listing, Answer), report: &Report) -> JsonEvidence {
        let program = report.options.syntax.shown(program, report.spelling);
        JsonEvidence { program, actual: answer.to_string() }
    }
}

impl<T> ByChoice<T> {
    fn of(settings: &[InferredSetting], value: impl Fn(&InferredSetting) -> T) -> Self {
        ByChoice(settings.iter().map(|setting| (setting.choice.name(), value(setting))).collect())
    }
}

impl<T: Serialize> Serialize for ByChoice<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl JsonMismatch {
    fn of(
        Mismatch { program, expected, actual, then }: &Mismatch,
        tests: &[TestId],
        report: &Report,
    ) -> JsonMismatch {
        JsonMismatch {
            program: report.options.syntax.shown(program, report.spelling),
            size: program.tree.size(),
            expected: expected.to_string(),
            actual: actual.to_string(),
            kind: match actual {
                _ if then.is_some() => "nondeterminism",
                Answer::Printed { .. } | Answer::Returned { .. } => "value",
                Answer::Error(_) => "error",
                Answer::Hang => "hang",
                Answer::Crash(_) => "crash",
                Answer::Flood => "flood",
            },
            then: then.as_ref().map(Answer::to_string),
            tests: tests.iter().map(|test| test.name()).collect(),
        }
    }
}
