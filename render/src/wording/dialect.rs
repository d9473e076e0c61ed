//! The notes of the kind `dialect`.

use evaldiff_oracle::Model;
use evaldiff_syntax::{Caveat, Objection};

use super::Passage;
use crate::Prose;

const DIALECT: &str = "dialect";

pub(super) fn note(caveat: &Caveat, models: &[Model]) -> Passage {
    let (opening, place) = match caveat {
        Caveat::Unknown { dialect, place } => {
            let opening = Prose::new("evaldiff does not know the dialect ")
                .code(dialect)
                .say(", and reads it as `racket`. Its own system may give other results.");
            (opening, *place)
        }
        Caveat::Partial { dialect, lacks, place } => {
            let rest = format!(" only in part: it reads it as `racket`, without {lacks}.");
            (Prose::new("evaldiff follows the dialect ").code(dialect).say(&rest), *place)
        }
        Caveat::NeedsModel { dialect, model, gap, place } => {
            let advice = if models.iter().any(|it| it.to_string() == *model) {
                String::new()
            } else {
                format!(" Run it with `--models {model}`.")
            };
            let rest = format!(
                " has the rule of the model `{model}`, and a dialect changes no model's rules.{advice} Even there, {gap}."
            );
            (Prose::new("The dialect ").code(dialect).say(&rest), *place)
        }
        Caveat::Mixed { dialect, main, place } => {
            let opening = Prose::new("A required file is in ").code(dialect).say(&format!(
                ", but has the built-ins of `{main}`, as all of the program has. Some differ."
            ));
            (opening, *place)
        }
        Caveat::Refused { dialect, objection, place } => {
            let opening = Prose::new("Racket would run none of this program: ")
                .then(reason(*objection, dialect))
                .say(". The models run it all the same.");
            (opening, Some(*place))
        }
        Caveat::CheckRefused { dialect, objection, place } => {
            let opening = Prose::new("Racket would not run one of the checks as it is written: ")
                .then(reason(*objection, dialect))
                .say(". The models run it all the same.");
            (opening, Some(*place))
        }
    };
    Passage { label: DIALECT, opening, sides: Vec::new(), closing: Prose::default(), place }
}

fn reason(objection: Objection, dialect: &str) -> Prose {
    let name = |name| Prose::default().code(name);
    match objection {
        Objection::NoBinding(it) => name(it).say(&format!(" has no binding in `{dialect}`")),
        Objection::DefinedTwice(it) => name(it).say(" is defined twice in one module"),
        Objection::Redefined(it) => {
            name(it).say(&format!(" belongs to `{dialect}`, which lets no program define it again"))
        }
        Objection::OneArmedIf => {
            Prose::new(&format!("in `{dialect}`, an `if` must have both of its arms"))
        }
        Objection::NoParameters => {
            Prose::new(&format!("in `{dialect}`, a function must have a parameter"))
        }
        Objection::NotCalled(it) => name(it)
            .say(&format!(" is a function, and in `{dialect}` a function can only be called")),
        Objection::OperatorIsNoName => {
            Prose::new(&format!("in `{dialect}`, a call must begin with a function's name"))
        }
        Objection::ParameterCalled(it) => name(it)
            .say(&format!(" is a parameter, and in `{dialect}` a parameter cannot be called")),
        Objection::MissingVariant(it) => {
            Prose::new("this `cases` has no `else`, and no clause for ").code(it)
        }
        Objection::LongBody => {
            Prose::new(&format!("in `{dialect}`, a body is one expression, and this is a second"))
        }
    }
}
