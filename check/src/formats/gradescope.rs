//! Gradescope's `results.json`.

use evaldiff_prose::visible;
use serde::Serialize;

use super::feedback::{self, Feedback, TestOutcome};
use super::text;
use crate::grade::TestScore;
use crate::report::{Report, SetupFailure};

/// No text is read as HTML or Markdown, since some of it is the student's.
const PLAIN: &str = "text";

#[derive(Serialize)]
struct Results {
    score: f64,
    execution_time: u64,
    output: String,
    output_format: &'static str,
    test_output_format: &'static str,
    test_name_format: &'static str,
    tests: Vec<Test>,
}

#[derive(Serialize)]
struct Test {
    name: String,
    score: f64,
    max_score: f64,
    status: TestOutcome,
    output: String,
    tags: (&'static str, TestOutcome),
}

/// There are none unless the check had a rubric.
pub fn gradescope(report: &Report) -> Option<impl Serialize> {
    let grade = report.grade.as_ref()?;
    let test = |score: &TestScore| {
        let Feedback { outcome, message, details } = feedback::of_score(score, report);
        Test {
            name: score.id.to_string(),
            score: score.earned().as_number(),
            max_score: score.possible.as_number(),
            // Gradescope has no other.
            status: if outcome == TestOutcome::Passed { outcome } else { TestOutcome::Failed },
            output: format!("{message}\n\n{details}").trim_end().to_owned(),
            tags: (score.id.group(), outcome),
        }
    };
    let output = match &report.trouble {
        Some(SetupFailure::CannotRun(why)) => {
            format!("The command could not be run: {}", visible(why))
        }
        Some(SetupFailure::Interrupted) => "The check was interrupted.".to_owned(),
        Some(SetupFailure::Unusable(failure)) => text::unusable(failure, report),
        None => text::mismatches(report),
    };
    Some(Results {
        score: grade.earned().as_number(),
        execution_time: report.elapsed.as_secs(),
        output: anstream::adapter::strip_str(output.trim()).to_string(),
        output_format: PLAIN,
        test_output_format: PLAIN,
        test_name_format: PLAIN,
        tests: grade.scores.iter().map(test).collect(),
    })
}
