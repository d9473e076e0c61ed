//! The generator and the shrinker, as a proptest strategy.

use evaldiff_models::{End, Limits};
use evaldiff_oracle::shrink::Shrinker;
use evaldiff_oracle::{Feature, Features, generate};
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::{Error, Model, Program};

/// The strategy that [`programs`] gives.
#[derive(Clone, Debug)]
pub struct Programs {
    features: Features,
    ends_under: Option<Model>,
}

/// Random programs, which shrink on their syntax trees.
///
/// proptest ends shrinking after four times as many tries as it has cases. For the very smallest
/// program, raise `max_shrink_iters` in its configuration.
pub fn programs() -> Programs {
    Programs { features: Features::ALL, ends_under: None }
}

impl Programs {
    /// Leaves out forms and built-ins that your interpreter lacks, named as `evaldiff check` lists them.
    ///
    /// ```
    /// let programs = evaldiff::programs().without(&["set!", "letrec*", "define-shorthand"])?;
    /// # Ok::<(), evaldiff::Error>(())
    /// ```
    pub fn without(mut self, names: &[&str]) -> Result<Programs, Error> {
        for name in names {
            let known =
                || Feature::ALL.iter().map(|feature| feature.name()).collect::<Vec<_>>().join(", ");
            let feature = Feature::named(name).ok_or_else(|| {
                Error(format!("`{name}` is not a feature. There are: {}.", known()))
            })?;
            self.features = self.features.without(Features::of(&[feature]));
        }
        Ok(self)
    }

    /// Keeps to programs that end under this model, so that a right interpreter never hangs on one.
    pub fn ending_under(self, model: &Model) -> Programs {
        Programs { ends_under: Some(model.clone()), ..self }
    }

    fn allows(&self, program: &evaldiff_syntax::Program) -> bool {
        let ends = |model: &Model| {
            !matches!(model.0.run(program, Limits::HUNT, None).outcome.end, End::Limit | End::Loops)
        };
        self.features.covers(Features::used_by(program))
            && self.ends_under.as_ref().is_none_or(ends)
    }
}

impl Strategy for Programs {
    type Tree = Box<dyn ValueTree<Value = Program>>;
    type Value = Program;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let options = generate::Options { features: self.features, ..generate::Options::default() };
        loop {
            let program = generate::from_seed(runner.rng().next_u64(), 0, options);
            if self.allows(&program) {
                return Ok(Box::new(Tree {
                    strategy: self.clone(),
                    shrinker: Shrinker::new(program),
                    candidate: None,
                }));
            }
            runner.reject_local("the program uses a missing feature, or does not end")?;
        }
    }
}

struct Tree {
    strategy: Programs,
    shrinker: Shrinker,
    /// The program on trial. Without one, the value is the smallest that is known to fail.
    candidate: Option<evaldiff_syntax::Program>,
}

impl Tree {
    fn propose(&mut self) -> bool {
        self.candidate = std::iter::from_fn(|| self.shrinker.propose())
            .find(|candidate| self.strategy.allows(candidate));
        self.candidate.is_some()
    }
}

impl ValueTree for Tree {
    type Value = Program;

    fn current(&self) -> Program {
        Program::generated(self.candidate.as_ref().unwrap_or(self.shrinker.best()).clone())
    }

    /// The current program failed the test too.
    fn simplify(&mut self) -> bool {
        self.candidate.take().into_iter().for_each(|failed| self.shrinker.accept(failed));
        self.propose()
    }

    /// It passed, so another is tried.
    fn complicate(&mut self) -> bool {
        self.candidate.is_some() && self.propose()
    }
}
