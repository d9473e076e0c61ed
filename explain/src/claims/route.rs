//! The rule by which a model comes to the binding that it finds.

use evaldiff_oracle::choices::{
    BindingRule, BuiltIns, Choice, Choices, EarlyUse, InnerDefine, LetrecAssign, Procedures,
    Scoping, TopDefine,
};
use evaldiff_syntax::Span;

use super::deed::{Site, SiteKind, VisitNumber};
use super::outline::{BinderKind, EnclosingLambda, Mention, MentionPosition, NameOutline};
use super::resolver::FoundBinding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LookupRule {
    /// No rule is worth naming.
    Direct,
    /// Dynamic scope: the frames of the calls that are under way.
    Callers,
    /// Lexical scope: the frames around the place where the procedure was made.
    Surroundings,
    /// The top-level definitions that have run by now.
    Global,
    /// All of the top-level definitions, wherever they stand.
    WholeModule,
    /// The built-in, since the mention is written before any definition of its name.
    KeptBuiltIn,
    /// The top-level definitions before the form at this place.
    EarlierForms(Span),
    /// All of the body's definitions, wherever they stand.
    WholeBody,
    /// Likewise, and those that begin the body are filled when all their right sides have run.
    BodyFilledTogether,
    /// The body's frame, to which the definition has been added.
    GrownFrame,
    /// The body's frame, to which it has yet to be added.
    UngrownFrame,
    /// The body's definitions before this place.
    EarlierInBody,
    /// The binding that this very definition is making.
    OwnBinding,
    /// What the name meant before this very definition.
    BeforeOwnBinding,
    /// A `letrec` that fills its names when all inits have run.
    FilledTogether,
    /// A `letrec` that fills each name as its init returns.
    FilledInOrder,
    /// The one environment, which every binding writes to.
    OneEnvironment,
    /// The current frame, to which a `set!` adds its name.
    AssignedHere,
    /// The copies that the procedure took when it was made.
    Copies,
    /// The procedure's own names, and no others.
    Isolation,
}

impl LookupRule {
    /// `focus` is the choice under discussion, which says what is worth naming.
    pub(super) fn of(
        outline: &NameOutline<'_>,
        choices: Choices,
        focus: Choice,
        site: Site,
        found: FoundBinding,
    ) -> LookupRule {
        let Some((name, mention)) = outline.mention_at(site) else { return LookupRule::Direct };
        let choices = choices.in_effect();
        if let Some(route) = LookupRule::of_belief(choices, site, mention, found) {
            return route;
        }
        let finds_local = mention.local.is_some() && found.binder() == mention.local;
        if choices.scope() == Scoping::Dynamic
            || matches!(focus, Choice::Scope | Choice::Procedures)
        {
            return match choices.scope() {
                _ if !leaves_its_lambda(mention, found) => LookupRule::Direct,
                Scoping::Dynamic => LookupRule::Callers,
                Scoping::Lexical => LookupRule::Surroundings,
            };
        }
        let owner = outline.owner(mention.form).filter(|owner| owner.name == name);
        match mention.local.map(|local| local.kind) {
            _ if mention.is_exposed => LookupRule::Direct,
            Some(BinderKind::Letrec { has_order: true })
                if focus == Choice::LetrecAssign && choices.early_use() != EarlyUse::Lazy =>
            {
                match choices.letrec_assign() {
                    LetrecAssign::Together => LookupRule::FilledTogether,
                    LetrecAssign::InOrder => LookupRule::FilledInOrder,
                }
            }
            Some(BinderKind::Inner) => match (choices.inner_define(), mention.position) {
                (InnerDefine::Letrec, MentionPosition::After)
                    if focus == Choice::InnerDefine
                        && mention.is_in_leading_definitions
                        && choices.early_use() != EarlyUse::Lazy =>
                {
                    LookupRule::BodyFilledTogether
                }
                (_, MentionPosition::After) => LookupRule::Direct,
                (InnerDefine::Hoisted | InnerDefine::Letrec, _) => LookupRule::WholeBody,
                (InnerDefine::Frame, _) if finds_local => LookupRule::GrownFrame,
                (InnerDefine::Frame, _) => LookupRule::UngrownFrame,
                (_, MentionPosition::Before) => LookupRule::EarlierInBody,
                (_, MentionPosition::Within) if finds_local => LookupRule::OwnBinding,
                (_, MentionPosition::Within) => LookupRule::BeforeOwnBinding,
            },
            Some(_) => LookupRule::Direct,
            None if found == FoundBinding::BuiltIn && choices.built_ins() == BuiltIns::Kept => {
                LookupRule::KeptBuiltIn
            }
            None if choices.top_define() == TopDefine::Hoisted => LookupRule::WholeModule,
            None if choices.top_define() == TopDefine::Global => LookupRule::Global,
            None if owner.is_none() => {
                LookupRule::EarlierForms(outline.place_of_form(mention.form))
            }
            None if found.binder() == owner => LookupRule::OwnBinding,
            None => LookupRule::BeforeOwnBinding,
        }
    }

    /// `None` if no belief bears on the search.
    fn of_belief(
        choices: Choices,
        site: Site,
        mention: Mention,
        found: FoundBinding,
    ) -> Option<LookupRule> {
        let is_set_here = matches!(site.subject, SiteKind::Assignment(_))
            && found != FoundBinding::Nothing
            || found.binder().is_some_and(|it| it.kind == BinderKind::Assignment);
        let leaves = leaves_its_lambda(mention, found);
        Some(match (choices.binding(), choices.procedures()) {
            (BindingRule::Flat, _) => LookupRule::OneEnvironment,
            (BindingRule::Outer, _) => LookupRule::Direct,
            (BindingRule::Assigning, _) if is_set_here => LookupRule::AssignedHere,
            (_, Procedures::Closures | Procedures::CallOnly) => return None,
            _ if !leaves && choices.scope() == Scoping::Lexical => return None,
            _ if !leaves || choices.scope() == Scoping::Dynamic || !mention.is_in_a_procedure() => {
                LookupRule::Direct
            }
            // ML's `lazy` is no procedure, so neither belief reaches it.
            (_, Procedures::Snapshot) if mention.free_in == Some(EnclosingLambda::Delayed) => {
                LookupRule::Direct
            }
            (_, Procedures::Isolated) if found.binder().is_some() => LookupRule::Direct,
            (_, Procedures::Snapshot) => LookupRule::Copies,
            (_, Procedures::Isolated) => LookupRule::Isolation,
        })
    }

    /// Whether a belief is why the model comes there.
    pub fn is_believed(self) -> bool {
        matches!(
            self,
            LookupRule::OneEnvironment
                | LookupRule::AssignedHere
                | LookupRule::Copies
                | LookupRule::Isolation
        )
    }

    /// Whether the model has this rule, and following it through the text leads to `found`.
    pub(super) fn leads_to(
        self,
        found: FoundBinding,
        outline: &NameOutline<'_>,
        choices: Choices,
        (site, arrival): (Site, VisitNumber),
    ) -> bool {
        let Some((name, mention)) = outline.mention_at(site) else {
            return self == LookupRule::Direct;
        };
        let choices = choices.in_effect();
        let last_before = |form: usize| outline.definitions(name, form).0.last().copied();
        let (found_binder, local) = (found.binder(), mention.local);
        let own = match local {
            Some(_) => local.filter(|_| mention.position == MentionPosition::Within),
            None => outline.owner(mention.form).filter(|owner| owner.name == name),
        };
        let inner = |setting: InnerDefine| {
            choices.inner_define() == setting
                && local.is_some_and(|local| local.kind == BinderKind::Inner)
        };
        let is_global = choices.top_define().has_one_frame();
        match self {
            LookupRule::Direct => true,
            LookupRule::OneEnvironment => choices.binding() == BindingRule::Flat,
            LookupRule::AssignedHere => {
                choices.binding() == BindingRule::Assigning && found_binder.is_some()
            }
            LookupRule::Copies => {
                choices.procedures() == Procedures::Snapshot && mention.lambda.is_some()
            }
            LookupRule::Isolation => {
                choices.procedures() == Procedures::Isolated && found_binder.is_none()
            }
            LookupRule::Callers => choices.scope() == Scoping::Dynamic && mention.lambda.is_some(),
            LookupRule::Surroundings => {
                choices.scope() == Scoping::Lexical && mention.lambda.is_some()
            }
            LookupRule::Global => is_global && found_binder == last_before(arrival.form),
            LookupRule::WholeModule => {
                let first = outline.definitions(name, 0).1.first().copied();
                choices.top_define() == TopDefine::Hoisted
                    && found_binder == last_before(arrival.form).or(first)
            }
            LookupRule::KeptBuiltIn => {
                choices.built_ins() == BuiltIns::Kept && found == FoundBinding::BuiltIn
            }
            LookupRule::BodyFilledTogether => inner(InnerDefine::Letrec) && found_binder == local,
            LookupRule::EarlierForms(place) => {
                !is_global
                    && place == outline.place_of_form(mention.form)
                    && found_binder == last_before(mention.form)
            }
            LookupRule::WholeBody => {
                (inner(InnerDefine::Hoisted) || inner(InnerDefine::Letrec)) && found_binder == local
            }
            LookupRule::GrownFrame => inner(InnerDefine::Frame) && found_binder == local,
            LookupRule::UngrownFrame => inner(InnerDefine::Frame) && found_binder != local,
            LookupRule::EarlierInBody => {
                mention.position == MentionPosition::Before && found_binder != local
            }
            LookupRule::OwnBinding => own.is_some() && found_binder == own,
            LookupRule::BeforeOwnBinding => own.is_some() && found_binder != own,
            LookupRule::FilledTogether => {
                choices.letrec_assign() == LetrecAssign::Together && found_binder == local
            }
            LookupRule::FilledInOrder => {
                choices.letrec_assign() == LetrecAssign::InOrder && found_binder == local
            }
        }
    }
}

/// Whether the search goes beyond the procedure that the mention stands in.
fn leaves_its_lambda(mention: Mention, found: FoundBinding) -> bool {
    let is_outside = |lambda: Span| found.binder().is_none_or(|it| !lambda.contains(it.span));
    mention.free_in.is_some() || mention.lambda.is_some_and(is_outside)
}
