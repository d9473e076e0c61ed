//! The models' rules in words. A rule that a model can never reach gives way to what the model really does.

use evaldiff_explain::claims::OtherDifference;
use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Choice, Choices, LetrecCheck, Obstacle};
use evaldiff_prose::{Prose, agreeing, grouped, listed, prose};
use evaldiff_syntax::Notation;
use itertools::Itertools;

use crate::document::Block;

/// Each rule for this choice once, with the models that have it.
pub(super) fn table(choice: Choice, models: &[Model], notation: Notation) -> Block {
    let rules = grouped(models.iter().map(|model| (rule(model.choices(), choice), model)));
    let entries = rules.into_iter().map(|(rule, models)| {
        [Prose::text(models.iter().join(", ")), notation.word(rule).capitalized().then(".")]
    });
    Block::table(&["model", "rule"], entries)
}

fn rule(choices: Choices, choice: Choice) -> Prose {
    let Some(obstacle) = choices.obstacle_to(choice) else {
        return choices.in_effect().meaning(choice);
    };
    Prose::new(match obstacle {
        Obstacle::OnlyLambdas => {
            "the question never arises: `$letrec` accepts only $lambdas, and any other right-hand side stops the run"
        }
        Obstacle::Blocks if choices.letrec_check() == LetrecCheck::Modes => {
            "a `$letrec` that might need the value of a name before it is filled is rejected before it runs"
        }
        Obstacle::Blocks => "until it is filled, a name holds an empty block or a placeholder",
        Obstacle::Laziness => "each right-hand side is evaluated only when its name is first read",
        Obstacle::NoMutation => "the question never arises: any `set!` stops the run",
    })
}

/// Why some models do not have the outcome that their rule for this lesson suggests.
pub(super) fn other_differences(differences: &[OtherDifference], notation: Notation) -> Vec<Block> {
    // The table has already said what a model does if it never reaches the lesson's rule.
    let reached =
        differences.iter().filter(|it| it.model.choices().obstacle_to(it.choice).is_none());
    let keyed = reached.map(|it| {
        let (choices, deciding) =
            (it.model.choices(), it.causes.iter().map(|cause| cause.choice()));
        let deciding = deciding.unique().filter(|&choice| choices.obstacle_to(choice).is_none());
        ((it.like, deciding.map(|choice| rule(choices, choice)).collect_vec()), it.model)
    });
    let said = |((like, rules), models): ((Model, Vec<Prose>), Vec<Model>)| {
        let (names, has) = (Prose::strong(listed(&models)), agreeing(models.len(), "has", "have"));
        let reason = match rules.len() {
            0 => prose!("other rules"),
            1 => prose!("another rule: {}", rules[0]),
            _ => prose!("other rules: {}", Prose::join(rules, "; and ")),
        };
        Block::say(notation.word(prose!(
            "{names} {has} the same rule here as {like}, but a different outcome, because of {reason}."
        )))
    };
    grouped(keyed).into_iter().map(said).collect()
}
