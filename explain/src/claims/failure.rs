//! The claim of how a run fails, and if a name is unbound, why.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{BuiltIns, Procedures, Scoping};
use evaldiff_runtime::{Failure, Problem, Run};
use evaldiff_syntax::{CompileErrorKind, Expr, Kind, Notation, Span, Symbol};

use super::{
    Binder, BinderKind, CheckResult, Checker, Claim, LetRecRewrite, MentionPosition, NameOutline,
    ensure,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailureClaim {
    pub model: Model,
    pub failure: Failure,
    pub why_unbound: Option<WhyUnbound>,
    /// For a rejected `let rec`.
    pub rewrite: Option<LetRecRewrite>,
}

/// Why a name that the reader can see a meaning for is unbound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyUnbound {
    /// It is a built-in, and the target of a `set!`.
    BuiltInAssigned,
    /// The mention is in the right-hand side of this definition.
    OwnDefinition { definition: Binder, built_in: Option<WhyNotBuiltIn> },
    /// This definition comes after the mention.
    LaterDefinition { definition: Binder, built_in: Option<WhyNotBuiltIn> },
    /// The text binds it here, in a frame that dynamic scope does not search.
    OutOfReach(Binder),
    /// The mention is in a right-hand side of the `let` that has this binding.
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

/// The binding of `name` in the innermost `let` that has `span` in one of its right-hand sides.
fn let_around(outline: &NameOutline<'_>, name: Symbol, span: Span) -> Option<Binder> {
    let bindings = outline.program.nodes().filter_map(|node| {
        let Kind::Let(block) = &node.kind else { return None };
        let is_around = block.bindings.iter().any(|binding| binding.init.span.contains(span));
        let binding = block.bindings.iter().find(|it| is_around && it.name == name)?;
        Some((node.span, binding))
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

    /// The claim for a run that fails while top-level form number `form` runs.
    pub fn at(outline: &NameOutline<'_>, model: Model, failure: Failure, form: usize) -> Self {
        let span = failure.span;
        let why_unbound = match failure.problem {
            Problem::Unbound(name) => WhyUnbound::by_belief(outline, model, name, span)
                .unwrap_or_else(|| WhyUnbound::of(outline, name, span, form)),
            Problem::NotCompiled(CompileErrorKind::NoBinding(name))
                if outline.program.notation == Notation::Ml =>
            {
                WhyUnbound::of(outline, name, span, form)
            }
            _ => None,
        };
        // A model that keeps its built-ins misses one only when that is assigned.
        let why_unbound = why_unbound.filter(|it| {
            model.choices().built_ins() == BuiltIns::Replaced
                || it.built_in() != Some(WhyNotBuiltIn::Replaced)
        });
        let rewrite = match &failure.problem {
            Problem::Rejected(rejection) => LetRecRewrite::of(outline.program, rejection),
            _ => None,
        };
        FailureClaim { model, failure, why_unbound, rewrite }
    }
}

impl WhyUnbound {
    pub fn built_in(self) -> Option<WhyNotBuiltIn> {
        match self {
            Self::OwnDefinition { built_in, .. } | Self::LaterDefinition { built_in, .. } => {
                built_in
            }
            _ => None,
        }
    }

    /// `None` unless the mention is cut off from a binding by the model's belief about procedures.
    fn by_belief(
        outline: &NameOutline<'_>,
        model: Model,
        name: Symbol,
        span: Span,
    ) -> Option<Option<Self>> {
        let (choices, mention) = (model.choices().in_effect(), outline.mention(span, name)?);
        let is_bound = mention.local.is_some() || !outline.definitions(name, 0).1.is_empty();
        let is_plain = mention.is_in_a_procedure() && choices.scope() == Scoping::Lexical;
        match choices.procedures() {
            _ if !is_bound || mention.free_in.is_none() => None,
            Procedures::Isolated => Some(is_plain.then_some(Self::Isolated)),
            Procedures::Snapshot => Some(is_plain.then_some(Self::NotCopied)),
            Procedures::Closures | Procedures::CallOnly => None,
        }
    }

    fn of(outline: &NameOutline<'_>, name: Symbol, span: Span, running: usize) -> Option<Self> {
        let mention = outline.mention(span, name).filter(|_| name.unreserved().is_none())?;
        let is_visible = outline.shows_built_in(name, running);
        let (definition, is_own) = match (mention.local, mention.position) {
            (Some(local), position)
                if local.kind == BinderKind::Inner && position != MentionPosition::After =>
            {
                (local, position == MentionPosition::Within)
            }
            (Some(local), _) => return Some(Self::OutOfReach(local)),
            _ if is_visible => return Some(Self::BuiltInAssigned),
            _ if let [next, ..] = *outline.definitions(name, mention.form).1 => {
                (next, next.form() == Some(mention.form))
            }
            _ if let Some(own) = let_around(outline, name, span) => {
                return Some(Self::NotRecursive(own));
            }
            _ => return later_phrase(outline, name, span).map(Self::LaterPhrase),
        };
        let built_in = definition.form().and(WhyNotBuiltIn::of(outline, name, running));
        Some(if is_own {
            Self::OwnDefinition { definition, built_in }
        } else {
            Self::LaterDefinition { definition, built_in }
        })
    }
}

impl Claim for FailureClaim {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        use WhyUnbound::{
            BuiltInAssigned, Isolated, LaterDefinition, LaterPhrase, NotCopied, NotRecursive,
            OutOfReach, OwnDefinition,
        };
        let (run, outline, span) = (checker.run(self.model), checker.outline, self.failure.span);
        ensure(self, run.failure.as_ref() == Some(&self.failure), "the run fails so")?;
        checker.all(&self.rewrite)?;
        let Some(why_unbound) = self.why_unbound else { return Ok(()) };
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
        let (choices, is_free) = (self.model.choices(), mention.free_in.is_some());
        let holds = match why_unbound {
            BuiltInAssigned => {
                mention.assignment.is_some() && outline.shows_built_in(name, run.form)
            }
            OwnDefinition { definition, built_in } => {
                binding(definition).is_some_and(|binding| binding.init.span.contains(span))
                    && built_in.is_none_or(is_so)
            }
            LaterDefinition { definition, built_in } => {
                let by_text = span.range().start < definition.span.range().start;
                binding(definition).is_some()
                    && definition.form().map_or(by_text, |form| form > mention.form)
                    && built_in.is_none_or(is_so)
            }
            NotRecursive(binder) => {
                mention.local.is_none() && let_around(outline, name, span) == Some(binder)
            }
            LaterPhrase(binder) => {
                mention.local.is_none() && later_phrase(outline, name, span) == Some(binder)
            }
            Isolated => choices.procedures() == Procedures::Isolated && is_free,
            NotCopied => choices.procedures() == Procedures::Snapshot && is_free,
            OutOfReach(binder) => {
                choices.scope() == Scoping::Dynamic && mention.local == Some(binder)
            }
        };
        ensure(self, holds, "that is why the name is unbound")
    }
}
