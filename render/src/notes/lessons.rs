//! What the notes say in general. A cause has a question, and only a model's settings answer it,
//! so that the page is true of whichever models are on it.

use evaldiff_oracle::choices::{
    Assign, Check, Choice, Choices, CompileCheck, EarlyUse, Identity, Inits, InnerDefine, Scoping,
    TopDefine,
};
use evaldiff_oracle::{Cause, Model};
use evaldiff_syntax::Notation;

use super::authority;
use crate::Prose;
use crate::document::Block;
use crate::text::grouped;
use crate::vocabulary::general;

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
    let general = |wording: &str| general(wording, notation);
    let (choice, question) = (cause.choice(), &general(question(cause, notation).1));
    let mut blocks = match stated_under {
        Some(earlier) => {
            vec![Block::say(&format!(
                "{question} The rules under “{}” decide.",
                title(earlier, notation)
            ))]
        }
        None => {
            let settings = grouped(
                models.iter().map(|model| (model.choices().get(choice), model.to_string())),
            );
            let row = |(setting, names): (usize, Vec<String>)| {
                let (name, meaning) = choice.settings()[setting];
                let name = Prose::default().code(format!("{}={name}", choice.name()));
                vec![Prose::new(&names.join(", ")), name, Prose::new(&sentence(&general(meaning)))]
            };
            vec![
                Block::say(question),
                Block::table(["model", "rule", "meaning"], settings.into_iter().map(row)),
            ]
        }
    };
    let consequence_in = |model: &Model| match cause {
        Cause::Mutation if model.substitutes() && notation == Notation::Scheme => {
            Some(NOTHING_TO_ASSIGN)
        }
        _ => consequence(cause, model.choices()),
    };
    let said = models.iter().filter_map(|model| Some((consequence_in(model)?, model.to_string())));
    let item =
        |names: &str, text: &str| Prose::default().strong(&format!("{names}:")).say(" ").say(text);
    let mut items: Vec<Prose> =
        grouped(said).iter().map(|(text, names)| item(&names.join(", "), &general(text))).collect();
    if notation == Notation::Scheme {
        items.push(item("Standard Scheme", authority::of_scheme(cause)));
    }
    if notation == Notation::Ml || models.contains(&Model::ocaml()) {
        items.extend(authority::of_ocaml(cause).map(|text| item("Real OCaml", text)));
    }
    if cause == Cause::RejectedRecursion {
        blocks.extend(modes(notation));
    }
    blocks.push(Block::List(items));
    blocks
}

/// OCaml's rule, which the setting `letrec-check=modes` only names.
fn modes(notation: Notation) -> [Block; 3] {
    let rows = [
        (
            "delayed",
            "it is inside a function or a `lazy`",
            "`fun n -> x`",
            "allowed if the size is known",
        ),
        (
            "guarded",
            "it is stored in new data, or dropped",
            "`1 :: x`",
            "allowed if the size is known",
        ),
        ("returned", "it is the value of the right side", "`x`", "rejected"),
        (
            "needed",
            "it is called, is an argument, or is tested or taken apart",
            "`x + 1`, `f x`",
            "rejected",
        ),
    ];
    let row = |(mode, when, example, verdict): (&str, &str, &str, &str)| {
        [mode, when, example, verdict].map(Prose::new).to_vec()
    };
    [
        Block::say(&general(
            "OCaml's rule gives each use of a recursive name `x` in a right side a mode:",
            notation,
        )),
        Block::table(["mode", "when", "in ML", "verdict"], rows.map(row)),
        Block::say(
            "The checker cannot see what a function does with its argument, so all that is inside an argument is needed, even \
             in a `fun`. A right side's size is known if it ends in a function, a constructor, a tuple, a record, `ref`, `lazy` \
             or a constant, perhaps after `let` or `;`. That of an `if`, a `match` or a call is not.",
        ),
    ]
}

fn sentence(clause: &str) -> String {
    let (first, rest) = clause.split_at(1);
    format!("{}{rest}.", first.to_uppercase())
}

pub fn title(cause: Cause, notation: Notation) -> String {
    general(question(cause, notation).0, notation)
}

/// The section's title, and the question that it opens with.
fn question(cause: Cause, notation: Notation) -> (&'static str, &'static str) {
    match cause {
        Cause::Redefinition => (
            "Defining a name twice",
            "A program defines a name, then a procedure that uses it, and then the name again. Does the procedure see the first \
             definition or the second? Either answer is a value, so this difference is easy to miss.",
        ),
        Cause::ForwardDefinition => (
            "Using a name that is defined later",
            "A procedure's body does not run until the procedure is called, so it seems harmless for the body to mention a name \
             that is defined further down. By the time of the call, that definition is there. Can the procedure see it?",
        ),
        Cause::MutualRecursion => (
            "Mutual recursion at top level",
            "When two top-level procedures call each other, the first must mention the second before it exists, and no \
             reordering can help. Can the first one find the second?",
        ),
        Cause::SelfReference => (
            "A definition that mentions its own name",
            "Inside the right side of `(define x e)`, does `x` mean the binding that is being made, an older `x`, or nothing at \
             all? The question arises whenever a definition builds on the name's old value, and whenever a recursive procedure \
             is wrapped in a `let` or returned by a call.",
        ),
        Cause::TopLevelBinding => (
            "How a top-level name is bound",
            "Two models can agree on which definition a name refers to, and still bind it differently. Is a top-level definition \
             a recursive binding, so that the model's rules for those apply to it?",
        ),
        Cause::InnerDefinition => (
            "Definitions inside a body",
            "A body can hold several definitions, and any of them can have the name of a variable outside. When does each come \
             into scope, and which code sees it?",
        ),
        Cause::EarlyUse => (
            "Reading a recursive name too early",
            "A recursive name is in scope before it has a value. A lambda does not mind, because its body runs later. Any other \
             right side may read the name at once. What does that read give?",
        ),
        Cause::InitOrder => (
            "When letrec fills its names",
            "In a `letrec` with several bindings, one right side may read a name whose own right side has already run. Has that \
             name been filled by then?",
        ),
        Cause::NonLambdaLetrec => (
            "Binding something other than a lambda",
            "Making a closure runs no code, so a `letrec` of lambdas evaluates nothing in a half-built \
             environment. May a `letrec` also bind a number, a list or the result of a call?",
        ),
        Cause::ClosureIdentity => (
            "Is a procedure equal to itself?",
            "`eq?` asks whether two values are the same object, so it shows how a model represents procedures. Do two uses of one \
             name give the same procedure?",
        ),
        Cause::Mutation if notation == Notation::Ml => (
            "Assignment",
            "Assignment needs a place whose contents can change. Does the model have such places, or only values?",
        ),
        Cause::Mutation => (
            "Assignment",
            "Assignment needs a variable to name a place, whose contents can change. Does the model have such places, or is a \
             variable only a name for a value?",
        ),
        Cause::ArgumentPassing => (
            "How operands are passed",
            "What does a call give to a procedure: the operand's value, the operand itself, or the location of a variable? The \
             answer shows when an operand prints, fails or never ends, and when a procedure assigns to its parameter.",
        ),
        Cause::DynamicScope => (
            "Lexical and dynamic scope",
            "A procedure may use a variable that it does not bind. Is that the variable around the procedure's text, or the one \
             that its caller sees?",
        ),
        Cause::RejectedRecursion => (
            "Checking a letrec before it runs",
            "A model can find an early use of a recursive name when it happens, or can refuse in advance any `letrec` in which \
             it might. A check of the text cannot tell what a call will do. Does the model refuse a definition that would have run?",
        ),
        Cause::CyclicData => (
            "Data that contains itself",
            "To put a name into a list or a record takes only the address of its value, and that can be fixed before the value \
             is built. Can a right side store the very name that it defines?",
        ),
        Cause::BindingOrder => (
            "Which right side runs first",
            "The right sides of a `letrec` may print, or store each other's values. Do they run in the order in which they are written?",
        ),
        Cause::OperandOrder => (
            "Which operand runs first",
            "When two operands of one call both print, change something or fail, their order shows. Which is evaluated first?",
        ),
        Cause::IntegerOverflow => (
            "Integers that overflow",
            "A recursive function soon makes numbers that no machine word can hold. What does arithmetic give then?",
        ),
        Cause::FunctionComparison => (
            "Comparing functions by their contents",
            "ML's `=` compares contents, and nothing can tell in general whether two functions do the same. What does `=` do when it comes to one?",
        ),
        Cause::CompileError => (
            "Checking a program before it runs",
            "A misspelt name may stand in code that never runs, or that runs only after much output. Does the model find \
             such a mistake when it comes to it, or refuse the program at once?",
        ),
        Cause::EarlyAssignment => (
            "Assigning a name too early",
            "A recursive name is in scope before its right side has given it a value. May `set!` give it one first?",
        ),
        Cause::RedefinedBuiltIn => (
            "Defining a built-in's name",
            "A procedure calls a built-in, and a later definition takes that name. Which of the two does the procedure call from then on?",
        ),
        Cause::NestedDefinitions => (
            "Seeing a later definition",
            "A procedure or a right side mentions a name whose definition comes further down in the same block. Does it mean that definition?",
        ),
        Cause::DefiningAssignment => (
            "What set! can reach",
            "A procedure assigns to a name that it does not bind. Does that change the variable outside, or make a new one inside?",
        ),
        Cause::OneEnvironment => (
            "Local variables",
            "A parameter or an inner definition has the name of another variable. Are they two variables, or one?",
        ),
        Cause::RefusedShadowing => (
            "Defining a name that is in scope",
            "A body defines a name that is already defined outside it. May it?",
        ),
        Cause::IgnoredShadowing => (
            "Which definition counts",
            "A name is defined both outside a body and inside it. Which does the body mean?",
        ),
        Cause::EndlessData => (
            "The size of a vector in itself",
            "A vector is stored in itself. Does that take for ever?",
        ),
        Cause::LazyDefinitions => (
            "When a right side runs",
            "A name is defined by an expression, and is not used until later. Is that expression evaluated at the definition, or at the use?",
        ),
        Cause::DefinitionAliasing => (
            "Defining one variable from another",
            "After `(define y x)`, one of the two is assigned. Does the other change too?",
        ),
        Cause::DefinitionCopying => (
            "Two names for one vector",
            "`x` holds a vector, and `(define y x)` follows. Is there now one vector, or are there two?",
        ),
        Cause::CallCopying => (
            "Passing a vector",
            "A procedure changes an element of the vector that it is given. Does its caller see the change?",
        ),
        Cause::ElementAliasing => (
            "A variable in a vector",
            "`(vector x)` is evaluated, and `x` is assigned afterwards. Does the vector change too?",
        ),
        Cause::ElementCopying => (
            "A vector in a vector",
            "One vector is stored in another, and is changed afterwards. Does the outer one show the change?",
        ),
        Cause::SelfContainment => {
            ("A vector in itself", "Can a vector be one of its own elements?")
        }
        Cause::ClosureCopying => (
            "What a procedure remembers",
            "A procedure uses a variable from outside, and that variable changes. Does the procedure keep the variable, or the value that it had?",
        ),
        Cause::IsolatedProcedures => (
            "What a procedure can see",
            "A procedure mentions a variable that is neither its parameter nor defined inside it. May it?",
        ),
        Cause::ProceduresAsValues => (
            "Procedures as values",
            "Can a procedure be passed, returned or stored, as a number can?",
        ),
    }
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
            "its scope is dynamic, so a procedure sees whatever its caller sees."
        }
        Cause::Redefinition
            if matches!(choices.compile_check(), CompileCheck::R5rs | CompileCheck::Racket) =>
        {
            "a file that defines a name twice is rejected before it runs."
        }
        Cause::Redefinition if is_global => {
            "the second definition replaces the first for all code."
        }
        Cause::Redefinition => "a procedure that is defined in between keeps the first.",
        Cause::ForwardDefinition if is_global => {
            "a procedure finds any definition that has run by then."
        }
        Cause::ForwardDefinition => "a procedure never finds a definition that comes after it.",
        Cause::MutualRecursion if is_global => "each finds the other, once both are defined.",
        Cause::MutualRecursion => {
            "the second can find the first, but the first cannot find the second."
        }
        Cause::SelfReference => match choices.top_define() {
            TopDefine::Global => {
                "the name has its old meaning while the right side runs, and the new one afterwards, when a lambda there may be called."
            }
            TopDefine::Rec | TopDefine::Hoisted => {
                "the name means the new binding, even before that is filled."
            }
            TopDefine::LambdaRec => {
                "the name means the new binding if the right side is a lambda, and otherwise the old one, if any."
            }
            TopDefine::Plain => "the name always means the old binding, if there is one.",
        },
        Cause::TopLevelBinding => return top_level_binding(choices),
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
        Cause::EarlyUse | Cause::InitOrder if choices.letrec_check() == Check::Modes => {
            "a `letrec` in which a right side could look at one of the names is rejected before it runs."
        }
        Cause::EarlyUse if choices.letrec_inits() == Inits::Lambdas => {
            if choices.inner_define().hoists() {
                "`letrec` refuses any right side that could read a name early, but a definition in a body can still do so."
            } else {
                "`letrec` binds only lambdas, and so refuses any right side that could read a name early."
            }
        }
        Cause::EarlyUse if choices.early_use() == EarlyUse::Unroll => {
            "the rule also holds for a lambda in a right side, when it is called after the `letrec` is complete."
        }
        Cause::InitOrder => init_order(choices),
        _ => return None,
    })
}

fn top_level_binding(choices: Choices) -> Option<&'static str> {
    let is_recursive = matches!(choices.top_define(), TopDefine::Rec | TopDefine::LambdaRec);
    let rebuilds = is_recursive && choices.closure_identity() == Identity::Rebuilt;
    rebuilds.then_some(
        "a defined lambda is bound recursively, and each lookup of it builds a new closure.",
    )
}

fn init_order(choices: Choices) -> &'static str {
    match (choices.letrec_inits(), choices.early_use(), choices.letrec_assign()) {
        (Inits::Lambdas, ..) => {
            "`letrec` binds only lambdas, which run no code, so the order never shows."
        }
        (_, EarlyUse::Lazy, _) => "each right side runs when its name is first read.",
        (.., Assign::InOrder) => "a right side can read the names before it.",
        (_, EarlyUse::Error, _) => "a right side that reads one of the names is an error.",
        (_, EarlyUse::Placeholder, _) => {
            "a right side that reads one of the names gets the placeholder."
        }
        (_, EarlyUse::Unroll, _) => {
            "an unfilled name stands for its own right side, so reading it still gives a value."
        }
    }
}
