//! The rule by which a model comes to the binding that it finds.

use evaldiff_oracle::choices::{
    BindingRule, BuiltIns, Choice, Choices, EarlyUse, InnerDefine, LetrecAssign, Procedures,
    Reentry, Scoping, TopDefine,
};
use evaldiff_syntax::{Notation, Span};

use super::outline::Mention;
use super::{
    Behaviour, BinderKind, EnclosingLambda, FoundBinding, MentionPosition, NameOutline, Site,
    SiteKind, VisitNumber,
};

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
    /// Likewise, and those that begin the body are filled when all their right-hand sides have run.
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
    /// Either of those two, in a run in which a continuation has come back.
    FilledAgain(LetrecAssign),
    /// What a right-hand side that returns again does to its variable.
    SecondReturn(Reentry),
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
        has_reentered: bool,
    ) -> Self {
        let Some((name, mention)) = outline.mention_at(site) else { return Self::Direct };
        let choices = choices.in_effect();
        if let Some(rule) = Self::of_belief(choices, site, mention, found) {
            return rule;
        }
        let finds_local = mention.local.is_some() && found.binder() == mention.local;
        let is_about_scope = matches!(focus, Choice::Scope | Choice::Procedures);
        if is_about_scope || choices.scope() == Scoping::Dynamic {
            return match choices.scope() {
                _ if !leaves_its_lambda(mention, found) => Self::Direct,
                Scoping::Dynamic => Self::Callers,
                Scoping::Lexical => Self::Surroundings,
            };
        }
        let owner = outline.owner(mention.form).filter(|owner| owner.name == name);
        let is_eager = choices.early_use() != EarlyUse::Lazy;
        match mention.local.map(|local| local.kind) {
            _ if mention.is_exposed => Self::Direct,
            // Whether that makes a new variable depends on the rest of the body.
            Some(BinderKind::Inner)
                if focus == Choice::Reentry && choices.reentry() == Reentry::Constants =>
            {
                Self::Direct
            }
            Some(BinderKind::Letrec { .. } | BinderKind::Inner)
                if focus == Choice::Reentry && has_reentered && finds_local =>
            {
                Self::SecondReturn(choices.reentry())
            }
            Some(BinderKind::Letrec { has_order: true })
                if focus == Choice::LetrecAssign
                    && is_eager
                    && has_reentered
                    && mention.position == MentionPosition::After =>
            {
                Self::FilledAgain(choices.letrec_assign())
            }
            Some(BinderKind::Letrec { has_order: true })
                if focus == Choice::LetrecAssign && is_eager =>
            {
                match choices.letrec_assign() {
                    LetrecAssign::Together => Self::FilledTogether,
                    LetrecAssign::InOrder => Self::FilledInOrder,
                }
            }
            Some(BinderKind::Inner) => match (choices.inner_define(), mention.position) {
                (InnerDefine::Letrec, MentionPosition::After)
                    if focus == Choice::InnerDefine
                        && mention.is_in_leading_definitions
                        && is_eager =>
                {
                    Self::BodyFilledTogether
                }
                (_, MentionPosition::After) => Self::Direct,
                (InnerDefine::Hoisted | InnerDefine::Letrec, _) => Self::WholeBody,
                (InnerDefine::Frame, _) if finds_local => Self::GrownFrame,
                (InnerDefine::Frame, _) => Self::UngrownFrame,
                (_, MentionPosition::Before) => Self::EarlierInBody,
                (_, MentionPosition::Within) if finds_local => Self::OwnBinding,
                (_, MentionPosition::Within) => Self::BeforeOwnBinding,
            },
            Some(_) => Self::Direct,
            None if found == FoundBinding::BuiltIn && choices.built_ins() == BuiltIns::Kept => {
                Self::KeptBuiltIn
            }
            // ML's phrases are nested `let`s, which no rule on top-level definitions touches.
            None if outline.program.notation == Notation::Ml => Self::Direct,
            None if choices.top_define() == TopDefine::Hoisted => Self::WholeModule,
            None if choices.top_define() == TopDefine::Global => Self::Global,
            None if owner.is_none() => Self::EarlierForms(outline.place_of_form(mention.form)),
            None if found.binder() == owner => Self::OwnBinding,
            None => Self::BeforeOwnBinding,
        }
    }

    /// `None` if no belief bears on the search.
    fn of_belief(
        choices: Choices,
        site: Site,
        mention: Mention,
        found: FoundBinding,
    ) -> Option<Self> {
        let is_set_here = matches!(site.kind, SiteKind::Assignment(_))
            && found != FoundBinding::Nothing
            || found.binder().is_some_and(|it| it.kind == BinderKind::Assignment);
        let leaves = leaves_its_lambda(mention, found);
        Some(match (choices.binding(), choices.procedures()) {
            (BindingRule::Flat, _) => Self::OneEnvironment,
            (BindingRule::Outer, _) => Self::Direct,
            (BindingRule::Assigning, _) if is_set_here => Self::AssignedHere,
            (_, Procedures::Closures | Procedures::CallOnly) => return None,
            _ if !leaves && choices.scope() == Scoping::Lexical => return None,
            _ if !leaves || choices.scope() == Scoping::Dynamic || !mention.is_in_a_procedure() => {
                Self::Direct
            }
            // ML's `lazy` is no procedure, so neither belief reaches it.
            (_, Procedures::Snapshot) if mention.free_in == Some(EnclosingLambda::Delayed) => {
                Self::Direct
            }
            (_, Procedures::Isolated) if found.binder().is_some() => Self::Direct,
            (_, Procedures::Snapshot) => Self::Copies,
            (_, Procedures::Isolated) => Self::Isolation,
        })
    }

    /// Whether a belief is why the model comes there.
    pub fn is_believed(self) -> bool {
        matches!(self, Self::OneEnvironment | Self::AssignedHere | Self::Copies | Self::Isolation)
    }

    /// Whether the model has this rule, and following it through the text leads to `found`.
    pub(super) fn leads_to(
        self,
        found: FoundBinding,
        outline: &NameOutline<'_>,
        behaviour: &Behaviour,
        number: VisitNumber,
        has_reentered: bool,
    ) -> bool {
        let Some((name, mention)) = outline.mention_at(behaviour.site) else {
            return self == Self::Direct;
        };
        let choices = behaviour.model.choices().in_effect();
        let last_before = |form: usize| outline.definitions(name, form).0.last().copied();
        let (found_binder, local) = (found.binder(), mention.local);
        // A continuation can cut a definition short or run it again, and then any earlier one may be the latest.
        let is_latest_before = |form: usize| match has_reentered {
            true => found_binder.is_none_or(|it| outline.definitions(name, form).0.contains(&it)),
            false => found_binder == last_before(form),
        };
        let own = match local {
            Some(_) => local.filter(|_| mention.position == MentionPosition::Within),
            None => outline.owner(mention.form).filter(|owner| owner.name == name),
        };
        let inner = |setting: InnerDefine| {
            choices.inner_define() == setting
                && local.is_some_and(|local| local.kind == BinderKind::Inner)
        };
        let is_global = choices.top_define().has_one_frame();
        let (finds_local, is_in_a_lambda) = (found_binder == local, mention.lambda.is_some());
        match self {
            Self::Direct => true,
            Self::OneEnvironment => choices.binding() == BindingRule::Flat,
            Self::AssignedHere => {
                choices.binding() == BindingRule::Assigning && found_binder.is_some()
            }
            Self::Copies => choices.procedures() == Procedures::Snapshot && is_in_a_lambda,
            Self::Isolation => {
                choices.procedures() == Procedures::Isolated && found_binder.is_none()
            }
            Self::Callers => choices.scope() == Scoping::Dynamic && is_in_a_lambda,
            Self::Surroundings => choices.scope() == Scoping::Lexical && is_in_a_lambda,
            Self::Global => is_global && is_latest_before(number.form),
            Self::FilledAgain(setting) => {
                choices.letrec_assign() == setting && finds_local && has_reentered
            }
            Self::SecondReturn(setting) => {
                choices.reentry() == setting && finds_local && has_reentered
            }
            Self::WholeModule => {
                let first = outline.definitions(name, 0).1.first().copied();
                choices.top_define() == TopDefine::Hoisted
                    && if last_before(number.form).is_some() {
                        is_latest_before(number.form)
                    } else {
                        found_binder == first
                    }
            }
            Self::KeptBuiltIn => {
                choices.built_ins() == BuiltIns::Kept && found == FoundBinding::BuiltIn
            }
            Self::BodyFilledTogether => inner(InnerDefine::Letrec) && finds_local,
            Self::EarlierForms(place) => {
                !is_global
                    && place == outline.place_of_form(mention.form)
                    && is_latest_before(mention.form)
            }
            Self::WholeBody => {
                (inner(InnerDefine::Hoisted) || inner(InnerDefine::Letrec)) && finds_local
            }
            Self::GrownFrame => inner(InnerDefine::Frame) && finds_local,
            Self::UngrownFrame => inner(InnerDefine::Frame) && !finds_local,
            Self::EarlierInBody => mention.position == MentionPosition::Before && !finds_local,
            Self::OwnBinding => own.is_some() && found_binder == own,
            Self::BeforeOwnBinding => own.is_some() && found_binder != own,
            Self::FilledTogether => {
                choices.letrec_assign() == LetrecAssign::Together && finds_local
            }
            Self::FilledInOrder => choices.letrec_assign() == LetrecAssign::InOrder && finds_local,
        }
    }
}

/// Whether the search goes beyond the procedure that the mention stands in.
fn leaves_its_lambda(mention: Mention, found: FoundBinding) -> bool {
    let is_outside = |lambda: Span| found.binder().is_none_or(|it| !lambda.contains(it.span));
    mention.free_in.is_some() || mention.lambda.is_some_and(is_outside)
}
