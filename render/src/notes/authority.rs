//! What the real languages say about each cause.

use evaldiff_oracle::Cause;

/// What R7RS says: sections 5.3.1 and 5.3.2 on definitions, 4.2.2 on `letrec`, 6.1 on `eq?`, and
/// 1.1 and 4.1 on the rest.
pub(super) fn of_scheme(cause: Cause) -> &'static str {
    match cause {
        Cause::Redefinition => {
            "a second top-level definition acts as `set!`, so all code sees the new value."
        }
        Cause::ForwardDefinition => {
            "a procedure may mention any top-level name that is defined by the time it is used."
        }
        Cause::MutualRecursion => {
            "top-level procedures may call each other, in whatever order they are defined."
        }
        Cause::SelfReference => {
            "the right side runs first, and then the name is bound or assigned, so a lambda there sees the new value."
        }
        Cause::TopLevelBinding => "a top-level name has one location, which holds one procedure.",
        Cause::InnerDefinition => {
            "the definitions at the start of a body are one `letrec*`, and it is an error to use one before it has run."
        }
        Cause::EarlyUse => {
            "each right side runs once. To read a name before it is filled is an error, though a system need not report it."
        }
        Cause::InitOrder => {
            "in a `letrec` this is an error, as the right sides may run in any order; `letrec*` allows it."
        }
        Cause::NonLambdaLetrec => {
            "any expression will do, if it can be evaluated without the values of the `letrec`'s own names."
        }
        Cause::ClosureIdentity => "a procedure is `eq?` to itself, however it is reached.",
        Cause::Mutation => "every variable names a location, which `set!` can change.",
        Cause::ArgumentPassing => {
            "each operand is evaluated once, before the call, and the procedure gets only its value."
        }
        Cause::DynamicScope => "scope is lexical: the text around a procedure decides.",
        Cause::RejectedRecursion => {
            "nothing is checked in advance. It is an error only if a right side does read a name before it is filled."
        }
        Cause::CyclicData => {
            "it is an error to read the name there. A cycle is made by `set-cdr!`, or with `delay`."
        }
        Cause::BindingOrder => "the right sides of a `letrec` may run in any order.",
        Cause::OperandOrder => "the parts of a call may be evaluated in any order.",
        Cause::IntegerOverflow => {
            "exact arithmetic gives the right integer, or else reports that it cannot."
        }
        Cause::FunctionComparison => {
            "`equal?` compares two procedures as `eqv?` does, by identity."
        }
        Cause::CompileError => {
            "it is an error to use a name that has no binding, and a system may report that at any time."
        }
        Cause::EarlyAssignment => "it is an error, though a system need not report it.",
        Cause::RedefinedBuiltIn => {
            "at an interactive top level the definition acts as `set!`, and in a program it is an error."
        }
        Cause::NestedDefinitions => {
            "all the definitions of a body share one scope, and a procedure finds any top-level definition that has run by then."
        }
        Cause::DefiningAssignment => {
            "`set!` changes the nearest variable of its name, and never makes one. `define` in a body always does."
        }
        Cause::OneEnvironment => {
            "each call has bindings of its own, which hide outer ones and leave them as they are."
        }
        Cause::RefusedShadowing => "a definition in a body hides an outer variable of its name.",
        Cause::IgnoredShadowing => "the nearest definition counts, and at top level, the latest.",
        Cause::EndlessData => {
            "an element only leads to a value, so storing takes one step, whatever is stored."
        }
        Cause::LazyDefinitions => {
            "a right side or an operand is evaluated at once, whether or not its value is ever used."
        }
        Cause::DefinitionAliasing => {
            "a definition takes only the value, so assigning to either variable leaves the other alone."
        }
        Cause::DefinitionCopying => "a definition never copies, so both names lead to one vector.",
        Cause::CallCopying => {
            "a call never copies, so the procedure has the very vector that its caller has."
        }
        Cause::ElementAliasing => {
            "a vector holds values, and knows nothing of the variables that they came from."
        }
        Cause::ElementCopying => {
            "storing never copies, so the outer vector leads to the very one that was stored."
        }
        Cause::SelfContainment => {
            "an element only leads to a value, so data may lead back to itself."
        }
        Cause::ClosureCopying => {
            "a procedure keeps the locations of the variables around it, and sees every change to them."
        }
        Cause::IsolatedProcedures => {
            "a procedure sees every variable whose scope it is written in."
        }
        Cause::ProceduresAsValues => "a procedure is a value like any other.",
    }
}

/// What OCaml 5 does, for the causes that a program of ML can show. Its manual has the rule on
/// `let rec` under "Recursive definitions of values".
pub(super) fn of_ocaml(cause: Cause) -> Option<&'static str> {
    Some(match cause {
        Cause::EarlyUse => {
            "no name is ever looked at early, because a `let rec` that might do so is rejected."
        }
        Cause::InitOrder => {
            "a right side may store a sibling in data, or use it inside a function. To look at its value is rejected, even if its right side comes first."
        }
        Cause::NonLambdaLetrec => {
            "any expression will do, if it uses the `let rec`'s own names only in ways that the checker allows."
        }
        Cause::ClosureIdentity => {
            "`==` on functions is left to the implementation. In `ocaml`, a function is `==` to itself."
        }
        Cause::Mutation => "a variable never changes, but a reference or a mutable field can.",
        Cause::ArgumentPassing => "each argument is evaluated once, before the call.",
        Cause::DynamicScope => "scope is lexical: the text around a function decides.",
        Cause::RejectedRecursion => {
            "the error reads “This kind of expression is not allowed as right-hand side of let rec”."
        }
        Cause::CyclicData => {
            "the list or record really is cyclic. So `List.length` does not end on it, and `=` may not."
        }
        Cause::BindingOrder => {
            "the manual leaves the order unspecified. This is the one that `ocaml` takes."
        }
        Cause::OperandOrder => {
            "the manual leaves the order unspecified, and `ocaml` goes from the right. Use `let` to fix an order."
        }
        Cause::IntegerOverflow => {
            "on a 64-bit machine an `int` has 63 bits, and overflow is not reported."
        }
        Cause::FunctionComparison => {
            "`=` raises on a function, even on the same one twice. `==` does not."
        }
        Cause::CompileError => {
            "the error reads “Unbound value”, and comes before any of the phrase runs."
        }
        _ => return None,
    })
}
