//! Why a language's own system refuses a program before it runs any of it.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashSet;

use crate::dialect::CompileRules;
use crate::{DatumKind, Expr, Kind, Origin, Program, Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CompileError {
    pub objection: CompileErrorKind,
    pub place: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompileErrorKind {
    NoBinding(Symbol),
    /// evaldiff has this name, and the dialect that is named second does not.
    NotInDialect(Symbol, &'static str),
    DefinedTwice(Symbol),
    ImportedTwice(Symbol),
    /// `only-in` or the like asks a module for a name that it does not have.
    NotProvided(Symbol),
    /// It is a built-in, or another module's.
    ImportAssigned(Symbol),
    /// The name is one of the language's own.
    Redefined(Symbol),
    OneArmedIf,
    NotCalled(Symbol),
    VariableCalled(Symbol),
    /// The function, and how many arguments it takes.
    WrongArity(Symbol, usize),
    MissingVariant(Symbol),
    /// The form breaks this rule of its dialect.
    Form(&'static str),
}

impl Program {
    /// The first reason to refuse it as a module, if there is one. `is_built_in` knows the names outside it.
    ///
    /// The reader has looked for what depends on the dialect. What the tree itself shows is looked for here,
    /// so that a generated program is checked too.
    pub fn compile_error(&self, is_built_in: impl Fn(Symbol) -> bool) -> Option<CompileError> {
        let dialect = self.language.dialect();
        if self.language.compile_error().is_some()
            || dialect.rules == CompileRules::Unknown && dialect.is_of_racket()
        {
            return self.language.compile_error();
        }
        let mut defined = FxHashSet::default();
        if let Some(again) =
            self.definitions().find(|it| !defined.insert(it.name) && it.name.unreserved().is_none())
        {
            let objection = CompileErrorKind::DefinedTwice(again.name);
            return Some(CompileError { objection, place: again.span });
        }
        let mut first = None;
        let mut check = |mention: &Expr| {
            let Some(name) = mention.mention().filter(|name| !defined.contains(name)) else {
                return;
            };
            let target =
                if let Kind::Set(target) = &mention.kind { Some(target.span) } else { None };
            let objection = match is_built_in(name) {
                true if target.is_some() => CompileErrorKind::ImportAssigned(name),
                false if !self.language.may_have_unseen_names() => {
                    CompileErrorKind::NoBinding(name)
                }
                _ => return,
            };
            first.get_or_insert(CompileError { objection, place: target.unwrap_or(mention.span) });
        };
        self.forms.iter().for_each(|form| form.expr().for_each_free_mention(&mut check));
        first
    }

    /// The first `if` with one arm, in a program that names no dialect. The reader finds those of the others.
    pub fn one_armed_if(&self) -> Option<CompileError> {
        let has_one_arm = |node: &&Expr| {
            node.origin == Origin::Written
                && matches!(&node.kind, Kind::If(parts) if parts[2].is_literal(&DatumKind::Void) && parts[0].as_var() != Some(crate::scheme::temporary()))
        };
        let is_plain =
            self.language.dialect().is_plain() && self.notation == crate::Notation::Scheme;
        let found = self.nodes().take_while(|_| is_plain).find(has_one_arm)?;
        Some(CompileError { objection: CompileErrorKind::OneArmedIf, place: found.span })
    }
}

impl CompileErrorKind {
    pub fn message(&self) -> Prose {
        match *self {
            CompileErrorKind::NoBinding(name) => prose!("`{name}` has no binding"),
            CompileErrorKind::NotInDialect(name, dialect) => {
                prose!("`{name}` has no binding in `{dialect}`")
            }
            CompileErrorKind::DefinedTwice(name) => {
                prose!("`{name}` is defined twice in one module")
            }
            CompileErrorKind::ImportedTwice(name) => {
                prose!("two required modules each provide their own `{name}`")
            }
            CompileErrorKind::NotProvided(name) => {
                prose!("the required module does not provide `{name}`")
            }
            CompileErrorKind::ImportAssigned(name) => {
                prose!("`{name}` comes from outside this module, and so cannot be assigned")
            }
            CompileErrorKind::Redefined(name) => {
                prose!("`{name}` belongs to this language, which lets no program define it again")
            }
            CompileErrorKind::OneArmedIf => Prose::new("an `if` must have both of its arms"),
            CompileErrorKind::NotCalled(name) => {
                prose!("`{name}` is a function, and in this language a function can only be called")
            }
            CompileErrorKind::VariableCalled(name) => {
                prose!("`{name}` is a variable, and in this language a variable cannot be called")
            }
            CompileErrorKind::WrongArity(name, 1) => prose!("`{name}` takes 1 argument"),
            CompileErrorKind::WrongArity(name, count) => prose!("`{name}` takes {count} arguments"),
            CompileErrorKind::MissingVariant(name) => {
                prose!("this `cases` has no `else`, and no clause for `{name}`")
            }
            CompileErrorKind::Form(rule) => Prose::new("in this language, ").then(rule),
        }
    }
}
