//! The claim of how a run fails, and if a name is unbound, why.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{BuiltIns, Procedures, Scoping};
use evaldiff_runtime::{Failure, Problem, Run};
use evaldiff_syntax::{CompileErrorKind, Expr, Kind, Notation, Span, Symbol};

use super::check::{Checker, Claim, FalseClaim, ensure};
use super::outline::{Binder, BinderKind, MentionPosition, NameOutline};
use super::remedy::LetRecRewrite;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailureClaim {
    pub model: Model,
    pub failure: Failure,
    pub missing: Option<WhyUnbound>,
    /// For a rejected `let rec`.
    pub remedy: Option<LetRecRewrite>,
}

/// Why a name that the reader can see a meaning for is unbound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyUnbound {
    /// It is a built-in, and the target of a `set!`.
    BuiltInAssigned,
    /// The mention is in the right side of this definition.
    OwnDefinition { definition: Binder, built_in: Option<WhyNotBuiltIn> },
    /// This definition comes after the mention.
    LaterDefinition { definition: Binder, built_in: Option<WhyNotBuiltIn> },
    /// The text binds it here, in a frame that dynamic scope does not search.
    OutOfReach(Binder),
    /// The mention is in a right side of the `let` that has this binding.
    NotRecursive(Binder),
    /// A later top-level phrase of ML has this binding.
    LaterPhrase(Binder),
    /// It is bound outside the procedure, which sees nothing there.
    Isolated,
    /// It had no binding when the procedure copied its variables.
    NotCopied,
}

/// Why the built-in of the same name does not serve instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyNotBuiltIn {
    /// A top-level definition of the name has run.
    Replaced,
    /// It only stands in for a definition that the program does not have.
    Withheld,
}

impl WhyNotBuiltIn {
    fn of(outline: &NameOutline<'_>, name: Symbol, running: usize) -> Option<WhyNotBuiltIn> {
        let is_gone = outline.names_a_built_in(name) && !outline.shows_built_in(name, running);
        let has_run = !outline.definitions(name, running).0.is_empty();
        is_gone.then_some(if has_run { WhyNotBuiltIn::Replaced } else { WhyNotBuiltIn::Withheld })
    }
}

/// The binding of `name` in the innermost `let` that has `span` in one of its right sides.
fn let_around(outline: &NameOutline<'_>, name: Symbol, span: Span) -> Option<Binder> {
    let bindings = outline.program.nodes().filter_map(|node| {
        let Kind::Let(block) = &node.kind else { return None };
        let is_around = block.bindings.iter().any(|binding| binding.init.span.contains(span));
        block
            .bindings
            .iter()
            .find(|binding| is_around && binding.name == name)
            .map(|it| (node.span, it))
    });
    let (_, binding) = bindings.min_by_key(|(whole, _)| whole.range().len())?;
    Some(Binder { name, span: binding.span, kind: BinderKind::Let })
}

fn later_phrase(outline: &NameOutline<'_>, name: Symbol, span: Span) -> Option<Binder> {
    let later = outline.program.phrases().filter(|phrase| phrase.span.start() > span.start());
    let mut bindings = later.flat_map(|phrase| match &phrase.kind {
        Kind::Let(block) | Kind::Letrec(_, block)
            if phrase.only_body().and_then(Expr::as_phrases).is_some() =>
        {
            &block.bindings[..]
        }
        _ => &[],
    });
    let binding = bindings.find(|binding| binding.name == name)?;
    Some(Binder { name, span: binding.span, kind: BinderKind::Let })
}

impl FailureClaim {
    pub fn of(outline: &NameOutline<'_>, model: Model, run: &Run) -> Option<FailureClaim> {
        Some(FailureClaim::at(outline, model, run.failure.clone()?, run.form))
    }

    /// The ending of a run that fails while top-level form number `form` runs.
    pub fn at(
        outline: &NameOutline<'_>,
        model: Model,
        failure: Failure,
        form: usize,
    ) -> FailureClaim {
        let missing = match failure.problem {
            Problem::Unbound(name) => WhyUnbound::by_belief(outline, model, name, failure.span)
                .unwrap_or_else(|| WhyUnbound::of(outline, name, failure.span, form)),
            Problem::NotCompiled(CompileErrorKind::NoBinding(name))
                if outline.program.notation == Notation::Ml =>
            {
                WhyUnbound::of(outline, name, failure.span, form)
            }
            _ => None,
        };
        // A model that keeps its built-ins misses one only when that is assigned.
        let missing = missing.filter(|it| {
            model.choices().built_ins() == BuiltIns::Replaced
                || !matches!(
                    it,
                    WhyUnbound::OwnDefinition { built_in: Some(WhyNotBuiltIn::Replaced), .. }
                        | WhyUnbound::LaterDefinition {
                            built_in: Some(WhyNotBuiltIn::Replaced),
                            ..
                        }
                )
        });
        let remedy = match &failure.problem {
            Problem::Rejected(rejection) => LetRecRewrite::of(outline.program, rejection),
            _ => None,
        };
        FailureClaim { model, failure, missing, remedy }
    }
}

impl WhyUnbound {
    /// `None` unless the mention is cut off from a binding by the model's belief about procedures.
    fn by_belief(
        outline: &NameOutline<'_>,
        model: Model,
        name: Symbol,
        span: Span,
    ) -> Option<Option<WhyUnbound>> {
        let (choices, mention) = (model.choices().in_effect(), outline.mention(span, name)?);
        let is_bound = mention.local.is_some() || !outline.definitions(name, 0).1.is_empty();
        let is_plain = mention.is_in_a_procedure() && choices.scope() == Scoping::Lexical;
        match choices.procedures() {
            _ if !is_bound || mention.free_in.is_none() => None,
            Procedures::Isolated => Some(is_plain.then_some(WhyUnbound::Isolated)),
            Procedures::Snapshot => Some(is_plain.then_some(WhyUnbound::NotCopied)),
            Procedures::Closures | Procedures::CallOnly => None,
        }
    }

    fn of(
        outline: &NameOutline<'_>,
        name: Symbol,
        span: Span,
        running: usize,
    ) -> Option<WhyUnbound> {
        let mention = outline.mention(span, name).filter(|_| name.unreserved().is_none())?;
        let is_visible = outline.shows_built_in(name, running);
        let (definition, position) = match mention.local {
            Some(local)
                if local.kind != BinderKind::Inner
                    || mention.position == MentionPosition::After =>
            {
                return Some(WhyUnbound::OutOfReach(local));
            }
            Some(local) => (local, mention.position),
            None if is_visible => return Some(WhyUnbound::BuiltInAssigned),
            None => {
                let Some(&next) = outline.definitions(name, mention.form).1.first() else {
                    let own = let_around(outline, name, span).map(WhyUnbound::NotRecursive);
                    return own.or_else(|| {
                        later_phrase(outline, name, span).map(WhyUnbound::LaterPhrase)
                    });
                };
                let is_own = next.form() == Some(mention.form);
                (next, if is_own { MentionPosition::Within } else { MentionPosition::Before })
            }
        };
        let built_in = definition.form().and(WhyNotBuiltIn::of(outline, name, running));
        Some(match position {
            MentionPosition::Within => WhyUnbound::OwnDefinition { definition, built_in },
            _ => WhyUnbound::LaterDefinition { definition, built_in },
        })
    }
}

impl Claim for FailureClaim {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        let (run, outline, span) = (checker.run(self.model), checker.outline, self.failure.span);
        ensure(self, run.failure.as_ref() == Some(&self.failure), "the run fails so")?;
        checker.all(&self.remedy)?;
        let Some(missing) = self.missing else { return Ok(()) };
        let mention = match self.failure.problem {
            Problem::Unbound(name) | Problem::NotCompiled(CompileErrorKind::NoBinding(name)) => {
                outline.mention(span, name).map(|mention| (name, mention))
            }
            _ => None,
        };
        let Some((name, mention)) = mention else {
            return ensure(self, false, "a name is unbound");
        };
        let binding = |binder: Binder| outline.binding(binder).filter(|it| it.name == name);
        let is_so =
            |claimed: WhyNotBuiltIn| WhyNotBuiltIn::of(outline, name, run.form) == Some(claimed);
        let holds = match missing {
            WhyUnbound::BuiltInAssigned => {
                mention.assignment.is_some() && outline.shows_built_in(name, run.form)
            }
            WhyUnbound::OwnDefinition { definition, built_in } => {
                binding(definition).is_some_and(|binding| binding.init.span.contains(span))
                    && built_in.is_none_or(is_so)
            }
            WhyUnbound::LaterDefinition { definition, built_in } => {
                let by_text = span.range().start < definition.span.range().start;
                binding(definition).is_some()
                    && definition.form().map_or(by_text, |form| form > mention.form)
                    && built_in.is_none_or(is_so)
            }
            WhyUnbound::NotRecursive(binder) => {
                mention.local.is_none() && let_around(outline, name, span) == Some(binder)
            }
            WhyUnbound::LaterPhrase(binder) => {
                mention.local.is_none() && later_phrase(outline, name, span) == Some(binder)
            }
            WhyUnbound::Isolated => {
                self.model.choices().procedures() == Procedures::Isolated
                    && mention.free_in.is_some()
            }
            WhyUnbound::NotCopied => {
                self.model.choices().procedures() == Procedures::Snapshot
                    && mention.free_in.is_some()
            }
            WhyUnbound::OutOfReach(binder) => {
                self.model.choices().scope() == Scoping::Dynamic && mention.local == Some(binder)
            }
        };
        ensure(self, holds, "that is why the name is unbound")
    }
}
