//! Of the models that give an answer, which a student is likeliest to hold.

use evaldiff_oracle::choices::{Arguments, BindingRule, Choice, ChoiceSet, Choices, Procedures};
use evaldiff_oracle::{Experiments, Model};
use evaldiff_runtime::Limits;
use evaldiff_syntax::Program;

/// How much a student must have misunderstood, to hold one setting. The least comes first.
///
/// A setting that breaks everyday programs is hard to hold for long, whatever it explains.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Departure {
    /// Languages in use differ on it, and it shows only in corners.
    AnotherLanguage,
    /// It is about one kind of step, such as what a call copies.
    Local,
    /// It changes when expressions are evaluated, or what procedures are.
    Wide,
    /// It changes what most names mean.
    Sweeping,
    /// Under it, most recursive programs go wrong.
    Ruinous,
}

impl Departure {
    fn of(choice: Choice, held: Choices) -> Departure {
        match choice {
            Choice::Binding if held.binding() == BindingRule::Flat => Departure::Ruinous,
            Choice::Scope => Departure::Sweeping,
            Choice::Procedures if held.procedures() != Procedures::Snapshot => Departure::Wide,
            Choice::Arguments if held.arguments() == Arguments::Reference => Departure::Local,
            Choice::Arguments | Choice::EarlyUse | Choice::ClosureIdentity => Departure::Wide,
            _ if Choice::OF_STUDENTS.contains(&choice) => Departure::Local,
            _ => Departure::AnotherLanguage,
        }
    }
}

/// The fewest of a model's rules that give its outcome, when they replace the taught model's.
#[derive(Clone, Copy)]
pub struct NeededRules {
    pub choices: ChoiceSet,
    /// The taught model with just these changed.
    pub model: Model,
    /// Whether the held model would give the taught outcome without them, so that nothing else of it matters here.
    pub are_all_that_matters: bool,
}

impl NeededRules {
    pub fn of(program: &Program, taught: Model, held: Model, limits: Limits) -> NeededRules {
        let (mut experiments, [from, to]) =
            (Experiments::new(program, limits), [taught, held].map(Model::choices));
        let outcome = experiments.run(to).outcome.clone();
        let choices =
            experiments.deciding([from, to], &outcome, limits).unwrap_or(from.differences(to));
        let right = experiments.run(from).outcome.clone();
        let are_all_that_matters = experiments.gives(to.taking(choices, from), &right, limits);
        NeededRules {
            choices,
            model: taught.with_choices(from.taking(choices, to)),
            are_all_that_matters,
        }
    }

    /// The number of rules, and the furthest that one departs. Less is more plausible.
    pub fn implausibility(self) -> (usize, Option<Departure>) {
        // Whoever expects a name to be found does not expect a compiler to miss it, so that is no further belief.
        let beliefs = self.choices.iter().filter(|&it| it != Choice::CompileCheck);
        let departures: Vec<Departure> =
            beliefs.map(|it| Departure::of(it, self.model.choices())).collect();
        (departures.len().max(1), departures.into_iter().max())
    }
}
