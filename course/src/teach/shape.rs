//! What a program shows a class, apart from its names, its numbers and its arithmetic.

use std::collections::BTreeSet;

use evaldiff_oracle::{Cause, ModelComparison};
use evaldiff_runtime::End;
use evaldiff_syntax::{Binding, Expr, Form, Kind, Program};

/// Which kinds of definition use which, and how each model's run ends.
///
/// It is coarse on purpose. One more parameter, helper, sum or `if` makes a different
/// program and the same lesson. So does using a number where the example uses a procedure.
pub struct Shape {
    facts: BTreeSet<Fact>,
    causes: Vec<Cause>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fact {
    /// One right-hand side mentions a name, which may be the one that it defines.
    Uses { user: Role, used: Binder, is_itself: bool },
    /// `set!` changes a name that has this binder, or else a parameter.
    Assigns(Option<Binder>),
    /// The model at this position ends its run in this way.
    Ends(usize, End),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Role {
    binder: Binder,
    is_procedure: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binder {
    /// A top-level definition or a `let`. Either only puts a name around the code that matters.
    Outer,
    InnerDefinition,
    Letrec,
}

impl Shape {
    pub fn of(program: &Program, comparison: &ModelComparison) -> Shape {
        let ends = comparison.runs.iter().map(|run| run.outcome.end);
        let mut facts: BTreeSet<Fact> =
            ends.enumerate().map(|(model, end)| Fact::Ends(model, end)).collect();
        let bindings = bindings_with_roles(program);
        // The models disagree on which binding a name means, so each one of that name counts.
        let named = |name| bindings.iter().filter(move |(it, _)| it.name == name);
        for &(binding, user) in &bindings {
            for &(other, used) in binding.init.free_names().into_iter().flat_map(named) {
                let is_itself = std::ptr::eq(binding, other);
                facts.insert(Fact::Uses { user, used: used.binder, is_itself });
            }
        }
        for node in program.nodes() {
            if let Kind::Set(target) = &node.kind {
                facts.insert(Fact::Assigns(named(target.name).next().map(|(_, role)| role.binder)));
            }
        }
        let mut causes = comparison.causes();
        // A divergence on top-level definitions gets only one cause, even if the program has this one too.
        causes.extend(uses_a_later_definition(program).then_some(Cause::ForwardDefinition));
        Shape { facts, causes }
    }

    /// Whether it is worth showing after `example`: it has something new, and needs no further lesson.
    pub fn can_follow(&self, example: &Shape) -> bool {
        !self.facts.is_subset(&example.facts)
            && self.causes.iter().all(|cause| example.causes.contains(cause))
    }
}

/// Whether a top-level definition mentions a name that is first defined after it.
fn uses_a_later_definition(program: &Program) -> bool {
    let first_definition = |name| program.definitions().position(|it| it.name == name);
    program.definitions().enumerate().any(|(position, user)| {
        user.init.free_names().into_iter().any(|name| first_definition(name) > Some(position))
    })
}

fn bindings_with_roles(program: &Program) -> Vec<(&Binding, Role)> {
    fn bound_by(node: &Expr) -> impl Iterator<Item = (&Binding, Binder)> {
        let (bindings, binder) = match &node.kind {
            Kind::Let(block) => (&block.bindings[..], Binder::Outer),
            Kind::Letrec(_, block) => (&block.bindings[..], Binder::Letrec),
            _ => (&[][..], Binder::Outer),
        };
        let inner = node.body().iter().filter_map(Form::definition);
        let inner = inner.map(|it| (it, Binder::InnerDefinition));
        bindings.iter().map(move |it| (it, binder)).chain(inner)
    }
    let top_level = program.definitions().map(|it| (it, Binder::Outer));
    let all = top_level.chain(program.nodes().flat_map(bound_by));
    all.map(|(it, binder)| (it, Role { binder, is_procedure: it.is_lambda() })).collect()
}
