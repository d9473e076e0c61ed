//! What the text alone says about a program's names: where each is bound, and what surrounds each use.

mod walk;

use evaldiff_runtime::Builtin;
use evaldiff_runtime::builtins::{builtin_named, is_builtin_in};
use evaldiff_syntax::{Binding, Program, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Site, SiteKind};

/// A place in the text that binds a name. All the frames that it ever makes count as one binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub name: Symbol,
    /// The name's place, or for a parameter, its lambda's.
    pub span: Span,
    pub kind: BinderKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinderKind {
    /// With the name of the procedure, if it has one.
    Parameter(Option<Symbol>),
    Let,
    /// `has_order` if it is one of several in a `letrec`, where the model decides when each is filled.
    Letrec {
        has_order: bool,
    },
    Inner,
    /// A `set!`, to a model in which that may make a variable.
    Assignment,
    /// With the number of its form.
    TopLevel(u32),
}

/// One read or assignment of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention {
    /// The number of the top-level form that holds it.
    pub form: usize,
    /// The nearest local binder, where a body's definitions count as binding all of that body.
    pub local: Option<Binder>,
    /// Where it stands in relation to `local`.
    pub position: MentionPosition,
    /// The innermost lambda around it.
    pub lambda: Option<Span>,
    /// What that lambda is to a reader, unless it binds the name.
    pub free_in: Option<EnclosingLambda>,
    /// The whole `set!`, if it is one's target.
    pub assignment: Option<Span>,
    pub is_operator: bool,
    /// `local` is a `letrec`'s, and it stands in one of that `letrec`'s inits.
    pub is_in_inits: bool,
    /// `local` is one of the definitions that begin a body, and it stands in one of those.
    pub is_in_leading_definitions: bool,
    /// It is in an init of a `letrec` whose body defines the name, perhaps in the inits' own frame.
    pub is_exposed: bool,
}

/// A lambda that uses a name without binding it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnclosingLambda {
    /// With its name, if it has one.
    Procedure(Option<Symbol>),
    /// The inner part of a curried procedure, of whose outer part the name is a parameter.
    Curried,
    /// The expression of a promise.
    Delayed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MentionPosition {
    Before,
    /// In the binder's own right-hand side.
    Within,
    After,
}

pub struct NameOutline<'p> {
    pub program: &'p Program,
    binders: Vec<Binder>,
    bindings: FxHashMap<Binder, &'p Binding>,
    named: FxHashMap<(Span, Symbol), u32>,
    parameters: FxHashMap<(Span, Symbol), u32>,
    mentions: FxHashMap<(Span, Symbol), Mention>,
    /// The operands and right-hand sides that are no leaves, the latter with their binders.
    operands: FxHashMap<Span, Option<Binder>>,
    /// The target of each `set!`.
    assignments: FxHashMap<Span, (Span, Symbol)>,
    /// The lambdas that are the whole right-hand side of a binding.
    procedures: FxHashMap<Span, Binder>,
    /// The operands and right-hand sides that are variables.
    variable_operands: FxHashSet<Span>,
    /// Each `letrec` that binds something other than a lambda, with the first such name.
    general_letrecs: FxHashMap<Span, Symbol>,
    definitions: FxHashMap<Symbol, Vec<Binder>>,
}

impl<'p> NameOutline<'p> {
    pub(super) fn binder(&self, number: u32) -> Binder {
        self.binders[number as usize]
    }

    pub(super) fn number_of_named(&self, span: Span, name: Symbol) -> Option<u32> {
        self.named.get(&(span, name)).copied()
    }

    pub(super) fn number_of_parameter(&self, lambda: Span, name: Symbol) -> Option<u32> {
        self.parameters.get(&(lambda, name)).copied()
    }

    pub(crate) fn mention(&self, span: Span, name: Symbol) -> Option<Mention> {
        self.mentions.get(&(span, name)).copied()
    }

    pub(super) fn operand(&self, span: Span) -> Option<Site> {
        self.operands.get(&span).map(|&binder| Site { span, kind: SiteKind::Operand(binder) })
    }

    pub(super) fn assigned_at(&self, span: Span) -> Option<Symbol> {
        self.assignments.get(&span).map(|&(_, name)| name)
    }

    pub(crate) fn procedure_at(&self, lambda: Span) -> Option<Binder> {
        self.procedures.get(&lambda).copied()
    }

    pub(super) fn is_lambda_valued(&self, binder: Binder) -> bool {
        self.binding(binder).is_some_and(Binding::is_lambda)
    }

    /// The name with its right-hand side, unless it is a parameter.
    pub(crate) fn binding(&self, binder: Binder) -> Option<&'p Binding> {
        self.bindings.get(&binder).copied()
    }

    /// The name that is read or assigned at a site, and what surrounds it.
    pub(super) fn mention_at(&self, site: Site) -> Option<(Symbol, Mention)> {
        let (span, name) = match site.kind {
            SiteKind::Read(name) => (site.span, name),
            SiteKind::Assignment(name) => (self.assignments.get(&site.span)?.0, name),
            _ => return None,
        };
        Some((name, self.mention(span, name)?))
    }

    /// Whether the mention of `name` here lies in the scope of a local binding of it.
    pub fn is_local(&self, span: Span, name: Symbol) -> bool {
        self.mention(span, name).is_some_and(|mention| mention.local.is_some())
    }

    /// Whether the name at `span` is the target of a `set!`.
    pub(super) fn is_assigned(&self, span: Span, name: Symbol) -> bool {
        self.mention(span, name).is_some_and(|mention| mention.assignment.is_some())
    }

    /// Whether evaluating the operand or right-hand side at `span` shows in a trace.
    pub(super) fn takes_steps(&self, span: Span) -> bool {
        self.operands.contains_key(&span) || self.variable_operands.contains(&span)
    }

    /// If the `letrec` at `span` binds something other than a lambda, the first such name.
    pub(super) fn general_letrec(&self, span: Span) -> Option<Symbol> {
        self.general_letrecs.get(&span).copied()
    }

    /// The top-level definitions of `name`: those before form number `form`, and the rest.
    pub(crate) fn definitions(&self, name: Symbol, form: usize) -> (&[Binder], &[Binder]) {
        let all = self.definitions.get(&name).map_or(&[][..], Vec::as_slice);
        all.split_at(all.partition_point(|binder| binder.form().is_some_and(|own| own < form)))
    }

    /// The definition that form number `form` is, if it is one.
    pub(super) fn owner(&self, form: usize) -> Option<Binder> {
        let Binding { name, span, .. } = *self.program.forms.get(form)?.definition()?;
        Some(Binder { name, span, kind: BinderKind::TopLevel(form as u32) })
    }

    /// The place of a top-level form: of its name, if it is a definition.
    pub(super) fn place_of_form(&self, form: usize) -> Span {
        self.owner(form).map_or_else(|| self.program.forms[form].expr().span, |owner| owner.span)
    }

    /// Whether each mention finds one and the same binding in every lexical model that gets to it.
    /// `sees_itself` says that in all of them, a defined lambda sees its own name.
    pub(super) fn is_unambiguous(&self, sees_itself: bool) -> bool {
        self.mentions.iter().all(|(&(_, name), mention)| {
            let is_settled = |binder: Binder, position: MentionPosition| match position {
                MentionPosition::Before => false,
                MentionPosition::Within => sees_itself && self.is_lambda_valued(binder),
                MentionPosition::After => true,
            };
            let is_plain = match (mention.local, self.definitions(name, mention.form)) {
                (Some(binder), _) if binder.kind == BinderKind::Inner => {
                    is_settled(binder, mention.position)
                }
                (Some(_), _) | (None, (_, [])) => true,
                (None, ([], &[only])) => {
                    only.form() == Some(mention.form) && is_settled(only, MentionPosition::Within)
                }
                (None, _) => false,
            };
            is_plain && !mention.is_exposed
        })
    }

    /// Whether a mention of `name` would be a built-in's, if the program did not bind it.
    pub(super) fn names_a_built_in(&self, name: Symbol) -> bool {
        is_builtin_in(self.program, name)
    }

    /// Whether a built-in of this name is still there while form number `running` runs.
    pub(super) fn shows_built_in(&self, name: Symbol, running: usize) -> bool {
        let (ran, to_come) = self.definitions(name, running);
        self.names_a_built_in(name)
            && ran.is_empty()
            && (to_come.is_empty() || !builtin_named(name).is_some_and(Builtin::is_stand_in))
    }
}

impl Mention {
    /// False at top level, and directly in a `do` loop, whose procedure the text does not show.
    pub(super) fn is_in_a_procedure(self) -> bool {
        let is_in_a_loop = matches!(self.free_in, Some(EnclosingLambda::Procedure(Some(name))) if name.unreserved().is_some());
        self.lambda.is_some() && !is_in_a_loop
    }
}

impl Binder {
    /// The number of its form, if it is a top-level definition.
    pub fn form(self) -> Option<usize> {
        if let BinderKind::TopLevel(form) = self.kind { Some(form as usize) } else { None }
    }

    /// Whether its name may be in scope before it has a value.
    pub fn may_be_recursive(self) -> bool {
        !matches!(self.kind, BinderKind::Parameter(_) | BinderKind::Let | BinderKind::Assignment)
    }
}
