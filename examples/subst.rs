//! Substitution. To bind a name is to replace it in the text, so only top-level names are ever
//! looked up. A recursive name that has no value yet is replaced by its own init.
//!
//! `cargo run --example subst FILE`

pub mod textbook;

use std::collections::HashMap;
use std::rc::Rc;

use textbook::{Binding, Expr, Form, Lambda, Name, Result, Value, builtin, deeper, retire_builtin};

/// The top-level names.
type Env = HashMap<Name, Value>;

/// Only code. With `unfilled`, it is one of those inits, to be unrolled when it is called.
pub struct Closure {
    lambda: Rc<Lambda>,
    unfilled: Rc<[Binding]>,
}

impl Closure {
    /// A procedure is a piece of text, which has no identity.
    fn is(&self, _: &Closure) -> bool {
        false
    }
}

fn eval(expr: &Expr, env: &Env) -> Result<Value> {
    deeper(|| match expr {
        Expr::Constant(value) => Ok(value.clone()),
        Expr::Var(name) => env.get(name).cloned().map_or_else(|| builtin(name), Ok),
        Expr::Lambda(lambda) => Ok(close(lambda.clone(), &Rc::default())),
        Expr::If(test, yes, no) => eval(if eval(test, env)?.is_true() { yes } else { no }, env),
        Expr::Call(operator, operands) => {
            let procedure = eval(operator, env)?;
            apply(procedure, operands.iter().map(|it| eval(it, env)).collect::<Result<_>>()?, env)
        }
        Expr::Let(bindings, body) => eval(&fill(body, eval_inits(bindings, &[], env)?), env),
        Expr::Letrec(bindings, body) => {
            eval(&fill(body, eval_inits(bindings, &unroll(bindings), env)?), env)
        }
        Expr::LetrecStar(bindings, body) => {
            let definitions = bindings.iter().cloned().map(|(name, init)| Form::Define(name, init));
            eval_body(definitions.chain([Form::Expr((**body).clone())]).collect(), env)
        }
        Expr::Body(forms) => eval_body(forms.to_vec(), env),
        Expr::Set(..) => Err("this model has no `set!`".into()),
    })
}

fn apply(procedure: Value, arguments: Vec<Value>, env: &Env) -> Result<Value> {
    match procedure {
        Value::Closure(closure) => {
            let body = subst(&closure.lambda.body, &unroll(&closure.unfilled));
            eval(&fill(&body, closure.lambda.pair_with(arguments)?), env)
        }
        Value::Builtin(builtin) => builtin.call(&arguments),
        other => Err(format!("`{other}` is not a procedure")),
    }
}

fn eval_inits(bindings: &[Binding], terms: &[Binding], env: &Env) -> Result<Vec<(Name, Value)>> {
    bindings
        .iter()
        .map(|(name, init)| Ok((name.clone(), eval(&subst(init, terms), env)?)))
        .collect()
}

fn close(lambda: Rc<Lambda>, unfilled: &Rc<[Binding]>) -> Value {
    Value::Closure(Rc::new(Closure { lambda, unfilled: unfilled.clone() }))
}

/// For each name, a term that evaluates its init afresh, with the names in it unrolled in turn.
fn unroll(unfilled: &Rc<[Binding]>) -> Vec<Binding> {
    let term = |(name, init): &Binding| {
        let thunk = close(Rc::new(Lambda { params: Vec::new(), body: init.clone() }), unfilled);
        (name.clone(), Expr::Call(Rc::new(Expr::Constant(thunk)), Rc::default()))
    };
    unfilled.iter().map(term).collect()
}

fn fill(expr: &Expr, values: Vec<(Name, Value)>) -> Expr {
    subst(expr, &Vec::from_iter(values.into_iter().map(|(name, it)| (name, Expr::Constant(it)))))
}

/// Replaces free names by terms. All the code of those terms is inside constants, which no later
/// substitution enters. So nothing is captured, and nothing needs renaming.
fn subst(expr: &Expr, terms: &[Binding]) -> Expr {
    match expr {
        _ if terms.is_empty() => expr.clone(),
        Expr::Var(name) => terms.iter().find(|it| it.0 == *name).map_or(expr, |it| &it.1).clone(),
        _ => expr.map_parts(|part, bound| {
            let unshadowed = terms.iter().filter(|(name, _)| !bound.contains(name));
            subst(part, &Vec::from_iter(unshadowed.cloned()))
        }),
    }
}

/// A body's definitions are one `letrec*`. Each value replaces its name in the forms after it.
fn eval_body(mut forms: Vec<Form>, env: &Env) -> Result<Value> {
    let mut value = Value::Void;
    while !forms.is_empty() {
        let unfilled = unroll(&forms.iter().filter_map(Form::binding).collect());
        match forms.remove(0) {
            Form::Define(name, init) => {
                let filled = [(name, Expr::Constant(eval(&subst(&init, &unfilled), env)?))];
                forms = forms.iter().map(|form| form.map(|expr| subst(expr, &filled))).collect();
            }
            Form::Expr(expr) => value = eval(&subst(&expr, &unfilled), env)?,
        }
    }
    Ok(value)
}

/// The one table grows, so a procedure sees even the definitions that come after it.
fn run(program: &[Form]) -> Result<Vec<Value>> {
    let (mut env, mut values) = (Env::new(), Vec::new());
    for form in program {
        match form {
            Form::Define(name, init) => {
                env.insert(name.clone(), eval(init, &env)?);
                retire_builtin(name);
            }
            Form::Expr(expr) => values.push(eval(expr, &env)?),
        }
    }
    Ok(values)
}

pub fn main() -> std::process::ExitCode {
    textbook::main()
}

#[test]
fn follows_its_model() {
    evaldiff::assert_follows("subst", textbook::core_programs(), textbook::interpret);
}
