//! The table of named models. Each is given by how its rules differ from standard Scheme's.

use evaldiff_models::{Evaluator, env, subst};

use crate::choices::*;

pub(super) struct NamedModel {
    pub name: &'static str,
    pub group: ModelGroup,
    /// A model without an evaluator of its own runs on the reference machine.
    pub evaluator: Option<Evaluator>,
    /// A template of `Prose`.
    pub summary: &'static str,
    pub choices: Choices,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ModelGroup {
    /// Compared by default.
    Main,
    /// Taught by some course, or followed by a real system.
    Taught,
    /// Held by students.
    Belief,
}

macro_rules! scheme_but {
    ($($kind:ident::$setting:ident),*) => {
        SCHEME$(.with($kind::CHOICE, $kind::$setting as usize))*
    };
}

pub(super) const SCHEME: Choices = Choices::FIRST
    .with(Choice::InnerDefine, InnerDefine::Hoisted as usize)
    .with(Choice::TopDefine, TopDefine::Global as usize);

#[rustfmt::skip]
pub(super) static TABLE: &[NamedModel] = &[
    main("subst", Some(subst::run), "rewrites terms by substitution; a table holds the top-level names",
        scheme_but!(Mutation::No, ClosureIdentity::None, EarlyUse::Unroll)),
    main("rec-env", Some(env::rec_env::run), "immutable frames; a recursive frame holds code, and lookup builds the closure",
        scheme_but!(Mutation::No, ClosureIdentity::Rebuilt, LetrecInits::Lambdas, InnerDefine::LambdaRec, TopDefine::LambdaRec)),
    main("box-env", Some(env::box_env::run), "every name denotes a box; one global frame grows",
        scheme_but!(EarlyUse::Placeholder)),
    main("option-ref", Some(env::option_ref::run), "an association list of references to optional values, as one writes it in OCaml",
        scheme_but!(LetrecAssign::InOrder, InnerDefine::Rec, TopDefine::Rec)),
    taught("env", None, "the first environment model of a course, in which `define` is not recursive",
        scheme_but!(Mutation::No, ClosureIdentity::Rebuilt, LetrecInits::Lambdas, InnerDefine::Plain, TopDefine::Plain)),
    taught("ribcage", Some(env::ribcage::run), "names beside a vector, into which `$letrec` patches its closures",
        scheme_but!(LetrecInits::Lambdas, EarlyUse::Placeholder)),
    taught("host-rec", Some(env::host_rec::run), "an environment is a function from names to values; a recursive one refers to itself",
        scheme_but!(Mutation::No, ClosureIdentity::Rebuilt, LetrecInits::Lambdas, InnerDefine::LambdaRec, TopDefine::LambdaRec)),
    taught("expand", Some(env::expand::run), "rewrites `$letrec` to `let` and `set!`, then runs with boxes",
        scheme_but!(LetrecAssign::InOrder, EarlyUse::Placeholder)),
    taught("frames", None, "environment diagrams as in SICP: `define` adds to the current frame",
        scheme_but!(InnerDefine::Frame)),
    taught("scheme", None, "standard Scheme, with early use reported as an error", SCHEME),
    taught("dynamic", None, "dynamic scope: a call's frame extends the caller's",
        scheme_but!(InnerDefine::Frame, Scoping::Dynamic)),
    taught("by-ref", None, "boxes, with variables passed by reference",
        scheme_but!(EarlyUse::Placeholder, Arguments::Reference)),
    taught("normal", Some(subst::run_in_normal_order), "substitution in normal order: operands are passed unevaluated",
        scheme_but!(Mutation::No, ClosureIdentity::None, EarlyUse::Unroll, Arguments::Name)),
    taught("lazy", None, "call by need: operands and right sides run when first read, and once",
        scheme_but!(Mutation::No, EarlyUse::Lazy, Arguments::Need)),
    taught("ocaml", Some(env::ocaml::run), "OCaml 5: `let rec` is checked before it runs; its data is allocated first, and patched after",
        scheme_but!(LetrecAssign::InOrder, InnerDefine::LambdaRec, TopDefine::LambdaRec, LetrecCheck::Modes, LetrecOrder::BlocksLast, LetrecBlocks::Patched,
            OperandOrder::RightToLeft, Integers::Wrapping, FunctionEquality::Raises, CompileCheck::Ocaml)),
    taught("racket", None, "a module of Racket: it is checked before it runs, its top level is one `letrec*`, and `$letrec` fills in order",
        scheme_but!(LetrecAssign::InOrder, TopDefine::Hoisted, CompileCheck::Racket, EarlyAssignment::Error)),
    taught("r5rs", None, "R5RS as Racket runs it: a module, in which the definitions of a body are one `$letrec`",
        scheme_but!(InnerDefine::Letrec, TopDefine::Hoisted, CompileCheck::R5rs, EarlyAssignment::Error)),
    belief("nested-defs", "nothing sees a definition that comes later", scheme_but!(BindingRule::Nested)),
    belief("set-defines", "`set!` on an outer name makes a new local variable", scheme_but!(BindingRule::Assigning)),
    belief("one-env", "all variables are global", scheme_but!(BindingRule::Flat)),
    belief("lazy-defs", "nothing is evaluated until it is needed", scheme_but!(Definitions::Delay)),
    belief("alias-defs", "`(define y x)` makes `y` another name for `x`", scheme_but!(Definitions::Alias)),
    belief("alias-calls", "`(f x)` makes the parameter another name for `x`", scheme_but!(Arguments::Reference)),
    belief("alias-data", "`(vector x)` holds the variable `x`, and not its value", scheme_but!(Elements::Alias)),
    belief("copy-defs", "a definition copies a vector", scheme_but!(Definitions::Copy)),
    belief("copy-calls", "a call copies a vector", scheme_but!(Calls::Copy)),
    belief("copy-data", "storing a vector in a vector copies it", scheme_but!(Elements::Copy)),
    belief("no-cycles", "a vector cannot contain itself", scheme_but!(Elements::Acyclic)),
    belief("copy-closures", "a $procedure remembers values, and not variables", scheme_but!(Procedures::Snapshot)),
    belief("isolated", "a $procedure cannot see the variables around it", scheme_but!(Procedures::Isolated)),
    belief("call-only", "a $procedure is not a value", scheme_but!(Procedures::CallOnly)),
];

const fn taught(
    name: &'static str,
    evaluator: Option<Evaluator>,
    summary: &'static str,
    choices: Choices,
) -> NamedModel {
    NamedModel { name, group: ModelGroup::Taught, evaluator, summary, choices }
}

const fn main(
    name: &'static str,
    run: Option<Evaluator>,
    summary: &'static str,
    choices: Choices,
) -> NamedModel {
    NamedModel { group: ModelGroup::Main, ..taught(name, run, summary, choices) }
}

const fn belief(name: &'static str, summary: &'static str, choices: Choices) -> NamedModel {
    NamedModel { group: ModelGroup::Belief, ..taught(name, None, summary, choices) }
}
