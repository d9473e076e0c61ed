//! What the notes say in general. A cause has a question, and only a model's settings answer it,
//! so that the page is true of whichever models are on it.

use evaldiff_oracle::choices::{
    Choice, Choices, ClosureIdentity, CompileCheck, EarlyUse, InnerDefine, LetrecAssign,
    LetrecCheck, LetrecInits, Mutation, Scoping, TopDefine,
};
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, grouped, prose};
use evaldiff_syntax::Notation;

use super::rules;
use crate::document::Block;

pub(super) const NOT_FINISHING: &str = "A run that is cut off might have finished later, so it never counts as a difference. What we can \
     show is which models do finish, and which rule would let the others finish too.";

const NOTHING_TO_ASSIGN: &str = "a call replaces a parameter by its value everywhere, even in a `set!`, so no variable is left to change.";

/// The question, the rules unless an earlier lesson has stated them, and what follows from them.
pub(super) fn lesson(
    cause: Cause,
    models: &[Model],
    stated_under: Option<Cause>,
    notation: Notation,
) -> Vec<Block> {
    let (choice, text) = (cause.choice(), cause.lesson());
    let in_ml = text.question_in_ml.filter(|_| notation == Notation::Ml);
    let question = notation.word(in_ml.unwrap_or(text.question));
    let mut blocks = match stated_under.map(|earlier| title(earlier, notation)) {
        Some(title) => {
            vec![Block::say(prose!(
                "{question} The answer follows from the rules in the lesson “{title}”."
            ))]
        }
        None => vec![Block::say(question), rules::table(choice, models, notation)],
    };
    let consequence_in = |model: &Model| match cause {
        Cause::Mutation if model.substitutes() && notation == Notation::Scheme => {
            Some(NOTHING_TO_ASSIGN)
        }
        _ => consequence(cause, model.choices()),
    };
    let said = models.iter().filter_map(|model| Some((consequence_in(model)?, model.to_string())));
    let item = |names: &str, text: Prose| prose!("{} {text}", Prose::strong(format!("{names}:")));
    let mut items = Vec::new();
    for (text, names) in grouped(said) {
        items.push(item(&names.join(", "), notation.word(text)));
    }
    if notation == Notation::Scheme {
        items.push(item("Standard Scheme", text.in_r7rs.into()));
    }
    if notation == Notation::Ml || models.contains(&Model::ocaml()) {
        items.extend(text.in_ocaml.map(|it| item("Real OCaml", it.into())));
    }
    if cause == Cause::RejectedRecursion {
        blocks.extend(modes());
    }
    blocks.push(Block::List(items));
    blocks
}

/// OCaml's rule, which the table of rules only names.
fn modes() -> [Block; 3] {
    let if_sized = "allowed if the size is known";
    let rows = [
        ["delayed", "it is inside a function or a `lazy`", "`fun n -> x`", if_sized],
        ["guarded", "it is stored in new data, or dropped", "`1 :: x`", if_sized],
        ["returned", "it is the value of the right-hand side", "`x`", "rejected"],
        [
            "needed",
            "it is called, is an argument, or is tested or taken apart",
            "`x + 1`, `f x`",
            "rejected",
        ],
    ];
    [
        Block::say(
            "OCaml's rule looks at each use of a recursive name `x` in a right-hand side, and sorts it into one of four modes:",
        ),
        Block::table(&["mode", "when", "in ML", "verdict"], rows.map(|row| row.map(Prose::new))),
        Block::say(
            "The checker cannot see what a function does with its argument, so every use inside an argument counts as needed, \
             even in a `fun`. The size is that of the right-hand side's value in memory. It is known if the right-hand side is a \
             function, a constructor, a tuple, a record, `ref`, `lazy` or a constant, perhaps after `let` or `;`. It is not known \
             for an `if`, a `match` or a call.",
        ),
    ]
}

pub fn title(cause: Cause, notation: Notation) -> String {
    notation.word(cause.lesson().title).to_string()
}

/// What a model's rules come to for this cause, where its one rule for the choice does not say.
pub fn consequence(cause: Cause, choices: Choices) -> Option<&'static str> {
    if choices.obstacle_to(cause.choice()).is_some() {
        return None;
    }
    let choices = choices.in_effect();
    let is_global = choices.top_define().has_one_frame();
    let is_about_scope = match cause.choice() {
        Choice::TopDefine => !is_global && cause != Cause::TopLevelBinding,
        choice => choice == Choice::InnerDefine,
    };
    Some(match cause {
        _ if is_about_scope && choices.scope() == Scoping::Dynamic => {
            "its scope is dynamic, so a $procedure sees whatever its caller sees."
        }
        Cause::Redefinition
            if matches!(
                choices.compile_check(),
                CompileCheck::R5rs | CompileCheck::Racket | CompileCheck::JavaScript
            ) =>
        {
            "a file that defines a name twice is rejected before it runs."
        }
        Cause::Redefinition if is_global => {
            "the second definition replaces the first for all code."
        }
        Cause::Redefinition => {
            "the $procedure keeps the first definition, and only later code sees the second."
        }
        Cause::ForwardDefinition if is_global => {
            "the $procedure finds any definition that has run by the time it is needed."
        }
        Cause::ForwardDefinition => "the $procedure never finds a definition that comes after it.",
        Cause::MutualRecursion if is_global => "each finds the other, once both are defined.",
        Cause::MutualRecursion => {
            "the second can find the first, but the first cannot find the second."
        }
        Cause::SelfReference => match choices.top_define() {
            TopDefine::Global => {
                "`x` means the older `x` while `e` is evaluated, and the new one afterwards. So a $procedure in `e` that is called later sees the new one."
            }
            TopDefine::Rec | TopDefine::Hoisted => {
                "`x` always means the new `x`, even before that has a value."
            }
            TopDefine::LambdaRec => {
                "`x` means the new `x` only if `e` itself is a $lambda. Otherwise it means the older one, if there is one."
            }
            TopDefine::Plain => "`x` always means the older `x`, if there is one.",
        },
        Cause::TopLevelBinding
            if matches!(choices.top_define(), TopDefine::Rec | TopDefine::LambdaRec)
                && choices.closure_identity() == ClosureIdentity::Rebuilt =>
        {
            "a defined $procedure is stored as code, as in a `$letrec`, and each use of its name builds a new closure."
        }
        Cause::InnerDefinition => match choices.inner_define() {
            InnerDefine::Hoisted | InnerDefine::Letrec => {
                "the inner definition hides the outer variable in the whole body."
            }
            InnerDefine::Frame => {
                "code that runs before the inner definition gets the outer variable, and code that runs after it gets the inner one."
            }
            _ => "code that is written before the inner definition gets the outer variable.",
        },
        Cause::EarlyUse | Cause::InitOrder if choices.letrec_check() == LetrecCheck::Modes => {
            "a `$letrec` in which a right-hand side might need the value of one of the names is rejected before it runs."
        }
        Cause::EarlyUse
            if choices.letrec_inits() == LetrecInits::Lambdas
                && matches!(choices.early_use(), EarlyUse::Error | EarlyUse::Placeholder) =>
        {
            "`$letrec` accepts only $lambdas, so it is only a name from `define` that can be read too early."
        }
        Cause::InitOrder => return init_order(choices),
        Cause::LetrecReentry if choices.letrec_inits() == LetrecInits::Lambdas => return None,
        Cause::LetrecReentry if choices.mutation() == Mutation::No => {
            "it has no `set!`, so no name can have changed in the meantime."
        }
        Cause::LetrecReentry => match choices.letrec_assign() {
            LetrecAssign::InOrder => {
                "the earlier name was filled before the continuation was captured, so it is not filled again, and keeps its new value."
            }
            LetrecAssign::Together => {
                "filling all the names is part of the continuation, so the earlier name gets its first value back."
            }
        },
        _ => return None,
    })
}

fn init_order(choices: Choices) -> Option<&'static str> {
    Some(match (choices.letrec_inits(), choices.early_use(), choices.letrec_assign()) {
        (LetrecInits::Lambdas, ..) | (_, EarlyUse::Lazy, _) => return None,
        (.., LetrecAssign::InOrder) => "the earlier name is filled, so the read gives its value.",
        (_, EarlyUse::Error, _) => "the earlier name is still unfilled, so the read is an error.",
        (_, EarlyUse::Placeholder, _) => {
            "the earlier name is still unfilled, so the read gives the placeholder."
        }
        (_, EarlyUse::Unroll, _) => {
            "the earlier name is still unfilled, but it stands for its own right-hand side, so the read gives a value anyway."
        }
    })
}
