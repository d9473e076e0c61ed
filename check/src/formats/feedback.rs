//! What every format says about a failure. It is plain text, and the interpreter's words in it are made visible.

use evaldiff_prose::{counted, named_enum, visible};
use itertools::Itertools;

use crate::Answer;
use crate::grade::TestScore;
use crate::judge::Mismatch;
use crate::report::{Failure, FailureReason, Report, SetupFailure, Status, TestId, TestResult};

/// What is wrong, in a sentence or two.
pub fn headline(Failure { reason, mismatch }: &Failure, report: &Report) -> String {
    use FailureReason::{
        Broken, Differs, Echo, Lacking, Loose, NoSettingFits, OwnProgram, Untestable, WrongAnswer,
    };
    if mismatch.then.is_some() && !matches!(reason, Echo(_)) {
        let hint = " See that each program gets a fresh global environment, and exactly one `#value` or `#error`.";
        let hint = if report.is_batch { hint } else { "" };
        return format!("Nondeterminism: the same program gave two answers.{hint}");
    }
    match *reason {
        WrongAnswer | Broken(_) | OwnProgram if mismatch.actual.is_breakdown() => {
            "This program gets no answer.".to_owned()
        }
        WrongAnswer if is_a_name(mismatch) && mismatch.actual.is_printed() => {
            "This name is unbound. If the assignment's initial environment has it, say so with --predefined.".to_owned()
        }
        WrongAnswer | Broken(_) | OwnProgram => "This program gets a wrong answer.".to_owned(),
        Lacking(name) => format!("`{name}` is required, and is lacking."),
        Untestable(name, needed) => {
            format!("`{name}` is required, and cannot be tested without {}.", needed.quoted())
        }
        Loose => "This wrong call must be an error.".to_owned(),
        Differs { choice, shown, wanted } => {
            let meaning = choice.settings().iter().find(|it| it.0 == wanted).map_or("", |it| it.1);
            let shown = shown.map_or(String::new(), |shown| format!(", and is `{shown}`"));
            format!("`{}` must be `{wanted}`{shown}. Under `{wanted}`, {meaning}.", choice.name())
        }
        NoSettingFits(choice) => {
            let source = " One that fits them best expects this.";
            let source = if report.options.against.is_none() { source } else { "" };
            format!("No setting of `{}` fits all its answers.{source}", choice.name())
        }
        Echo(count) => {
            let programs = counted(count, "program");
            format!("{programs} of this class failed, perhaps by the same mistake as this one.")
        }
    }
}

fn is_a_name(mismatch: &Mismatch) -> bool {
    matches!(&mismatch.program.forms[..], [only] if only.symbol().is_some())
}

/// A program with what was expected of it and what it gave.
pub fn mismatch(mismatch: &Mismatch, report: &Report) -> String {
    let Mismatch { program, expected, actual, then } = mismatch;
    let shown = |answer: &Answer| {
        let text = answer.to_string();
        // A message keeps its lines. In other output, the breaks are part of what is shown.
        let lines: Vec<&str> = if answer.is_error() { text.lines().collect() } else { vec![&text] };
        lines.into_iter().map(visible).join("\n            ")
    };
    let listing = report.options.syntax.indented(program, report.spelling);
    let listing = textwrap::indent(&listing, "    ");
    let then = then.as_ref().map_or(String::new(), |it| format!("  and then: {}\n", shown(it)));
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

named_enum! {
    /// How a test ended, as graders name it.
    pub enum TestOutcome {
        Passed = "passed",
        Failed = "failed",
        Blocked = "blocked",
        Skipped = "skipped",
    }
}

pub struct Feedback {
    pub outcome: TestOutcome,
    pub message: String,
    /// The program, for a failure.
    pub details: String,
}

impl Feedback {
    pub fn of(test: &TestResult, report: &Report) -> Feedback {
        use TestOutcome::{Blocked, Failed, Passed, Skipped};
        let (outcome, message, details) = match (&test.status, &report.setup_failure) {
            (_, Some(SetupFailure::CannotRun(why))) if test.id == TestId::Runs => {
                (Failed, "The command could not be run.".to_owned(), visible(why) + "\n")
            }
            (_, Some(SetupFailure::Unusable(failure))) if test.id == TestId::Runs => {
                (Failed, advice(failure, report).to_owned(), mismatch(failure, report))
            }
            (Status::Passed(how), _) => (Passed, how.clone(), String::new()),
            (Status::Failed(failure), _) => {
                (Failed, headline(failure, report), mismatch(&failure.mismatch, report))
            }
            (Status::Skipped(why), _) => (Skipped, why.clone(), String::new()),
            (Status::Blocked(why), _) => (Blocked, why.clone(), String::new()),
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
        let why = match (&report.setup_failure, id) {
            (Some(SetupFailure::Interrupted), _) => "The check was interrupted.",
            (Some(_), _) => "The interpreter does not run.",
            (None, TestId::Depth(_)) if !report.is_out_of_time => "It takes longer than --timeout.",
            (None, _) => "The time ran out, so what was not reached earns nothing.",
        };
        sentences.push(why.to_owned());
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
    let outcomes = report.tests.iter().map(|test| Feedback::of(test, report).outcome).sorted();
    let mut counts =
        outcomes.dedup_with_count().map(|(count, it)| format!("{count} {}", it.name()));
    format!("Of {} tests: {}.", report.tests.len(), counts.join(", "))
}
