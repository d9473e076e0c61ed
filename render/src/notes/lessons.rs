//! What the notes say in general. A cause has a question, and only a model's settings answer it,
//! so that the page is true of whichever models are on it.

use evaldiff_oracle::Cause;
use evaldiff_oracle::choices::{
    Assign, Choice, Choices, EarlyUse, Identity, Inits, InnerDefine, Scoping, TopDefine,
};

/// The section's title, and the question that it opens with.
pub(super) fn question(cause: Cause) -> (&'static str, &'static str) {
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
             name been filled by then? Standard Scheme calls such a program an error, and provides `letrec*` for it.",
        ),
        Cause::NonLambdaLetrec => (
            "Binding something other than a lambda",
            "Making a closure runs no code, so a recursive knot of lambdas can be tied without evaluating anything in a \
             half-built environment. May a `letrec` also bind a number, a list or the result of a call?",
        ),
        Cause::ClosureIdentity => (
            "Is a procedure equal to itself?",
            "`eq?` asks whether two values are the same object, so it shows how a model represents procedures. Do two uses of one \
             name give the same procedure?",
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
    }
}

/// A model's answer: its rule for the cause's choice, and what its other rules make of that.
pub fn answer(cause: Cause, choices: Choices) -> String {
    let rule = choices.meaning(cause.choice());
    let (first, rest) = rule.split_at(1);
    let rule = format!("{}{rest}.", first.to_uppercase());
    match consequence(cause, choices) {
        Some(consequence) => format!("{rule} {consequence}"),
        None => rule,
    }
}

fn consequence(cause: Cause, choices: Choices) -> Option<&'static str> {
    let is_global = choices.top_define() == TopDefine::Global;
    let is_about_scope = match cause.choice() {
        Choice::TopDefine => !is_global && cause != Cause::TopLevelBinding,
        choice => choice == Choice::InnerDefine,
    };
    Some(match cause {
        _ if is_about_scope && choices.scope() == Scoping::Dynamic => {
            "Its scope is dynamic, though, so a procedure sees whatever its caller sees."
        }
        Cause::Redefinition if is_global => {
            "So the second definition replaces the first for all code."
        }
        Cause::Redefinition => "So a procedure that is defined in between keeps the first.",
        Cause::ForwardDefinition | Cause::MutualRecursion if is_global => {
            "So a procedure finds any definition that has run by then."
        }
        Cause::ForwardDefinition | Cause::MutualRecursion => {
            "So a procedure never finds a definition that comes after it."
        }
        Cause::SelfReference if is_global => {
            "So the name has its old meaning while the right side runs, and the new one afterwards."
        }
        Cause::TopLevelBinding => return top_level_binding(choices),
        Cause::InnerDefinition => match choices.inner_define() {
            InnerDefine::Hoisted => {
                "So each hides any outer variable of its name in all of the body."
            }
            InnerDefine::Frame => {
                "So code that runs before it sees any outer variable, and code that runs after it sees the definition."
            }
            _ => {
                "So code that is written before it never sees it, and sees any outer variable instead."
            }
        },
        Cause::EarlyUse if choices.letrec_inits() == Inits::Lambdas => {
            if choices.inner_define() == InnerDefine::Hoisted {
                "Its `letrec` refuses any right side that could read a name early, but a definition in a body can still do so."
            } else {
                "Its `letrec` binds only lambdas, though, and refuses any right side that could read a name early."
            }
        }
        Cause::InitOrder => init_order(choices),
        _ => return None,
    })
}

fn top_level_binding(choices: Choices) -> Option<&'static str> {
    let is_recursive = matches!(choices.top_define(), TopDefine::Rec | TopDefine::LambdaRec);
    let rebuilds = is_recursive && choices.closure_identity() == Identity::Rebuilt;
    rebuilds.then_some(
        "A defined lambda is thus bound recursively, and each lookup of it builds a new closure.",
    )
}

fn init_order(choices: Choices) -> &'static str {
    match (choices.letrec_inits(), choices.early_use(), choices.letrec_assign()) {
        (Inits::Lambdas, ..) => {
            "It binds only lambdas, though, which run no code, so the order never shows."
        }
        (_, EarlyUse::Lazy, _) => {
            "It is lazy, though: each right side runs when its name is first read."
        }
        (.., Assign::InOrder) => "So a right side can read the names before it.",
        (_, EarlyUse::Error, _) => "So a right side that reads one of the names is an error.",
        (_, EarlyUse::Placeholder, _) => {
            "So a right side that reads one of the names gets the placeholder."
        }
        (_, EarlyUse::Unroll, _) => {
            "Until then, though, a name stands for its own right side, so reading it still gives a value."
        }
    }
}
