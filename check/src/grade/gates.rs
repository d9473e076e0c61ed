//! Whether an assignment's language can test each of its parts.

use crate::judge::{SkipReason, TestRules};
use crate::language::{Parts, Requirement};
use crate::suite::UNWRITABLE;

/// An error says what to require as well, all at once, or why nothing would help.
pub fn check_testable(named: Parts, rules: &TestRules) -> Result<(), String> {
    let (mut wider, mut pending, mut checked) = (rules.clone(), named, Parts::default());
    while let Some(part) = pending.without(checked).first() {
        checked.add(part);
        let gates: Vec<_> = part.gates().iter().map(|gate| wider.gate(part, gate)).collect();
        let needs = gates.iter().filter_map(|gate| match gate {
            Ok(case) => Some(case.needs),
            Err(reason) => reason.missing(),
        });
        let Some(needs) = needs.min_by_key(|it| it.without(wider.usable).count()) else {
            let is_unwritable = gates.iter().all(|it| matches!(it, Err(SkipReason::Unwritable)));
            let why =
                if is_unwritable { UNWRITABLE } else { "the model of --against has no use for it" };
            return Err(format!("`{}` is required, and {why}", part.name()));
        };
        (wider, pending) = (wider.granting(needs), pending | needs);
    }
    let names = Requirement::names_for(wider.usable.without(rules.usable), rules.syntax.notation);
    if names.is_empty() {
        return Ok(());
    }
    let advice = format!("add {} to --require", names.join(","));
    Err(format!("some of what is required cannot be tested in so small a language; {advice}"))
}
