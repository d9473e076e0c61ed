//! Programs that show whether each operand of each form and built-in runs exactly once.
//!
//! They are the parts' own programs, with an effect before each literal. All the effects are the same, so their order cannot matter.

use evaldiff_syntax::{Datum, DatumKind, Keyword};
use itertools::Itertools;

use crate::judge::TestRules;
use crate::language::{Listing, Part, call, rewritten, split};

/// A part that can count, the effect, and for a variable that keeps the count, its first value and how to read it.
#[rustfmt::skip]
const COUNTERS: [(Part, &str, Option<[&str; 2]>); 3] = [
    (Part::Display, "(display 1)", None),
    (Part::Set, "(set! runs (+ runs 1))", Some(["0", "runs"])),
    (Part::SetBox, "(set-box! runs (+ (unbox runs) 1))", Some(["(box 0)", "(unbox runs)"])),
];

/// No part's own program has a literal in an operator.
const OPERATOR: &str = "((if #t (lambda (x) 7) 0) 0)";

/// A form is tried on this many of its probes too. A built-in is tried only on its gate.
const PROBES_OF_A_FORM: usize = 2;

pub fn programs(rules: &TestRules) -> Vec<String> {
    let usable = COUNTERS.into_iter().find(|(part, ..)| rules.usable.has(*part));
    let (_, effect, variable) = usable.unwrap_or(COUNTERS[0]);
    let effect = Listing::read(effect).forms.remove(0);
    let counting = |datum: Datum| match (&datum.kind, split(&datum)) {
        (DatumKind::Number(_) | DatumKind::Bool(_) | DatumKind::String(_), _)
        | (_, Some(("quote", _))) => call("begin", [effect.clone(), datum]),
        _ => datum,
    };
    let counted = |text: &str| {
        let forms = rules.probe(text).forms;
        let mut forms = forms.iter().map(|it| rewritten(it, &counting).to_string()).collect_vec();
        let expression = forms.pop().unwrap_or_default();
        match (variable, forms.join(" ")) {
            (None, definitions) => format!("{definitions} {expression}"),
            (Some([start, count]), definitions) if definitions.is_empty() => {
                format!("((lambda (runs) (begin {expression} {count})) {start})")
            }
            (Some([start, count]), definitions) => {
                format!("(define runs {start}) {definitions} (begin {expression} {count})")
            }
        }
    };
    let own = |part: Part| {
        let is_a_form = Keyword::from_name(part.feature()).is_some();
        let probes = part.probes().iter().take(if is_a_form { PROBES_OF_A_FORM } else { 0 });
        rules.gates(part).take(1).map(|(text, _)| text).chain(probes.copied())
    };
    rules.usable.iter().flat_map(own).chain([OPERATOR]).map(counted).collect()
}
