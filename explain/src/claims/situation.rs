//! The claim of how a mention of a name stands to that name's definitions in the text.

use std::collections::VecDeque;

use evaldiff_oracle::Cause;
use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::top_level::TopLevel;
use evaldiff_syntax::{Binding, Expr, Kind, Symbol};
use rustc_hash::FxHashSet;

use super::check::{Checker, Falsehood, ensure};
use super::contrast::Contrast;
use super::deed::Site;
use super::outline::{Binder, BinderKind, Enclosure, Outline, Position};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Situation {
    /// There is nothing to say.
    Plain,
    /// It stands in the right side of this definition of the name.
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
    Free(Enclosure),
}

impl Situation {
    /// `found` is what the models find there, to prefer among several later definitions.
    pub(super) fn of(outline: &Outline<'_>, cause: Cause, site: Site, found: &[Binder]) -> Self {
        let Some((name, mention)) = outline.mention_at(site) else { return Situation::Plain };
        let is_about_frames = matches!(cause, Cause::DynamicScope | Cause::OneEnvironment)
            || cause.choice() == Choice::Procedures
            || cause == Cause::DefiningAssignment && mention.assignment.is_some();
        if is_about_frames {
            return mention.free_in.map_or(Situation::Plain, Situation::Free);
        }
        if let Some(local) = mention.local {
            return match (local.kind, mention.position) {
                (BinderKind::Parameter(_) | BinderKind::Let, _) => Situation::Plain,
                (_, Position::Within) => Situation::OwnDefinition(local),
                (BinderKind::Inner, Position::Before) => Situation::DefinedLater(local),
                _ if mention.is_in_inits => Situation::Sibling(local),
                _ => Situation::Recursive(local),
            };
        }
        let (owner, (earlier, later)) =
            (outline.owner(mention.form), outline.definitions(name, mention.form));
        let next = later.iter().find(|binder| found.contains(binder)).or(later.first());
        match (owner, earlier.last(), next) {
            (Some(own), ..) if own.name == name => {
                match later.iter().find(|&binder| *binder != own && found.contains(binder)) {
                    Some(&after) => Situation::OwnThenRedefined { own, after },
                    None => Situation::OwnDefinition(own),
                }
            }
            (_, Some(&before), Some(&after)) => Situation::Redefined { before, after },
            (_, None, Some(&definition)) => {
                let cycle = owner.and_then(|owner| {
                    let first = first_step_back(outline, definition, owner.name)?;
                    let through = (first != owner.name).then_some(first);
                    let are_calls =
                        mention.is_operator && calls(right_side(outline, definition), first);
                    Some(Situation::LeadsBack { owner, definition, through, are_calls })
                });
                cycle.unwrap_or(Situation::DefinedLater(definition))
            }
            (.., None) => Situation::Plain,
        }
    }

    /// The cause that a difference here is called, if `top-define` decides it.
    pub(super) fn top_level_cause(self) -> Cause {
        match self {
            Situation::OwnDefinition(_) | Situation::OwnThenRedefined { .. } => {
                Cause::SelfReference
            }
            Situation::Redefined { .. } => Cause::Redefinition,
            Situation::DefinedLater(_) => Cause::ForwardDefinition,
            Situation::LeadsBack { .. } => Cause::MutualRecursion,
            _ => Cause::TopLevelBinding,
        }
    }
}

fn right_side<'p>(outline: &Outline<'p>, definition: Binder) -> &'p Expr {
    outline.program.forms[definition.form().unwrap_or_default()].expr()
}

fn calls(expr: &Expr, name: Symbol) -> bool {
    expr.nodes()
        .any(|node| matches!(&node.kind, Kind::Call(parts) if parts[0].as_var() == Some(name)))
}

/// The name that `start` mentions on a shortest way to `goal`.
fn first_step_back(outline: &Outline<'_>, start: Binder, goal: Symbol) -> Option<Symbol> {
    let names = right_side(outline, start).free_names();
    let mut pending: VecDeque<(Symbol, Symbol)> = names.iter().map(|&name| (name, name)).collect();
    let mut seen = FxHashSet::default();
    while let Some((name, first)) = pending.pop_front() {
        if name == goal {
            return Some(first);
        }
        if seen.insert(name) {
            for &definition in outline.definitions(name, 0).1 {
                let names = right_side(outline, definition).free_names();
                pending.extend(names.into_iter().map(|next| (next, first)));
            }
        }
    }
    None
}

/// Checks the situation by the places of things in the text.
pub(super) fn check(contrast: &Contrast, checker: &Checker<'_>) -> Result<(), Falsehood> {
    let (outline, site) = (checker.outline, contrast.site);
    let Some((name, mention)) = outline.mention_at(site) else {
        return ensure(contrast, contrast.situation == Situation::Plain, "a name is mentioned");
    };
    let binding = |binder: Binder| outline.binding(binder).filter(|binding| binding.name == name);
    let holds_it = |binder: Binder| {
        outline.binding(binder).is_some_and(|binding| binding.init.span.contains(site.span))
    };
    let is_after = |binder: Binder| {
        let by_text = site.span.range().start < binder.span.range().start;
        binding(binder).is_some() && binder.form().map_or(by_text, |form| form > mention.form)
    };
    let holds = match contrast.situation {
        Situation::Plain => true,
        Situation::OwnDefinition(binder) => binding(binder).is_some() && holds_it(binder),
        Situation::OwnThenRedefined { own, after } => {
            binding(own).is_some() && holds_it(own) && is_after(after)
        }
        Situation::Redefined { before, after } => {
            let is_earlier = before.form().is_some_and(|form| form < mention.form);
            binding(before).is_some() && is_earlier && is_after(after)
        }
        Situation::DefinedLater(binder) => is_after(binder),
        Situation::LeadsBack { owner, definition, through, are_calls } => {
            let (first, text) = (through.unwrap_or(owner.name), right_side(outline, definition));
            let onward = outline.definitions(first, 0).1.iter().filter_map(|next| next.form());
            is_after(definition)
                && holds_it(owner)
                && text.free_names().contains(&first)
                && (through.is_none()
                    || TopLevel::new(outline.program).leads_to(owner.name, onward))
                && (!are_calls || mention.is_operator && calls(text, first))
        }
        Situation::Sibling(binder) => outline.program.nodes().any(|node| {
            let Kind::Letrec(_, block) = &node.kind else { return false };
            let is_it = |any: &Binding| (any.name, any.span) == (name, binder.span);
            block.bindings.iter().any(is_it)
                && block.bindings.iter().any(|any| !is_it(any) && any.init.span.contains(site.span))
        }),
        Situation::Recursive(binder) => binder.may_be_recursive() && mention.local == Some(binder),
        Situation::Free(enclosure) => {
            mention.free_in == Some(enclosure)
                && outline.program.nodes().any(|node| {
                    Some(node.span) == mention.lambda
                        && node.as_lambda().is_some()
                        && node.free_names().contains(&name)
                })
        }
    };
    ensure(contrast, holds, "the text is as described")
}
