//! The claim of how a mention of a name stands to that name's definitions in the text.

use std::collections::VecDeque;

use evaldiff_oracle::Cause;
use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::top_level::TopLevelNames;
use evaldiff_syntax::{Binding, Expr, Symbol};
use rustc_hash::FxHashSet;

use super::{
    Binder, BinderKind, CheckResult, Checker, DifferenceAtSite, EnclosingLambda, MentionPosition,
    NameOutline, Site, ensure,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MentionContext {
    /// There is nothing to say.
    Plain,
    /// It stands in the right-hand side of this definition of the name.
    OwnDefinition(Binder),
    /// Likewise at top level, and some model finds a later definition instead.
    OwnThenRedefined { own: Binder, after: Binder },
    /// The top level defines the name both before it and after it.
    Redefined { before: Binder, after: Binder },
    /// This definition of the name comes after it, at top level or in a body around it.
    DefinedLater(Binder),
    /// It stands in `owner`, to which the later `definition` leads back, perhaps `through` another.
    LeadsBack { owner: Binder, definition: Binder, through: Option<Symbol>, are_calls: bool },
    /// It stands in another init of the `letrec` that has this binding.
    Sibling(Binder),
    /// It is in the scope of this `letrec` binding, or this definition in a body.
    Recursive(Binder),
    /// The innermost lambda around it does not bind it.
    Free(EnclosingLambda),
}

impl MentionContext {
    /// `found` is what the models find there, to prefer among several later definitions.
    pub(super) fn of(
        outline: &NameOutline<'_>,
        cause: Cause,
        site: Site,
        found: &[Binder],
    ) -> Self {
        let Some((name, mention)) = outline.mention_at(site) else { return Self::Plain };
        let is_about_frames = matches!(cause, Cause::DynamicScope | Cause::OneEnvironment)
            || cause.choice() == Choice::Procedures
            || cause == Cause::DefiningAssignment && mention.assignment.is_some();
        if is_about_frames {
            return mention.free_in.map_or(Self::Plain, Self::Free);
        }
        if let Some(local) = mention.local {
            return match (local.kind, mention.position) {
                (BinderKind::Parameter(_) | BinderKind::Let, _) => Self::Plain,
                (_, MentionPosition::Within) => Self::OwnDefinition(local),
                (BinderKind::Inner, MentionPosition::Before) => Self::DefinedLater(local),
                _ if mention.is_in_inits => Self::Sibling(local),
                _ => Self::Recursive(local),
            };
        }
        let owner = outline.owner(mention.form);
        let (earlier, later) = outline.definitions(name, mention.form);
        let next = later.iter().find(|binder| found.contains(binder)).or(later.first());
        match (owner, earlier.last(), next) {
            (Some(own), ..) if own.name == name => {
                match later.iter().find(|&binder| *binder != own && found.contains(binder)) {
                    Some(&after) => Self::OwnThenRedefined { own, after },
                    None => Self::OwnDefinition(own),
                }
            }
            (_, Some(&before), Some(&after)) => Self::Redefined { before, after },
            (Some(owner), None, Some(&definition))
                if let Some(first) = first_step_back(outline, definition, owner.name) =>
            {
                let through = (first != owner.name).then_some(first);
                let are_calls =
                    mention.is_operator && calls(right_hand_side(outline, definition), first);
                Self::LeadsBack { owner, definition, through, are_calls }
            }
            (_, None, Some(&definition)) => Self::DefinedLater(definition),
            (.., None) => Self::Plain,
        }
    }

    /// The cause that a difference here is called, if `top-define` decides it.
    pub(super) fn top_level_cause(self) -> Cause {
        match self {
            Self::OwnDefinition(_) | Self::OwnThenRedefined { .. } => Cause::SelfReference,
            Self::Redefined { .. } => Cause::Redefinition,
            Self::DefinedLater(_) => Cause::ForwardDefinition,
            Self::LeadsBack { .. } => Cause::MutualRecursion,
            _ => Cause::TopLevelBinding,
        }
    }
}

fn right_hand_side<'p>(outline: &NameOutline<'p>, definition: Binder) -> &'p Expr {
    outline.program.forms[definition.form().unwrap_or_default()].expr()
}

fn calls(expr: &Expr, name: Symbol) -> bool {
    expr.nodes().filter_map(Expr::as_named_call).any(|(operator, _)| operator == name)
}

/// The name that `start` mentions on a shortest way to `goal`.
fn first_step_back(outline: &NameOutline<'_>, start: Binder, goal: Symbol) -> Option<Symbol> {
    let names = right_hand_side(outline, start).free_names();
    let mut pending: VecDeque<(Symbol, Symbol)> = names.iter().map(|&name| (name, name)).collect();
    let mut seen = FxHashSet::default();
    while let Some((name, first)) = pending.pop_front() {
        if name == goal {
            return Some(first);
        }
        if seen.insert(name) {
            for &definition in outline.definitions(name, 0).1 {
                let names = right_hand_side(outline, definition).free_names();
                pending.extend(names.into_iter().map(|next| (next, first)));
            }
        }
    }
    None
}

/// Checks the context by the places of things in the text.
pub(super) fn check(contrast: &DifferenceAtSite, checker: &Checker<'_>) -> CheckResult {
    use MentionContext::{
        DefinedLater, Free, LeadsBack, OwnDefinition, OwnThenRedefined, Plain, Recursive,
        Redefined, Sibling,
    };
    let (outline, site) = (checker.outline, contrast.site);
    let Some((name, mention)) = outline.mention_at(site) else {
        let is_plain = contrast.context == Plain;
        return ensure(contrast, is_plain, "a name is mentioned");
    };
    let binding = |binder: Binder| outline.binding(binder).filter(|binding| binding.name == name);
    let holds_it = |binder: Binder| {
        outline.binding(binder).is_some_and(|binding| binding.init.span.contains(site.span))
    };
    let is_after = |binder: Binder| {
        let by_text = site.span.range().start < binder.span.range().start;
        binding(binder).is_some() && binder.form().map_or(by_text, |form| form > mention.form)
    };
    let holds = match contrast.context {
        Plain => true,
        OwnDefinition(binder) => binding(binder).is_some() && holds_it(binder),
        OwnThenRedefined { own, after } => {
            binding(own).is_some() && holds_it(own) && is_after(after)
        }
        Redefined { before, after } => {
            let is_earlier = before.form().is_some_and(|form| form < mention.form);
            binding(before).is_some() && is_earlier && is_after(after)
        }
        DefinedLater(binder) => is_after(binder),
        LeadsBack { owner, definition, through, are_calls } => {
            let (first, text) =
                (through.unwrap_or(owner.name), right_hand_side(outline, definition));
            let onward = outline.definitions(first, 0).1.iter().filter_map(|next| next.form());
            is_after(definition)
                && holds_it(owner)
                && text.free_names().contains(&first)
                && (through.is_none()
                    || TopLevelNames::new(outline.program).leads_to(owner.name, onward))
                && (!are_calls || mention.is_operator && calls(text, first))
        }
        Sibling(binder) => outline.program.nodes().any(|node| {
            let Some(block) = node.as_letrec() else { return false };
            let is_it = |any: &Binding| (any.name, any.span) == (name, binder.span);
            block.bindings.iter().any(is_it)
                && block.bindings.iter().any(|any| !is_it(any) && any.init.span.contains(site.span))
        }),
        Recursive(binder) => binder.may_be_recursive() && mention.local == Some(binder),
        Free(enclosing) => {
            let is_free = |it: &Expr| it.as_lambda().is_some() && it.free_names().contains(&name);
            let mut lambdas = outline.program.nodes().filter(|it| Some(it.span) == mention.lambda);
            mention.free_in == Some(enclosing) && lambdas.any(is_free)
        }
    };
    ensure(contrast, holds, "the text is as described")
}
