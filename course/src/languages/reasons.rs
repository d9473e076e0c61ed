//! Why a translation does what it does: what its run ran into, or else the rule that decides, in the language's own words.

use evaldiff_oracle::Cause;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::{Prose, clip, prose};
use evaldiff_runtime::Problem;
use evaldiff_syntax::CompileErrorKind;
use evaldiff_translate::Language::{self, JavaScript, JavaScriptVar, Python};
use evaldiff_translate::{Departure, Prediction};

use super::InLanguage;

/// Where the language diverges from standard Scheme, the reason is a cause that an experiment has proved.
pub fn reason(
    of: &InLanguage<'_>,
    prediction: &Prediction,
    lesson: Option<Cause>,
) -> Option<Prose> {
    if let Some(event) = event(prediction, of.language) {
        return Some(event);
    }
    let causes = match of.proved_causes() {
        [] => lesson.as_slice(),
        proved => proved,
    };
    let reason = |&cause: &Cause| {
        let departure = (cause == Cause::Operators).then(|| departure(of)).flatten();
        departure.unwrap_or_else(|| rule(cause, of.language))
    };
    (!causes.is_empty()).then(|| Prose::join(causes.iter().map(reason), ", and "))
}

/// The operators have many rules, so the one to name is the first that the run meets.
fn departure(of: &InLanguage<'_>) -> Option<Prose> {
    let Departure { place, value, .. } =
        Departure::first(&of.document.program, of.language, of.limits)?;
    let (code, line) = (clip(&of.document.quote(place), 40), of.document.sources.place(place).line);
    let what = match value {
        Some(value) => prose!("`{code}` on line {line} gives `{}`", clip(&value, 40)),
        None => prose!(
            "a test in `{code}` on line {line} counts as false, although its value is no boolean"
        ),
    };
    Some(prose!("its operators have rules of their own, and by those, {what}"))
}

/// The error that stops the run, or the hoisted variable that it reads.
fn event(prediction: &Prediction, language: Language) -> Option<Prose> {
    let problem = prediction.run.failure.as_ref().map(|it| &it.problem);
    let is_own = prediction.exception.is_some_and(|it| it.class == "UnboundLocalError");
    let spelt = |name| prediction.identifier(name);
    Some(match (problem, prediction.hoisted_read) {
        (Some(Problem::NotCompiled(CompileErrorKind::DeclaredTwice(name))), _) => prose!(
            "`{}` is declared twice in one scope, which `let` and `const` do not allow",
            spelt(*name)
        ),
        (Some(Problem::Uninitialized(name) | Problem::EarlyAssignment(name)), _) => {
            let name = spelt(*name);
            match language {
                Python if is_own => prose!(
                    "an assignment to `{name}` anywhere in a function makes it local to that whole function, and here it has no value yet"
                ),
                Python => prose!(
                    "`{name}` is a local variable of a function around this one, and has no value yet"
                ),
                _ => prose!(
                    "`{name}` exists from the start of its scope, but may not be used until its declaration has run (the temporal dead zone)"
                ),
            }
        }
        (Some(Problem::Unbound(name)), _) => {
            prose!("no `{}` is defined when it is looked up", spelt(*name))
        }
        (Some(Problem::Raised(_)), _) => Prose::new("the program raises that itself"),
        (None | Some(Problem::PlaceholderOperand(_)), Some(name)) => prose!(
            "`var` hoists `{}` to the top of its scope, where it is `undefined` until its declaration runs",
            spelt(name)
        ),
        (Some(Problem::Arity(_)), _) => {
            Prose::new("a call must give one argument for each parameter")
        }
        (Some(Problem::DivisionByZero), _) => Prose::new("it divides by zero"),
        (Some(Problem::NoSuchItem(_)), _) => {
            Prose::new("it asks for an item past the end of a list")
        }
        (Some(_), _) => Prose::new("a call or an operator gets a value of the wrong kind"),
        (None, None) => return None,
    })
}

/// How the language answers the question of a cause's lesson.
fn rule(cause: Cause, language: Language) -> Prose {
    use Cause::*;
    Prose::new(match (cause, language) {
        (ForwardDefinition | MutualRecursion | NestedDefinitions | TopLevelBinding, _) => {
            "a function looks a name up only when it runs, so it finds whatever has been defined by then"
        }
        (Redefinition | SelfReference | RedefinedBuiltIn, JavaScript) => {
            "a top-level name is one variable, which is in scope in the whole file"
        }
        (Redefinition | SelfReference | RedefinedBuiltIn, JavaScriptVar | Python) => {
            "a top-level name is one variable, so defining it again assigns to it, and all code sees the new value"
        }
        (InnerDefinition | RefusedShadowing | IgnoredShadowing, _) => {
            "a name that a function defines is local in all of that function, and hides any outer one"
        }
        (InitOrder | NonLambdaLetrec | EarlyUse | BindingOrder | LazyDefinitions, _) => {
            "definitions run one by one, and each gives its name a value, of any kind, before the next begins"
        }
        (ClosureIdentity, _) => {
            "a function is one object, and every use of its name gives that object"
        }
        (Mutation | DefiningAssignment | ClosureCopying, _) => {
            "an assignment changes a variable or an item in place, and all the code that shares it sees the change"
        }
        (DynamicScope | IsolatedProcedures, _) => {
            "a function sees the variables of the place where it was written"
        }
        (ArgumentPassing, _) => {
            "each argument is evaluated once, before the call, and its parameter is a new variable"
        }
        (OperandOrder, _) => "arguments are evaluated from left to right",
        (CompileError, _) => "a name without a definition is noticed only if the run reaches it",
        (EarlyAssignment, JavaScriptVar | Python) => {
            "an assignment may give a variable its first value"
        }
        (RedefinedParameter, JavaScriptVar | Python) => {
            "a definition of a parameter's name is that same variable, which already holds the argument"
        }
        (LoopVariable, JavaScript) => "`let` gives each round of a `for` its own variable",
        (LoopVariable, _) => {
            "all the rounds of a loop share one variable, and its functions see the last value"
        }
        (ArgumentCount, JavaScript | JavaScriptVar) => {
            "a call drops extra arguments, and a missing one is `undefined`"
        }
        (Operators, _) => "its tests and operators have rules of their own",
        _ if cause.choice() == Choice::LetrecCheck => {
            "nothing checks a recursive definition before it runs"
        }
        _ => return language.model().choices().meaning(cause.choice()),
    })
}
