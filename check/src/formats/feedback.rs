//! What every format says about a failure. It is plain text, and the interpreter's words in it are made visible.

use evaldiff_prose::{counted, visible};

use crate::answer::Answer;
use crate::grade::TestScore;
use crate::report::{Failure, FailureReason, Report, SetupFailure, Status, Test, TestId};
use crate::standard::Mismatch;

/// What is wrong, in a sentence or two.
pub fn headline(failure: &Failure, report: &Report) -> String {
    if failure.mismatch.then.is_some() && !matches!(failure.reason, FailureReason::Echo(_)) {
        let hint = " See that each program gets a fresh global environment, and exactly one `#value` or `#error`.";
        return format!(
            "Nondeterminism: the same program gave two answers.{}",
            if report.is_batch { hint } else { "" }
        );
    }
    match failure.reason {
        FailureReason::WrongAnswer | FailureReason::Broken(_) | FailureReason::OwnProgram if failure.mismatch.actual.is_breakdown() => {
            "This program gets no answer.".to_owned()
        }
        FailureReason::WrongAnswer if is_a_name(&failure.mismatch) && failure.mismatch.actual.is_printed() => {
            "This name is unbound. If the assignment's initial environment has it, say so with --predefined.".to_owned()
        }
        FailureReason::WrongAnswer | FailureReason::Broken(_) | FailureReason::OwnProgram => "This program gets a wrong answer.".to_owned(),
        FailureReason::Lacking(name) => format!("`{name}` is required, and is lacking."),
        FailureReason::Untestable(name, needed) => {
            format!("`{name}` is required, and cannot be tested without {}.", needed.quoted())
        }
        FailureReason::Loose => "This wrong call must be an error.".to_owned(),
        FailureReason::Differs { choice, shown, wanted } => {
            let name = choice.name();
            let meaning = choice
                .settings()
                .iter()
                .find(|(setting, _)| *setting == wanted)
                .map_or("", |it| it.1);
            let shown = shown.map_or(String::new(), |shown| format!(", and is `{shown}`"));
            format!("`{name}` must be `{wanted}`{shown}. Under `{wanted}`, {meaning}.")
        }
        FailureReason::NoSettingFits(choice) if report.options.against.is_some() => {
            format!("No setting of `{}` fits all its answers.", choice.name())
        }
        FailureReason::NoSettingFits(choice) => format!(
            "No setting of `{}` fits all its answers. One that fits them best expects this.",
            choice.name()
        ),
        FailureReason::Echo(count) => format!(
            "{} of this class failed, perhaps by the same mistake as this one.",
            counted(count, "program")
        ),
    }
}

fn is_a_name(mismatch: &Mismatch) -> bool {
    matches!(&mismatch.program.forms[..], [only] if only.symbol().is_some())
}

/// A program with what was expected of it and what it gave.
pub fn mismatch(
    Mismatch { program, expected, actual, then }: &Mismatch,
    report: &Report,
) -> String {
    let shown = |answer: &Answer| {
        let text = answer.to_string();
        // A message keeps its lines. In other output, the breaks are part of what is shown.
        let lines: Vec<&str> = if answer.is_error() { text.lines().collect() } else { vec![&text] };
        lines.into_iter().map(visible).collect::<Vec<_>>().join("\n            ")
    };
    let listing =
        textwrap::indent(&report.options.syntax.indented(program, report.spelling), "    ");
    let then =
        then.as_ref().map_or(String::new(), |answer| format!("  and then: {}\n", shown(answer)));
    let expected = visible(&expected.to_string());
    format!("{listing}\n  expected: {expected}\n  actual:   {}\n{then}", shown(actual))
}

pub fn advice(failure: &Mismatch, report: &Report) -> &'static str {
    let is_marked = failure.actual.to_string().contains("#value");
    match (failure.expected.is_value(), &failure.actual, report.is_batch) {
        (_, Answer::Hang, true) => {
            "For each line of standard input, it must print `#value` or `#error` on standard output, end the line, and flush. If it is only slow to start, raise --timeout."
        }
        (_, Answer::Hang, false) => {
            "If it reads standard input, leave `{}` out of --command. If it is only slow to start, raise --timeout."
        }
        (false, _, true) => "An error must be answered with `#error`.",
        (false, _, false) => {
            "An error must give a non-zero exit status. If it only prints a message, name that with --error-pattern."
        }
        (_, Answer::Printed { .. } | Answer::Crash(_), true) => {
            "Each line of standard input must get exactly one answer, as in `#value 3`, until the input ends. The line `0` was sent before this program."
        }
        (_, Answer::Printed { .. }, false) if is_marked => {
            "It speaks the batch protocol, so add --batch."
        }
        (_, Answer::Printed { .. }, false) => {
            "The last line of standard output must be the value of the program's last expression. If other text surrounds the value, pick it out with --value-pattern."
        }
        _ => {
            "Run the command by hand on this program, and mend what it reports. If programs need something around them, give that with --template."
        }
    }
}

/// How a test ended, as graders name it.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TestOutcome {
    Passed,
    Failed,
    Skipped,
    Blocked,
}

pub struct Feedback {
    pub outcome: TestOutcome,
    pub message: String,
    /// The program, for a failure.
    pub details: String,
}

impl Feedback {
    pub fn of(test: &Test, report: &Report) -> Feedback {
        let (outcome, message, details) = match (&test.status, &report.trouble) {
            (_, Some(SetupFailure::CannotRun(why))) if test.id == TestId::Runs => (
                TestOutcome::Failed,
                "The command could not be run.".to_owned(),
                visible(why) + "\n",
            ),
            (_, Some(SetupFailure::Unusable(failure))) if test.id == TestId::Runs => {
                (TestOutcome::Failed, advice(failure, report).to_owned(), mismatch(failure, report))
            }
            (Status::Passed(how), _) => (TestOutcome::Passed, how.clone(), String::new()),
            (Status::Failed(failure), _) => (
                TestOutcome::Failed,
                headline(failure, report),
                mismatch(&failure.mismatch, report),
            ),
            (Status::Skipped(why), _) => (TestOutcome::Skipped, why.clone(), String::new()),
            (Status::Blocked(why), _) => (TestOutcome::Blocked, why.clone(), String::new()),
        };
        Feedback { outcome, message, details }
    }
}

/// What a scored test earned and why. A program is shown at the first test that it fails.
pub fn of_score(score: &TestScore, report: &Report) -> Feedback {
    let TestScore { id, rounds, passed, unreached, failure, .. } = score;
    let mut sentences = match (passed == rounds, rounds) {
        (true, _) => vec!["Passed.".to_owned()],
        (false, 1) => Vec::new(),
        (false, _) => vec![format!("{passed} of {rounds} rounds passed.")],
    };
    let mut details = String::new();
    if let Some(failure) = failure {
        let shows_it = |it: &&TestScore| {
            it.failure.as_ref().is_some_and(|it| it.mismatch.program == failure.mismatch.program)
        };
        match report.grade.iter().flat_map(|it| &it.scores).find(shows_it) {
            Some(first) if first.id != *id => {
                sentences.push(format!("It fails for the reason that \"{}\" shows.", first.id))
            }
            _ => {
                sentences.push(headline(failure, report));
                details = mismatch(&failure.mismatch, report);
            }
        }
    }
    if *unreached > 0 {
        sentences.push(
            match (&report.trouble, id) {
                (Some(SetupFailure::Interrupted), _) => "The check was interrupted.",
                (Some(_), _) => "The interpreter does not run.",
                (None, TestId::Depth(_)) if !report.is_out_of_time => {
                    "It takes longer than --timeout."
                }
                (None, _) => "The time ran out, so what was not reached earns nothing.",
            }
            .to_owned(),
        );
    }
    let outcome = match failure {
        Some(_) => TestOutcome::Failed,
        None if *unreached > 0 => TestOutcome::Blocked,
        None => TestOutcome::Passed,
    };
    Feedback { outcome, message: sentences.join(" "), details }
}

/// As in "60 passed, 2 failed, 9 skipped".
pub fn summary(report: &Report) -> String {
    let outcomes: Vec<TestOutcome> =
        report.tests.iter().map(|test| Feedback::of(test, report).outcome).collect();
    let kinds = [
        (TestOutcome::Passed, "passed"),
        (TestOutcome::Failed, "failed"),
        (TestOutcome::Blocked, "blocked"),
        (TestOutcome::Skipped, "skipped"),
    ];
    let counts =
        kinds.map(|(kind, word)| (outcomes.iter().filter(|&&it| it == kind).count(), word));
    let said = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, word)| format!("{count} {word}"));
    format!("Of {} tests: {}.", outcomes.len(), said.collect::<Vec<_>>().join(", "))
}
