//! Gradescope's `results.json`.

use evaldiff_prose::visible;
use serde_json::{Value, json};

use super::feedback::{self, Feedback, TestOutcome};
use super::text;
use crate::grade::TestScore;
use crate::{Report, SetupFailure};

/// No text is read as HTML or Markdown, since some of it is the student's.
const PLAIN: &str = "text";

/// There are none unless the check had a rubric.
pub fn gradescope(report: &Report) -> Option<Value> {
    let grade = report.grade.as_ref()?;
    let test = |score: &TestScore| {
        let Feedback { outcome, message, details } = feedback::of_score(score, report);
        // Gradescope has no other status.
        let status = if outcome == TestOutcome::Passed { outcome } else { TestOutcome::Failed };
        json!({
            "name": score.id.to_string(),
            "score": score.earned().as_number(),
            "max_score": score.possible.as_number(),
            "status": status.name(),
            "output": format!("{message}\n\n{details}").trim_end(),
            "tags": [score.id.group(), outcome.name()],
        })
    };
    let output = match &report.setup_failure {
        Some(SetupFailure::CannotRun(why)) => {
            format!("The command could not be run: {}", visible(why))
        }
        Some(SetupFailure::Interrupted) => "The check was interrupted.".to_owned(),
        Some(SetupFailure::Unusable(failure)) => text::unusable(failure, report),
        None => text::mismatches(report),
    };
    Some(json!({
        "score": grade.earned().as_number(),
        "execution_time": report.elapsed.as_secs(),
        "output": anstream::adapter::strip_str(output.trim()).to_string(),
        "output_format": PLAIN,
        "test_output_format": PLAIN,
        "test_name_format": PLAIN,
        "tests": Value::from_iter(grade.scores.iter().map(test)),
    }))
}
