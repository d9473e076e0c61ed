//! The names of causes and severities.

use evaldiff_models::{End, Outcome};

use crate::choices::Choice;

macro_rules! causes {
    ($($cause:ident $name:literal $choice:ident,)*) => {
        /// Why two models part on a program.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Cause { $($cause,)* }

        impl Cause {
            pub const ALL: &[Cause] = &[$(Cause::$cause,)*];

            pub fn name(self) -> &'static str {
                match self { $(Cause::$cause => $name,)* }
            }

            /// The choice that decides a divergence of this cause.
            pub fn choice(self) -> Choice {
                match self { $(Cause::$cause => Choice::$choice,)* }
            }
        }
    };
}

causes! {
    Redefinition "redefinition" TopDefine,
    ForwardDefinition "forward-definition" TopDefine,
    MutualRecursion "mutual-recursion" TopDefine,
    SelfReference "self-reference" TopDefine,
    InnerDefinition "inner-definition" InnerDefine,
    EarlyUse "early-use" EarlyUse,
    InitOrder "init-order" LetrecAssign,
    NonLambdaLetrec "non-lambda-letrec" LetrecInits,
    ClosureIdentity "closure-identity" ClosureIdentity,
    Mutation "mutation" Mutation,
    TopLevelBinding "top-level-binding" TopDefine,
    ArgumentPassing "argument-passing" Arguments,
    DynamicScope "dynamic-scope" Scope,
    RejectedRecursion "rejected-recursion" LetrecCheck,
    CyclicData "cyclic-data" LetrecBlocks,
    BindingOrder "binding-order" LetrecOrder,
    OperandOrder "operand-order" OperandOrder,
    IntegerOverflow "integer-overflow" Integers,
    FunctionComparison "function-comparison" FunctionEquality,
}

impl Cause {
    pub fn from_name(name: &str) -> Option<Cause> {
        Cause::ALL.iter().copied().find(|cause| cause.name() == name)
    }

    /// The cause for a deciding choice, when nothing more is known.
    pub(crate) fn of(choice: Choice) -> Cause {
        Cause::ALL
            .iter()
            .copied()
            .rfind(|cause| cause.choice() == choice)
            .unwrap_or(Cause::TopLevelBinding)
    }
}

/// How a divergence shows, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Both models finish, with different results.
    Silent,
    /// One finishes.
    Error,
    /// Neither does.
    ErrorKind,
}

impl Severity {
    pub const ALL: [Severity; 3] = [Severity::Silent, Severity::Error, Severity::ErrorKind];

    pub fn name(self) -> &'static str {
        match self {
            Severity::Silent => "silent",
            Severity::Error => "error",
            Severity::ErrorKind => "error-kind",
        }
    }

    /// `None` if the outcomes do not diverge. A limit is never evidence.
    pub fn of(a: &Outcome, b: &Outcome) -> Option<Severity> {
        match (a.end, b.end) {
            (End::Limit, _) | (_, End::Limit) => None,
            _ if a == b => None,
            (End::Ok, End::Ok) => Some(Severity::Silent),
            (End::Ok, _) | (_, End::Ok) => Some(Severity::Error),
            _ => Some(Severity::ErrorKind),
        }
    }
}
