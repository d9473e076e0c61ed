//! The generator and the shrinker, as a proptest strategy.

use arbitrary::Unstructured;
use evaldiff_runtime::trace::{Event, MachineView, Observer};
use evaldiff_runtime::{End, Limits, Value};
use evaldiff_search::shrink::Shrinker;
use evaldiff_search::{Features, generate};
use evaldiff_syntax::Span;
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::{Feature, Model, Program};

/// The strategy that [`programs`] gives.
#[derive(Clone, Debug)]
pub struct Programs {
    /// What the interpreter has, and those of them that the generator knows.
    pub(crate) declared: Vec<Feature>,
    features: Features,
    ends_under: Option<Model>,
    integers: AllowedIntegerWidth,
}

/// Which integers a run under `ends_under` may compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum AllowedIntegerWidth {
    Any,
    Of32Bits,
}

/// Random programs, which shrink on their syntax trees.
///
/// proptest ends shrinking after four times as many tries as it has cases. For the very smallest
/// program, raise `max_shrink_iters` in its configuration.
pub fn programs() -> Programs {
    let declared = Feature::ALL.iter().copied().filter(|it| it.generated().is_some()).collect();
    Programs {
        declared,
        features: Features::ALL,
        ends_under: None,
        integers: AllowedIntegerWidth::Any,
    }
}

impl Programs {
    /// Leaves out forms and built-ins that your interpreter lacks.
    ///
    /// ```
    /// use evaldiff::Feature;
    ///
    /// let programs = evaldiff::programs().lacking(&[Feature::Set, Feature::LetrecStar]);
    /// ```
    #[must_use]
    pub fn lacking(self, features: &[Feature]) -> Programs {
        let kept: Vec<Feature> =
            self.declared.iter().copied().filter(|it| !features.contains(it)).collect();
        self.only(&kept)
    }

    /// Adds features that your interpreter has. Those that no generated program uses, such as `case` and
    /// strings, are tested only if they are named here.
    ///
    /// ```
    /// use evaldiff::Feature;
    ///
    /// let programs = evaldiff::programs().having(&[Feature::Case, Feature::Strings]);
    /// ```
    #[must_use]
    pub fn having(self, features: &[Feature]) -> Programs {
        let all = [&self.declared, features].concat();
        self.only(&all)
    }

    /// Keeps to just these features, for an interpreter that has few.
    ///
    /// ```
    /// use evaldiff::Feature::{Define, Let, PlusAndMinus};
    ///
    /// let programs = evaldiff::programs().only(&[Define, Let, PlusAndMinus]);
    /// ```
    #[must_use]
    pub fn only(self, features: &[Feature]) -> Programs {
        let generated = features.iter().filter_map(|feature| feature.generated()).collect();
        Programs { declared: features.to_vec(), features: generated, ..self }
    }

    /// Keeps to programs that end under this model, so that a right interpreter never hangs on one.
    pub fn ending_under(self, model: &Model) -> Programs {
        Programs { ends_under: Some(model.clone()), ..self }
    }

    /// Also keeps to programs that need no integers beyond those of `i32`.
    pub(crate) fn fair_under(self, model: &Model) -> Programs {
        Programs { integers: AllowedIntegerWidth::Of32Bits, ..self.ending_under(model) }
    }

    fn options(&self) -> generate::Options {
        generate::Options { features: self.features, ..generate::Options::default() }
    }

    pub(crate) fn of_bytes(&self, bytes: &[u8]) -> Program {
        Program::generated(generate::from_bytes(&mut Unstructured::new(bytes), self.options()))
    }

    pub(crate) fn allows(&self, program: &evaldiff_syntax::Program) -> bool {
        self.features.covers(Features::used_by(program))
            && self.ends_under.as_ref().is_none_or(|model| self.ends(program, model))
    }

    pub(crate) fn ends(&self, program: &evaldiff_syntax::Program, model: &Model) -> bool {
        let mut needed = AllowedIntegerWidth::Of32Bits;
        let observer: Option<&mut dyn Observer> = match self.integers {
            AllowedIntegerWidth::Any => None,
            AllowedIntegerWidth::Of32Bits => Some(&mut needed),
        };
        let end = model.0.run(program, Limits::HUNT, observer).outcome.end;
        !matches!(end, End::Limit | End::Loops) && needed == AllowedIntegerWidth::Of32Bits
    }
}

/// Widens to what the run needs.
impl Observer for AllowedIntegerWidth {
    fn observe(&mut self, _: Span, event: Event<'_>, _: &dyn MachineView) {
        match event {
            Event::Builtin(_, _, Value::Int(integer)) if i32::try_from(integer).is_ok() => {}
            Event::Builtin(_, _, Value::Int(_) | Value::Exact(_)) => {
                *self = AllowedIntegerWidth::Any
            }
            _ => {}
        }
    }
}

impl Strategy for Programs {
    type Tree = Box<dyn ValueTree<Value = Program>>;
    type Value = Program;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        loop {
            let program = generate::from_seed(runner.rng().next_u64(), 0, self.options());
            if self.allows(&program) {
                let (strategy, shrinker) = (self.clone(), Shrinker::new(program));
                return Ok(Box::new(ShrinkTree { strategy, shrinker, candidate: None }));
            }
            runner.reject_local("the program uses a missing feature, or does not end")?;
        }
    }
}

struct ShrinkTree {
    strategy: Programs,
    shrinker: Shrinker,
    /// The program on trial. Without one, the value is the smallest that is known to fail.
    candidate: Option<evaldiff_syntax::Program>,
}

impl ShrinkTree {
    fn propose(&mut self) -> bool {
        self.candidate = std::iter::from_fn(|| self.shrinker.propose())
            .find(|candidate| self.strategy.allows(candidate));
        self.candidate.is_some()
    }
}

impl ValueTree for ShrinkTree {
    type Value = Program;

    fn current(&self) -> Program {
        Program::generated(self.candidate.as_ref().unwrap_or(self.shrinker.best()).clone())
    }

    /// The current program failed the test too.
    fn simplify(&mut self) -> bool {
        if let Some(failed) = self.candidate.take() {
            self.shrinker.accept(failed);
        }
        self.propose()
    }

    /// It passed, so another is tried.
    fn complicate(&mut self) -> bool {
        self.candidate.is_some() && self.propose()
    }
}
