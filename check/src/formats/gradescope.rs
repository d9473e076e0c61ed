//! Gradescope's `results.json`.

use serde::Serialize;

use super::feedback::{Feedback, Outcome, summary};
use crate::report::{self, Report, Status, TestId};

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
    /// Gradescope has no status for a skip.
    #[serde(skip_serializing_if = "Option::is_none")]
    status: Option<Outcome>,
    output: String,
    tags: (&'static str, Outcome),
}

/// The tests that are not skipped share the points equally, so that every right interpreter gets them
/// all, whatever it has beyond what is required.
pub fn gradescope(report: &Report, points: u32) -> impl Serialize {
    let is_scored = |test: &&report::Test| match test.status {
        Status::Failed(_) => true,
        Status::Skipped(_) => false,
        Status::Blocked(_) => !report.optional.contains(&test.id),
        // A slower machine would have skipped an optional depth, and a score must not depend on that.
        Status::Passed(_) => {
            !(matches!(test.id, TestId::Depth(_)) && report.optional.contains(&test.id))
        }
    };
    let sharers = report.tests.iter().filter(is_scored).count().max(1) as u64;
    let hundredths = 100 * u64::from(points);
    let mut shares =
        (0..sharers).map(|n| hundredths / sharers + u64::from(n < hundredths % sharers));
    let in_points = |hundredths: u64| hundredths as f64 / 100.0;
    let (mut earned, mut tests) = (0, Vec::new());
    for test in &report.tests {
        let Feedback { outcome, message, details } = Feedback::of(test, report);
        let share = if is_scored(&test) { shares.next().unwrap_or(0) } else { 0 };
        let (score, status, output) = match outcome {
            Outcome::Passed if message.is_empty() => (share, Some(outcome), "Passed.".to_owned()),
            Outcome::Passed => (share, Some(outcome), format!("Passed: {message}.")),
            Outcome::Failed => (0, Some(outcome), format!("{message}\n\n{details}")),
            Outcome::Blocked if !is_scored(&test) => {
                (0, None, format!("Blocked, and not counted: {message}."))
            }
            Outcome::Blocked => {
                (0, Some(Outcome::Failed), format!("Blocked, and not earned: {message}."))
            }
            Outcome::Skipped => (0, None, format!("Skipped, and not counted: {message}.")),
        };
        earned += score;
        let (group, name) = (test.id.group(), test.id.name());
        let (score, max_score) = (in_points(score), in_points(share));
        tests.push(Test {
            name: format!("{group}: {name}"),
            score,
            max_score,
            status,
            output,
            tags: (group, outcome),
        });
    }
    Results {
        score: in_points(earned),
        execution_time: report.elapsed.as_secs(),
        output: summary(report),
        output_format: PLAIN,
        test_output_format: PLAIN,
        test_name_format: PLAIN,
        tests,
    }
}
