//! S-expressions with a course's own keywords.

use std::cell::Cell;

use evaldiff_runtime::builtins::is_builtin_in;
use evaldiff_syntax::{Datum, DatumKind, Keyword, Symbol};

use super::{CourseSyntax, is_a_word_of_scheme};
use crate::language::{Listing, Part, call, rewritten, split};

/// The keywords and built-ins, without the names of parts that are only ways to use them.
pub fn words() -> Vec<&'static str> {
    let is_written = |word: &&str| {
        let is_a_built_in = |it: Listing| is_builtin_in(&it.tree, Symbol::new(word));
        ["#t", "#f", "if0"].contains(word)
            || Keyword::from_name(word).is_some()
            || Listing::of_forms(vec![call(word, [])]).is_some_and(is_a_built_in)
    };
    let all = Part::ALL.iter().flat_map(|part| part.name().split(' '));
    all.chain(["else"]).filter(is_written).collect()
}

pub fn renamed(form: &Datum, syntax: &CourseSyntax) -> Option<Datum> {
    let is_writable = Cell::new(!matches!(form.kind, DatumKind::Verbatim(_)));
    let other = |word: &str| {
        is_writable.set(is_writable.get() && syntax.word(word).is_some());
        let (_, other) = syntax.renamed.iter().find(|(known, _)| *known == word)?;
        Some(Datum::from(DatumKind::Verbatim(other.as_str().into())))
    };
    let renamed = rewritten(form, &|datum| {
        let changed = match (&datum.kind, split(&datum)) {
            (DatumKind::Bool(truth), _) => other(if *truth { "#t" } else { "#f" }),
            (DatumKind::Symbol(name), _) if is_a_word_of_scheme(name.as_str()) => {
                other(name.as_str())
            }
            (_, Some((word @ ("quote" | "quasiquote"), [quoted]))) => {
                other(word).map(|head| DatumKind::List(vec![head, quoted.clone()]).into())
            }
            _ => None,
        };
        changed.unwrap_or(datum)
    });
    is_writable.get().then_some(renamed)
}
