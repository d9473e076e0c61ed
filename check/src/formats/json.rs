//! The object that `check --json` prints.

use evaldiff_oracle::Model;
use serde::{Serialize, Serializer};

use super::feedback::{Feedback, Outcome};
use crate::answer::Answer;
use crate::report::{Report, TestId, Trouble};
use crate::standard::Mismatch;
use crate::suite::{Belief, Seen, Setting};

#[derive(Serialize)]
struct Object<'a> {
    format: u64,
    verdict: &'static str,
    nearest: Option<String>,
    ties: Vec<String>,
    composed: Option<String>,
    against: Option<String>,
    version: Option<&'a str>,
    choices: ByChoice<Option<&'static str>>,
    unfit: Vec<&'static str>,
    evidence: ByChoice<Vec<Shown>>,
    beliefs: Vec<Believed>,
    lacks: Vec<&'static str>,
    broken: Vec<&'static str>,
    loose: Vec<&'a str>,
    freedoms: Vec<&'static str>,
    programs: u64,
    skipped: u64,
    excused: u64,
    out_of_time: bool,
    mismatches: Vec<Found>,
    tests: Vec<Test>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unusable: Option<Found>,
}

/// An object whose keys stay in the order of the choices.
struct ByChoice<T>(Vec<(&'static str, T)>);

#[derive(Serialize)]
struct Shown {
    program: String,
    actual: String,
}

#[derive(Serialize)]
struct Believed {
    choice: &'static str,
    setting: &'static str,
    model: String,
    #[serde(flatten)]
    evidence: Shown,
}

#[derive(Serialize)]
struct Found {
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
struct Test {
    group: &'static str,
    name: &'static str,
    status: Outcome,
    message: String,
}

pub fn json(report: &Report, format: u64) -> impl Serialize {
    let identification = report.identification.as_ref();
    let settings = identification.map_or(&[][..], |it| &it.settings);
    let nearest: Vec<String> =
        identification.iter().flat_map(|it| &it.nearest).map(Model::to_string).collect();
    let unfit = settings.iter().filter(|setting| setting.seen == Seen::NoneFits);
    let tests = report.tests.iter().map(|test| {
        let Feedback { outcome, message, .. } = Feedback::of(test, report);
        Test { group: test.id.group(), name: test.id.name(), status: outcome, message }
    });
    Object {
        format,
        verdict: report.verdict().name(),
        nearest: nearest.first().cloned(),
        ties: if nearest.len() > 1 { nearest } else { Vec::new() },
        composed: identification.and_then(|it| it.composed).map(|model| model.to_string()),
        against: report.against.map(|model| model.to_string()),
        version: report.engine.as_ref().and_then(|(_, version)| version.as_deref()),
        choices: ByChoice::of(settings, |it| {
            if let Seen::One(setting) = it.seen { Some(setting) } else { None }
        }),
        unfit: unfit.map(|setting| setting.choice.name()).collect(),
        evidence: ByChoice::of(settings, shown),
        beliefs: report.beliefs.iter().map(believed).collect(),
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
            .map(|bug| Found::of(&bug.failure.mismatch, &bug.tests))
            .collect(),
        tests: tests.collect(),
        unusable: match &report.trouble {
            Some(Trouble::Unusable(failure)) => Some(Found::of(failure, &[TestId::Runs])),
            _ => None,
        },
    }
}

fn believed(Belief { cause, model, evidence: (program, answer) }: &Belief) -> Believed {
    Believed {
        choice: cause.choice().name(),
        setting: model.choices().setting(cause.choice()),
        model: model.to_string(),
        evidence: Shown { program: program.to_string(), actual: answer.to_string() },
    }
}

fn shown(setting: &Setting) -> Vec<Shown> {
    let each = setting.evidence.iter();
    each.map(|(program, answer)| Shown { program: program.to_string(), actual: answer.to_string() })
        .collect()
}

impl<T> ByChoice<T> {
    fn of(settings: &[Setting], value: impl Fn(&Setting) -> T) -> Self {
        ByChoice(settings.iter().map(|setting| (setting.choice.name(), value(setting))).collect())
    }
}

impl<T: Serialize> Serialize for ByChoice<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl Found {
    fn of(Mismatch { program, expected, actual, then }: &Mismatch, tests: &[TestId]) -> Found {
        Found {
            program: program.to_string(),
            size: program.size(),
            expected: expected.to_string(),
            actual: actual.to_string(),
            kind: match actual {
                _ if then.is_some() => "nondeterminism",
                Answer::Printed { .. } => "value",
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
