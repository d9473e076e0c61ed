//! The options that would hold a class to what one interpreter has.

use crate::Requirement;
use crate::judge::{TestRules, WrongCallKind};
use crate::report::{Report, Status, TestId};
use crate::suite::with_mutation;

/// There are none if its answers fit no model.
pub fn flags_to_grade_by(report: &Report) -> Option<String> {
    let model = report.identification.as_ref()?.composed?;
    let syntax = &report.options.syntax;
    let mut rules =
        TestRules::of(syntax, report.features.working(), with_mutation([model.choices()])[0]);
    while let Some(untestable) = rules.usable.iter().find(|&it| rules.gates(it).next().is_none()) {
        rules.usable = rules.usable.without(untestable);
    }
    let mut names = Requirement::names_for(rules.usable, syntax.notation);
    let is_strict =
        |it: &WrongCallKind| matches!(report.status(TestId::Strictness(*it)), Status::Passed(_));
    names.extend(WrongCallKind::ALL.into_iter().filter(is_strict).map(WrongCallKind::name));
    Some(format!("--against {model} --require '{}'", names.join(",")))
}
