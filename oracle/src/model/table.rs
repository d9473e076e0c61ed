//! The table of named models. Each is given by how its rules differ from standard Scheme's.

use evaldiff_models::{Evaluator, env, subst};

use crate::choices::{Reentry, *};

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
    /// Followed by a program's translation into another language.
    Language,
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
    main("subst", Some(subst::run), "substitution: it rewrites the program's text, putting values in place of names; a table holds the top-level definitions",
        scheme_but!(Mutation::No, ClosureIdentity::None, EarlyUse::Unroll, Reentry::Rebinds)),
    main("rec-env", Some(env::rec_env::run), "never changes a frame, so each definition makes a new one; a recursive $procedure is stored as code, and becomes a closure when its name is looked up",
        scheme_but!(Mutation::No, ClosureIdentity::Rebuilt, LetrecInits::Lambdas, InnerDefine::LambdaRec, TopDefine::LambdaRec)),
    main("box-env", Some(env::box_env::run), "keeps each name's value in a box, whose contents can change; all top-level definitions go into one global frame",
        scheme_but!(EarlyUse::Placeholder)),
    main("option-ref", Some(env::option_ref::run), "gives each name a new frame, with a box that is empty until the name has a value, as an interpreter written in OCaml might",
        scheme_but!(LetrecAssign::InOrder, InnerDefine::Rec, TopDefine::Rec)),
    taught("env", None, "the first environment model of a course, in which a defined $procedure cannot call itself",
        scheme_but!(Mutation::No, ClosureIdentity::Rebuilt, LetrecInits::Lambdas, InnerDefine::Plain, TopDefine::Plain)),
    taught("ribcage", Some(env::ribcage::run), "a frame is a list of names beside a vector of values; `$letrec` makes the frame first, and then stores its closures in the vector",
        scheme_but!(LetrecInits::Lambdas, EarlyUse::Placeholder)),
    taught("host-rec", Some(env::host_rec::run), "an environment is a function from names to values, and the one for `$letrec` is a recursive function",
        scheme_but!(Mutation::No, ClosureIdentity::Rebuilt, LetrecInits::Lambdas, InnerDefine::LambdaRec, TopDefine::LambdaRec)),
    taught("expand", Some(env::expand::run), "rewrites `$letrec` into `let` and `set!`, and keeps each name's value in a box",
        scheme_but!(LetrecAssign::InOrder, EarlyUse::Placeholder)),
    taught("frames", None, "the environment diagrams of the textbook SICP, in which `define` adds a name to the current frame",
        scheme_but!(InnerDefine::Frame)),
    taught("scheme", None, "standard Scheme, which here reports an error if a name is read before it has a value", SCHEME),
    taught("dynamic", None, "dynamic scope: a $procedure sees the variables of the code that calls it",
        scheme_but!(InnerDefine::Frame, Scoping::Dynamic)),
    taught("by-ref", None, "call by reference: when a variable is passed to a $procedure, the parameter shares its box",
        scheme_but!(EarlyUse::Placeholder, Arguments::Reference)),
    taught("normal", Some(subst::run_in_normal_order), "substitution in normal order: a call puts its operands into the body without evaluating them first",
        scheme_but!(Mutation::No, ClosureIdentity::None, EarlyUse::Unroll, Reentry::Rebinds, Arguments::Name)),
    taught("lazy", None, "call by need: an operand or a recursive definition is evaluated when its value is first needed, and only once",
        scheme_but!(Mutation::No, EarlyUse::Lazy, Arguments::Need)),
    taught("ocaml", Some(env::ocaml::run), "OCaml 5: it checks each `let rec` before running it, and sets memory aside for recursive data before building that data",
        scheme_but!(LetrecAssign::InOrder, InnerDefine::LambdaRec, TopDefine::LambdaRec, LetrecCheck::Modes, LetrecOrder::BlocksLast, LetrecBlocks::Patched,
            OperandOrder::RightToLeft, Integers::Wrapping, FunctionEquality::Raises, CompileCheck::Ocaml)),
    taught("racket", None, "a Racket module: it is checked before it runs, and every top-level definition is visible in the whole file",
        scheme_but!(LetrecAssign::InOrder, TopDefine::Hoisted, CompileCheck::Racket, EarlyAssignment::Error, Reentry::Constants)),
    taught("r5rs", None, "the older standard R5RS, as Racket runs it: like a Racket module, but the definitions in a body get their values together",
        scheme_but!(InnerDefine::Letrec, TopDefine::Hoisted, CompileCheck::R5rs, EarlyAssignment::Error, Reentry::Constants)),
    language("javascript", "JavaScript with `let` and `const`: a name is in scope in its whole block, and cannot be used until its declaration has run",
        scheme_but!(LetrecAssign::InOrder, TopDefine::Hoisted, CompileCheck::JavaScript, EarlyAssignment::Error, ArgumentCount::Loose, Operators::JavaScript)),
    language("javascript-var", "JavaScript with `var`: a name is in scope in its whole function, and is `undefined` until its declaration has run",
        scheme_but!(LetrecAssign::InOrder, EarlyUse::Placeholder, TopDefine::Hoisted, ParameterDefine::Assigns, LoopVariables::Shared, ArgumentCount::Loose, Operators::JavaScript)),
    language("python", "Python: a name that a function defines anywhere is local in all of it, and a global is looked up when it is used",
        scheme_but!(LetrecAssign::InOrder, EarlyAssignment::Defines, ParameterDefine::Assigns, LoopVariables::Shared, Operators::Python)),
    belief("nested-defs", "code cannot see a definition that comes after it", scheme_but!(BindingRule::Nested)),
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

const fn language(name: &'static str, summary: &'static str, choices: Choices) -> NamedModel {
    NamedModel { group: ModelGroup::Language, ..taught(name, None, summary, choices) }
}

const fn belief(name: &'static str, summary: &'static str, choices: Choices) -> NamedModel {
    NamedModel { group: ModelGroup::Belief, ..taught(name, None, summary, choices) }
}
