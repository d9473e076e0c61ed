//! The names of causes and severities.

use evaldiff_runtime::{End, Outcome};

use crate::choices::{Choice, Choices};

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
    CompileError "compile-error" CompileCheck,
    EarlyAssignment "early-assignment" EarlyAssignment,
    RedefinedBuiltIn "redefined-built-in" BuiltIns,
    // Each belief has a cause, in the order of its choice's settings.
    NestedDefinitions "nested-definitions" Binding,
    DefiningAssignment "defining-assignment" Binding,
    OneEnvironment "one-environment" Binding,
    RefusedShadowing "refused-shadowing" Binding,
    IgnoredShadowing "ignored-shadowing" Binding,
    LazyDefinitions "lazy-definitions" Definitions,
    DefinitionAliasing "definition-aliasing" Definitions,
    DefinitionCopying "definition-copying" Definitions,
    CallCopying "call-copying" Calls,
    ElementAliasing "element-aliasing" Elements,
    ElementCopying "element-copying" Elements,
    SelfContainment "self-containment" Elements,
    EndlessData "endless-data" Elements,
    ClosureCopying "closure-copying" Procedures,
    IsolatedProcedures "isolated-procedures" Procedures,
    ProceduresAsValues "procedures-as-values" Procedures,
}

impl Cause {
    pub fn from_name(name: &str) -> Option<Cause> {
        Cause::ALL.iter().copied().find(|cause| cause.name() == name)
    }

    /// Whether it is named after a setting that no course teaches.
    pub fn is_a_belief(self) -> bool {
        Choice::OF_STUDENTS.contains(&self.choice())
    }

    /// The cause of the belief that these settings have on that choice, if they have one.
    pub fn of_belief(choices: Choices, choice: Choice) -> Option<Cause> {
        let mut causes = Cause::ALL.iter().filter(|it| it.choice() == choice && it.is_a_belief());
        causes.nth(choices.get(choice).checked_sub(1)?).copied()
    }

    pub fn is_believed_by(self, choices: Choices) -> bool {
        Cause::of_belief(choices, self.choice()) == Some(self)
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
