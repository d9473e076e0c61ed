//! What to tell a student who holds a belief: what is so instead, and how to get the effect that they wanted.

use evaldiff_oracle::choices::{
    Arguments, BindingRule, Calls, Choice, Choices, Definitions, Elements, LetrecAssign,
    Procedures, Scoping,
};

/// A template of `Prose`, for the common beliefs. It is true of standard Scheme, and of a model with its rule for this choice.
pub(super) fn advice(choice: Choice, believed: Choices) -> Option<&'static str> {
    Some(match choice {
        Choice::Arguments if believed.arguments() == Arguments::Reference => {
            "A parameter is a new variable, so assigning to it never changes the caller's variable. \
            Return the new value instead, and let the caller store it."
        }
        Choice::Arguments => DELAYING,
        Choice::Definitions => match believed.definitions() {
            Definitions::Delay => DELAYING,
            Definitions::Alias => {
                "A definition makes a new variable, so assigning to one of the two never changes the other. \
                If they must change together, use just one variable."
            }
            Definitions::Copy | Definitions::Value => {
                "A definition never copies data. Both names stand for the same object, and a change shows through both. \
                If you want two, make a copy yourself."
            }
        },
        Choice::Calls if believed.calls() == Calls::Copy => {
            "A call never copies data. The $procedure works on the very object that its caller has, so the caller sees every change. \
            To keep the original, pass a copy."
        }
        Choice::Elements if believed.elements() == Elements::Copy => {
            "Storing data never copies it. It is still one object, however many places hold it, and a change shows in all of them. \
            If they should be separate, make a new one for each place."
        }
        Choice::Elements if believed.elements() == Elements::Alias => {
            "Data holds values, and not the variables that they came from. \
            Assigning to the variable leaves the data as it was, and changing the data leaves the variable."
        }
        Choice::Procedures if believed.procedures() == Procedures::Snapshot => {
            "A $procedure does not copy the variables around it. It shares them with all other code that can see them, and reads them when it is called. \
            To give it a value of its own, make a new variable for it with `let`."
        }
        Choice::Scope if believed.scope() == Scoping::Dynamic => {
            "A $procedure sees the variables around the place where it is written, and never those of its caller. \
            To give it one of those, pass it as an argument."
        }
        Choice::Binding if believed.binding() == BindingRule::Flat => {
            "Each parameter, `let` and inner definition makes a separate variable, even if another has the same name. \
            Making it does not change the other."
        }
        Choice::LetrecAssign if believed.letrec_assign() == LetrecAssign::InOrder => {
            "In a `letrec`, no name has a value until all of them have been computed. \
            If one value is needed to compute the next, use `let*` or `letrec*`."
        }
        _ => return None,
    })
}

const DELAYING: &str = "A definition computes its value once, on the spot, and does not follow later changes. \
    A call computes all its arguments first, even those that it will not use. To put a computation off, wrap it in a $lambda, or use `if` itself.";
