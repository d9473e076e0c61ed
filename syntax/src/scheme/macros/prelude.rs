//! The macros that come with evaldiff. They are written in Scheme, and every name in them is the language's own.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Macro;
use super::rules::SyntaxRules;
use crate::symbol::Mark;
use crate::{Datum, Dialect};

/// Each with the name by which a dialect asks for it. Every dialect has the first.
const FILES: [(&str, &str); 4] = [
    ("common", include_str!("prelude/common.scm")),
    ("racket", include_str!("prelude/racket.scm")),
    ("plai", include_str!("prelude/plai.scm")),
    ("plait", include_str!("prelude/plait.scm")),
];

const DEFINITION: &str = "\n(define-syntax ";

/// A macro is read when it is first used, so that a program without any pays nothing.
type LazyRules = LazyLock<SyntaxRules, Box<dyn FnOnce() -> SyntaxRules + Send>>;

/// For each name, the files that define it, and how.
static MACROS: LazyLock<FxHashMap<&str, Vec<(&str, LazyRules)>>> = LazyLock::new(|| {
    let mut macros: FxHashMap<&str, Vec<(&str, LazyRules)>> = FxHashMap::default();
    for (file, text) in FILES {
        for definition in text.split(DEFINITION).skip(1) {
            let name = definition.split_whitespace().next().unwrap_or_default();
            macros
                .entry(name)
                .or_default()
                .push((file, LazyLock::new(Box::new(|| read(definition)))));
        }
    }
    macros
});

fn read(definition: &str) -> SyntaxRules {
    let data =
        Datum::read_all(&[DEFINITION, definition].concat()).expect("the prelude can be read");
    let mut transformer = data[0].items()[2].clone();
    transformer.rename(&mut |name| {
        if name.as_str().starts_with("#:") { name } else { name.marked(Mark::Language) }
    });
    SyntaxRules::read(&transformer, &|_| true).expect("the prelude's rules are well formed")
}

/// A helper has a dot in its name, and only the prelude itself can use it.
fn is_a_helper(name: &str) -> bool {
    name.contains('.')
}

/// The macro that a program in this dialect has under the name. Without a dialect, it is the prelude that asks.
pub(in crate::scheme) fn prelude_macro(name: &str, dialect: Option<&Dialect>) -> Option<Macro> {
    let is_visible = |file: &str| match dialect {
        Some(dialect) => {
            !is_a_helper(name) && (file == "common" || dialect.preludes.contains(&file))
        }
        None => is_a_helper(name) || file == "common",
    };
    let (_, rules) = MACROS.get(name)?.iter().rfind(|(file, _)| is_visible(file))?;
    Some(Macro::Prelude(rules))
}
