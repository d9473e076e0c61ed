//! JUnit XML.

use quick_junit::{NonSuccessKind, SerializeError, TestCase, TestCaseStatus, TestSuite};

use super::feedback::{Feedback, TestOutcome};
use crate::{Report, Verdict};

pub fn junit(report: &Report) -> Result<String, SerializeError> {
    let mut suite = TestSuite::new("evaldiff check");
    suite.set_time(report.elapsed);
    let (nearest, composed) = report.identification.as_ref().and_then(|it| it.named()).unzip();
    let against = report.options.against;
    for (property, model) in [("nearest", nearest), ("composed", composed), ("against", against)] {
        if let Some(model) = model {
            suite.add_property((property, model.to_string().as_str()));
        }
    }
    if let Some(grade) = &report.grade {
        suite.add_property(("score", grade.earned().as_number().to_string().as_str()));
    }
    // Many readers take a skip for a success, so a check that did not pass must show more than skips.
    let has_no_failure =
        report.verdict() == Verdict::Inconclusive && report.setup_failure.is_none();
    for test in &report.tests {
        let Feedback { outcome, message, details } = Feedback::of(test, report);
        let error = || TestCaseStatus::non_success(NonSuccessKind::Error);
        let mut status = match outcome {
            TestOutcome::Passed => TestCaseStatus::success(),
            TestOutcome::Failed if report.setup_failure.is_some() => error(),
            TestOutcome::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
            TestOutcome::Blocked if has_no_failure => error(),
            TestOutcome::Blocked | TestOutcome::Skipped => TestCaseStatus::skipped(),
        };
        status.set_message(message);
        if !details.is_empty() {
            status.set_description(details);
        }
        let mut case = TestCase::new(test.id.name(), status);
        case.set_classname(format!("evaldiff.{}", test.id.group()));
        suite.add_test_case(case);
    }
    quick_junit::Report::new("evaldiff").add_test_suite(suite).to_string()
}
