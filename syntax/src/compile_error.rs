//! Why a language's own system refuses a program before it runs any of it.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashSet;

use self::CompileErrorKind::{DeclaredTwice, DefinedTwice, ImportAssigned, NoBinding, OneArmedIf};
use crate::dialect::CompileRules;
use crate::{Binding, Expr, Form, Kind, Notation, Origin, Program, Span, Symbol};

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
    /// In JavaScript's sense, which counts a parameter.
    DeclaredTwice(Symbol),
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
        let (dialect, found_by_reader) = (self.language.dialect(), self.language.compile_error());
        let has_unknown_rules = dialect.rules == CompileRules::Unknown && dialect.is_of_racket();
        if found_by_reader.is_some() || has_unknown_rules {
            return found_by_reader;
        }
        let mut defined = FxHashSet::default();
        for &Binding { name, span, .. } in self.definitions() {
            if !defined.insert(name) && name.unreserved().is_none() {
                return Some(CompileError { objection: DefinedTwice(name), place: span });
            }
        }
        let mut first = None;
        let mut check = |mention: &Expr| {
            let Some(name) = mention.mention().filter(|name| !defined.contains(name)) else {
                return;
            };
            let (objection, place) = match (&mention.kind, is_built_in(name)) {
                (Kind::Set(target), true) => (ImportAssigned(name), target.span),
                (_, true) => return,
                _ if self.language.may_have_unseen_names() => return,
                (Kind::Set(target), false) => (NoBinding(name), target.span),
                (_, false) => (NoBinding(name), mention.span),
            };
            first.get_or_insert(CompileError { objection, place });
        };
        self.forms.iter().for_each(|form| form.expr().for_each_free_mention(&mut check));
        first
    }

    /// The first definition that JavaScript would refuse as a `let` or `const`: its name is that of an earlier
    /// top-level definition, or of a parameter of the procedure or `let` whose body it is in.
    pub fn redeclaration(&self) -> Option<CompileError> {
        let mut defined = FxHashSet::default();
        let at_top_level = self.definitions().find(|it| !defined.insert(it.name));
        let in_bodies = self.nodes().filter(|it| it.as_letrec().is_none()).filter_map(|node| {
            let mut definitions = node.body().iter().filter_map(Form::definition).peekable();
            definitions.peek()?;
            let count = node.binders().count() - definitions.clone().count();
            let parameters = FxHashSet::from_iter(node.binders().take(count));
            definitions.find(|it| parameters.contains(&it.name))
        });
        let first = at_top_level.into_iter().chain(in_bodies).next()?;
        Some(CompileError { objection: DeclaredTwice(first.name), place: first.span })
    }

    /// The first `if` with one arm, in a program that names no dialect. The reader finds those of the others.
    pub fn one_armed_if(&self) -> Option<CompileError> {
        let has_one_arm = |node: &&Expr| {
            let Some([test, _, alternative]) = node.as_if() else { return false };
            node.origin == Origin::Written && alternative.is_void() && !test.is_temporary()
        };
        let is_plain = self.language.dialect().is_plain() && self.notation == Notation::Scheme;
        let found = self.nodes().take_while(|_| is_plain).find(has_one_arm)?;
        Some(CompileError { objection: OneArmedIf, place: found.span })
    }
}

impl CompileErrorKind {
    pub fn message(&self) -> Prose {
        match *self {
            Self::NoBinding(name) => prose!("`{name}` has no binding"),
            Self::NotInDialect(name, dialect) => {
                prose!("`{name}` has no binding in `{dialect}`")
            }
            Self::DefinedTwice(name) => {
                prose!("`{name}` is defined twice in one module")
            }
            Self::DeclaredTwice(name) => prose!("`{name}` is declared twice in one scope"),
            Self::ImportedTwice(name) => {
                prose!("two required modules each provide their own `{name}`")
            }
            Self::NotProvided(name) => {
                prose!("the required module does not provide `{name}`")
            }
            Self::ImportAssigned(name) => {
                prose!("`{name}` comes from outside this module, and so cannot be assigned")
            }
            Self::Redefined(name) => {
                prose!("`{name}` belongs to this language, which lets no program define it again")
            }
            Self::OneArmedIf => Prose::new("an `if` must have both of its arms"),
            Self::NotCalled(name) => {
                prose!("`{name}` is a function, and in this language a function can only be called")
            }
            Self::VariableCalled(name) => {
                prose!("`{name}` is a variable, and in this language a variable cannot be called")
            }
            Self::WrongArity(name, 1) => prose!("`{name}` takes 1 argument"),
            Self::WrongArity(name, count) => prose!("`{name}` takes {count} arguments"),
            Self::MissingVariant(name) => {
                prose!("this `cases` has no `else`, and no clause for `{name}`")
            }
            Self::Form(rule) => Prose::new("in this language, ").then(rule),
        }
    }
}
