//! The order in which the lessons are taught.

use evaldiff_oracle::Cause;

/// Each lesson needs only ideas from those before it. Leaving any out keeps that true.
const TEACHING_ORDER: &[Cause] = &[
    // How recursion works at all: first at top level, and then in a `letrec`.
    Cause::ForwardDefinition,
    Cause::MutualRecursion,
    Cause::EarlyUse,
    Cause::InitOrder,
    Cause::NonLambdaLetrec,
    Cause::RejectedRecursion,
    Cause::CyclicData,
    Cause::BindingOrder,
    // Which of several definitions a name means.
    Cause::Redefinition,
    Cause::RedefinedBuiltIn,
    Cause::SelfReference,
    Cause::InnerDefinition,
    Cause::RedefinedParameter,
    Cause::DynamicScope,
    Cause::CompileError,
    // What a procedure is as a value.
    Cause::ClosureIdentity,
    Cause::TopLevelBinding,
    Cause::FunctionComparison,
    // Change, and the questions that only effects can answer.
    Cause::Mutation,
    Cause::EarlyAssignment,
    Cause::LoopVariable,
    Cause::ArgumentPassing,
    Cause::OperandOrder,
    // What becomes of a value or a call that does not fit.
    Cause::IntegerOverflow,
    Cause::Operators,
    Cause::ArgumentCount,
    // Continuations, which show the assignments that a `letrec` hides.
    Cause::LetrecReentry,
    Cause::SecondReturn,
];

/// A key to sort lessons by. Students' beliefs come last, in their table's order, which groups them by topic.
pub(super) fn teaching_position(cause: Cause) -> (usize, Cause) {
    (TEACHING_ORDER.iter().position(|&it| it == cause).unwrap_or(usize::MAX), cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cause_but_the_beliefs_has_a_place() {
        for cause in Cause::ALL {
            assert_eq!(TEACHING_ORDER.contains(&cause), !cause.is_a_belief(), "{cause:?}");
        }
    }
}
