//! What reading found out about a program, beyond its tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Caveat, Dialect, Document, Program, Symbol};

/// The default is that of a generated program, which costs nothing to make or to copy.
#[derive(Clone, Debug, Default)]
pub struct Language(Option<Arc<Findings>>);

#[derive(Debug)]
pub(crate) struct Findings {
    pub dialect: &'static Dialect,
    pub built_ins: Vec<Symbol>,
    /// The built-ins that a library gives in another dialect's sense.
    pub lenders: FxHashMap<Symbol, &'static Dialect>,
    pub caveats: Vec<Caveat>,
    /// Whether the program has a form that may print as less than it was read from.
    pub has_larger_forms: bool,
}

impl From<Findings> for Language {
    fn from(findings: Findings) -> Language {
        Language(Some(Arc::new(findings)))
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Language) -> bool {
        let is_alike = |&name: &Symbol| self.dialect_of(name).name == other.dialect_of(name).name;
        let mut lent = self.0.iter().chain(&other.0).flat_map(|it| it.lenders.keys());
        self.dialect().name == other.dialect().name && lent.all(is_alike)
    }
}

impl Language {
    #[inline]
    pub fn dialect(&self) -> &'static Dialect {
        self.0.as_ref().map_or(Dialect::plain(), |findings| findings.dialect)
    }

    /// The names by which the program reaches a built-in that is not the core's.
    #[inline]
    pub fn built_ins(&self) -> &[Symbol] {
        self.0.as_ref().map_or(&[], |findings| &findings.built_ins)
    }

    /// The dialect that says what the built-in of this name does.
    pub fn dialect_of(&self, name: Symbol) -> &'static Dialect {
        let name = name.unreserved().map_or(name, Symbol::new);
        self.0.as_ref().and_then(|it| it.lenders.get(&name).copied()).unwrap_or(self.dialect())
    }

    pub fn caveats(&self) -> &[Caveat] {
        self.0.as_ref().map_or(&[], |findings| &findings.caveats)
    }

    /// Whether every tree in it prints as a text that reads back as that tree.
    pub fn prints_exactly(&self) -> bool {
        self.0.as_ref().is_none_or(|it| it.dialect.is_plain() && !it.has_larger_forms)
    }
}

impl Program {
    /// Whether its printed text means just what it does.
    pub fn reads_back(&self) -> bool {
        self.language.prints_exactly()
            || Document::parse("printed", &self.to_string(), self.notation)
                .is_ok_and(|again| again.program == *self)
    }
}
