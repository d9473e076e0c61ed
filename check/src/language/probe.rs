//! Reading this crate's own programs, and fitting them to an interpreter that lacks something.

use evaldiff_syntax::{Datum, DatumKind, Document, Keyword, Notation, Program};

use super::needs::split;
use super::{Part, Parts};

/// Some systems refuse a call such as `(1 2)` before they run it, even in dead code. None refuses this.
const FAILURE: &str = "((lambda (f) (f 0)) 1)";

pub fn read(text: &str) -> Program {
    Document::parse("probe", text, Notation::Scheme).expect("probes are well formed").program
}

/// The program, with stand-ins for `#t`, `#f` and a `begin` of two if those are not `usable`.
pub fn adapted(text: &str, usable: Parts) -> Program {
    let forms: Vec<String> = read(&text.replace("FAIL", FAILURE))
        .to_data()
        .iter()
        .map(|form| adapt(form, usable))
        .collect();
    read(&forms.join("\n"))
}

fn adapt(datum: &Datum, usable: Parts) -> String {
    match (&datum.kind, split(datum)) {
        (_, Some((Keyword::Quote, _))) => datum.to_string(),
        (_, Some((Keyword::Begin, [first, second]))) if !usable.has(Part::Begin) => {
            let (first, second) = (adapt(first, usable), adapt(second, usable));
            // Only the first of these runs `first` under call by name too.
            if usable.has(Part::AnyTest) {
                format!("(if {first} {second} {second})")
            } else {
                format!("((lambda (ignored) {second}) {first})")
            }
        }
        (&DatumKind::Bool(truth), _) if !usable.has(Part::Booleans) => {
            match (usable.has(Part::Equals), truth) {
                (true, true) => "(= 0 0)".to_owned(),
                (true, false) => "(= 0 1)".to_owned(),
                (false, _) if usable.has(Part::Less) => format!("(< 0 {})", u8::from(truth)),
                (false, _) => datum.to_string(),
            }
        }
        (DatumKind::List(items), _) => {
            let items: Vec<String> = items.iter().map(|item| adapt(item, usable)).collect();
            format!("({})", items.join(" "))
        }
        _ => datum.to_string(),
    }
}
