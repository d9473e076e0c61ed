//! The claim of how a run fails, and if a name is unbound, why.

use evaldiff_models::{Failure, Problem, Run};
use evaldiff_syntax::{Span, Symbol};

use super::check::{Checker, Claim, Falsehood, ensure};
use super::outline::{Binder, BinderKind, Outline, Position};
use crate::Model;
use crate::choices::Scoping;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ending {
    pub model: Model,
    pub failure: Failure,
    pub missing: Option<Missing>,
}

/// Why a name that the reader can see a meaning for is unbound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    /// It is a built-in, and the target of a `set!`.
    BuiltInAssigned,
    /// The mention is in the right side of this definition.
    OwnDefinition { definition: Binder, replaces_built_in: bool },
    /// This definition comes after the mention.
    LaterDefinition { definition: Binder, replaces_built_in: bool },
    /// The text binds it here, in a frame that dynamic scope does not search.
    OutOfReach(Binder),
}

impl Ending {
    pub fn of(outline: &Outline<'_>, model: Model, run: &Run) -> Option<Ending> {
        Some(Ending::at(outline, model, run.failure.clone()?, run.form))
    }

    /// The ending of a run that fails while top-level form number `form` runs.
    pub fn at(outline: &Outline<'_>, model: Model, failure: Failure, form: usize) -> Ending {
        let missing = match failure.problem {
            Problem::Unbound(name) => Missing::of(outline, name, failure.span, form),
            _ => None,
        };
        Ending { model, failure, missing }
    }
}

impl Missing {
    fn of(outline: &Outline<'_>, name: Symbol, span: Span, running: usize) -> Option<Missing> {
        let mention = outline.mention(span, name).filter(|_| name.unreserved().is_none())?;
        let is_visible = outline.shows_built_in(name, running);
        let (definition, position) = match mention.local {
            Some(local)
                if local.kind != BinderKind::Inner || mention.position == Position::After =>
            {
                return Some(Missing::OutOfReach(local));
            }
            Some(local) => (local, mention.position),
            None if is_visible => return Some(Missing::BuiltInAssigned),
            None => {
                let next = *outline.definitions(name, mention.form).1.first()?;
                let is_own = next.form() == Some(mention.form);
                (next, if is_own { Position::Within } else { Position::Before })
            }
        };
        let replaces_built_in = definition.form().is_some() && outline.names_a_built_in(name);
        Some(match position {
            Position::Within => Missing::OwnDefinition { definition, replaces_built_in },
            _ => Missing::LaterDefinition { definition, replaces_built_in },
        })
    }
}

impl Claim for Ending {
    fn check(&self, checker: &Checker<'_>) -> Result<(), Falsehood> {
        let (run, outline, span) = (checker.run(self.model), checker.outline, self.failure.span);
        ensure(self, run.failure.as_ref() == Some(&self.failure), "the run fails so")?;
        let Some(missing) = self.missing else { return Ok(()) };
        let mention = match self.failure.problem {
            Problem::Unbound(name) => outline.mention(span, name).map(|mention| (name, mention)),
            _ => None,
        };
        let Some((name, mention)) = mention else {
            return ensure(self, false, "a name is unbound");
        };
        let binding = |binder: Binder| outline.binding(binder).filter(|it| it.name == name);
        let is_gone = outline.names_a_built_in(name) && !outline.shows_built_in(name, run.form);
        let holds = match missing {
            Missing::BuiltInAssigned => {
                mention.assignment.is_some() && outline.shows_built_in(name, run.form)
            }
            Missing::OwnDefinition { definition, replaces_built_in } => {
                binding(definition).is_some_and(|binding| binding.init.span.contains(span))
                    && (is_gone || !replaces_built_in)
            }
            Missing::LaterDefinition { definition, replaces_built_in } => {
                let by_text = span.range().start < definition.span.range().start;
                binding(definition).is_some()
                    && definition.form().map_or(by_text, |form| form > mention.form)
                    && (is_gone || !replaces_built_in)
            }
            Missing::OutOfReach(binder) => {
                self.model.choices().scope() == Scoping::Dynamic && mention.local == Some(binder)
            }
        };
        ensure(self, holds, "that is why the name is unbound")
    }
}
