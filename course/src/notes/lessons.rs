//! What the notes say in general. A cause has a question, and only a model's settings answer it,
//! so that the page is true of whichever models are on it.

use evaldiff_oracle::choices::{
    Choice, Choices, ClosureIdentity, CompileCheck, EarlyUse, InnerDefine, LetrecAssign,
    LetrecCheck, LetrecInits, Scoping, TopDefine,
};
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, grouped, prose};
use evaldiff_syntax::Notation;
use itertools::Itertools;

use crate::document::Block;

pub(super) const NOT_FINISHING: &str = "A run that reaches a limit might have finished later, so it never counts as a difference. What can be \
     shown is who does finish, and which rule would let the others.";

const NOTHING_TO_ASSIGN: &str =
    "a parameter is replaced everywhere, even after `set!`, which leaves nothing to assign to.";

/// The question, the rules unless another section has stated them, and what follows from them.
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
        Some(title) => vec![Block::say(prose!("{question} The rules under “{title}” decide."))],
        None => {
            let settings = grouped(models.iter().map(|model| (model.choices().get(choice), model)));
            let rows = settings.into_iter().map(|(setting, models)| {
                let (name, meaning) = choice.settings()[setting];
                let rule = prose!("`{}={name}`", choice.name());
                let meaning = notation.word(meaning).capitalized().then(".");
                [Prose::text(models.iter().join(", ")), rule, meaning]
            });
            vec![Block::say(question), Block::table(&["model", "rule", "meaning"], rows)]
        }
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

/// OCaml's rule, which the setting `letrec-check=modes` only names.
fn modes() -> [Block; 3] {
    let if_sized = "allowed if the size is known";
    let rows = [
        ["delayed", "it is inside a function or a `lazy`", "`fun n -> x`", if_sized],
        ["guarded", "it is stored in new data, or dropped", "`1 :: x`", if_sized],
        ["returned", "it is the value of the right side", "`x`", "rejected"],
        [
            "needed",
            "it is called, is an argument, or is tested or taken apart",
            "`x + 1`, `f x`",
            "rejected",
        ],
    ];
    [
        Block::say("OCaml's rule gives each use of a recursive name `x` in a right side a mode:"),
        Block::table(&["mode", "when", "in ML", "verdict"], rows.map(|row| row.map(Prose::new))),
        Block::say(
            "The checker cannot see what a function does with its argument, so all that is inside an argument is needed, even \
             in a `fun`. A right side's size is known if it ends in a function, a constructor, a tuple, a record, `ref`, `lazy` \
             or a constant, perhaps after `let` or `;`. That of an `if`, a `match` or a call is not.",
        ),
    ]
}

pub fn title(cause: Cause, notation: Notation) -> String {
    notation.word(cause.lesson().title).to_string()
}

/// What a model's rules come to for this cause, where its one rule for the choice does not say.
pub fn consequence(cause: Cause, choices: Choices) -> Option<&'static str> {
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
            if matches!(choices.compile_check(), CompileCheck::R5rs | CompileCheck::Racket) =>
        {
            "a file that defines a name twice is rejected before it runs."
        }
        Cause::Redefinition if is_global => {
            "the second definition replaces the first for all code."
        }
        Cause::Redefinition => "a $procedure that is defined in between keeps the first.",
        Cause::ForwardDefinition if is_global => {
            "a $procedure finds any definition that has run by then."
        }
        Cause::ForwardDefinition => "a $procedure never finds a definition that comes after it.",
        Cause::MutualRecursion if is_global => "each finds the other, once both are defined.",
        Cause::MutualRecursion => {
            "the second can find the first, but the first cannot find the second."
        }
        Cause::SelfReference => match choices.top_define() {
            TopDefine::Global => {
                "the name has its old meaning while the right side runs, and the new one afterwards, when a $lambda there may be called."
            }
            TopDefine::Rec | TopDefine::Hoisted => {
                "the name means the new binding, even before that is filled."
            }
            TopDefine::LambdaRec => {
                "the name means the new binding if the right side is a $lambda, and otherwise the old one, if any."
            }
            TopDefine::Plain => "the name always means the old binding, if there is one.",
        },
        Cause::TopLevelBinding
            if matches!(choices.top_define(), TopDefine::Rec | TopDefine::LambdaRec)
                && choices.closure_identity() == ClosureIdentity::Rebuilt =>
        {
            "a defined $lambda is bound recursively, and each lookup of it builds a new closure."
        }
        Cause::InnerDefinition => match choices.inner_define() {
            InnerDefine::Hoisted | InnerDefine::Letrec => {
                "a definition hides any outer variable of its name in all of the body."
            }
            InnerDefine::Frame => {
                "code that runs before a definition sees any outer variable, and code that runs after it sees the definition."
            }
            _ => {
                "code that is written before a definition never sees it, and sees any outer variable instead."
            }
        },
        Cause::EarlyUse | Cause::InitOrder if choices.letrec_check() == LetrecCheck::Modes => {
            "a `$letrec` in which a right side could look at one of the names is rejected before it runs."
        }
        Cause::EarlyUse if choices.letrec_inits() == LetrecInits::Lambdas => {
            if choices.inner_define().hoists() {
                "`$letrec` refuses any right side that could read a name early, but a definition in a body can still do so."
            } else {
                "`$letrec` binds only $lambdas, and so refuses any right side that could read a name early."
            }
        }
        Cause::EarlyUse if choices.early_use() == EarlyUse::Unroll => {
            "the rule also holds for a $lambda in a right side, when it is called after the `$letrec` is complete."
        }
        Cause::InitOrder => init_order(choices),
        _ => return None,
    })
}

fn init_order(choices: Choices) -> &'static str {
    match (choices.letrec_inits(), choices.early_use(), choices.letrec_assign()) {
        (LetrecInits::Lambdas, ..) => {
            "`$letrec` binds only $lambdas, which run no code, so the order never shows."
        }
        (_, EarlyUse::Lazy, _) => "each right side runs when its name is first read.",
        (.., LetrecAssign::InOrder) => "a right side can read the names before it.",
        (_, EarlyUse::Error, _) => "a right side that reads one of the names is an error.",
        (_, EarlyUse::Placeholder, _) => {
            "a right side that reads one of the names gets the placeholder."
        }
        (_, EarlyUse::Unroll, _) => {
            "an unfilled name stands for its own right side, so reading it still gives a value."
        }
    }
}
