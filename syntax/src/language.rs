//! What reading found out about a program, beyond its tree.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{BuiltinGroup, Caveat, CompileError, Datum, Dialect, Document, Program, Span, Symbol};

/// The default is that of a generated program, which costs nothing to make or to copy.
#[derive(Clone, Debug, Default)]
pub struct LanguageFacts(Option<Arc<ReaderFindings>>);

#[derive(Debug)]
pub(crate) struct ReaderFindings {
    pub dialect: &'static Dialect,
    pub built_ins: Vec<BuiltinImport>,
    pub caveats: Vec<Caveat>,
    pub compile_error: Option<CompileError>,
    /// Whether a form that evaldiff lacks may have defined names.
    pub may_have_unseen_names: bool,
    /// Whether the program has a form that may print as less than it was read from.
    pub has_larger_forms: bool,
    pub expansions: Vec<ExpansionStep>,
    pub top_level_macros: Vec<Symbol>,
}

/// One use of a macro of the user's, and what it was rewritten to. Only the outlines of large forms are kept.
#[derive(Clone, Debug)]
pub struct ExpansionStep {
    pub place: Span,
    pub before: Datum,
    pub after: Datum,
    /// The number of the top-level form that it became a part of.
    pub form: usize,
}

/// A name by which a program reaches a built-in, where the core does not give it that one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BuiltinImport {
    pub name: Symbol,
    pub group: BuiltinGroup,
    /// Its name in that group.
    pub original: Symbol,
}

impl From<ReaderFindings> for LanguageFacts {
    fn from(findings: ReaderFindings) -> LanguageFacts {
        LanguageFacts(Some(Arc::new(findings)))
    }
}

impl PartialEq for LanguageFacts {
    fn eq(&self, other: &LanguageFacts) -> bool {
        self.dialect().name == other.dialect().name
    }
}

impl LanguageFacts {
    #[inline]
    pub fn dialect(&self) -> &'static Dialect {
        self.0.as_ref().map_or(Dialect::plain(), |findings| findings.dialect)
    }

    #[inline]
    pub fn built_ins(&self) -> &[BuiltinImport] {
        self.0.as_ref().map_or(&[], |findings| &findings.built_ins)
    }

    /// The first reason that the reader found for which the dialect's own system refuses the program.
    pub(crate) fn compile_error(&self) -> Option<CompileError> {
        self.0.as_ref()?.compile_error
    }

    pub(crate) fn may_have_unseen_names(&self) -> bool {
        self.0.as_ref().is_some_and(|findings| findings.may_have_unseen_names)
    }

    /// In the order of their forms.
    pub fn expansions(&self) -> &[ExpansionStep] {
        self.0.as_ref().map_or(&[], |findings| &findings.expansions)
    }

    /// The macros that the program's own file has defined by its end.
    pub fn top_level_macros(&self) -> &[Symbol] {
        self.0.as_ref().map_or(&[], |findings| &findings.top_level_macros)
    }

    pub fn caveats(&self) -> &[Caveat] {
        self.0.as_ref().map_or(&[], |findings| &findings.caveats)
    }

    /// Whether every tree in it prints as a text that reads back as that tree, but for the names of variables.
    pub fn prints_exactly(&self) -> bool {
        self.0.as_ref().is_none_or(|it| it.dialect.is_plain() && !it.has_larger_forms)
    }
}

impl Program {
    /// Whether its printed text means just what it does.
    pub fn reads_back(&self) -> bool {
        // The printed text has no `require`, so a name in it may have lost its meaning.
        let meanings = |program: &Program| {
            let imports = FxHashSet::from_iter(program.language.built_ins().iter().copied());
            (imports, program.language.compile_error().map(|it| it.objection))
        };
        self.language.prints_exactly()
            || Document::parse("printed", &self.to_string(), self.notation).is_ok_and(|again| {
                again.program == *self && meanings(&again.program) == meanings(self)
            })
    }
}
