//! Recursive environments. Nothing ever changes, so no closure can hold the frame that holds it.
//! A recursive frame holds only code, and each lookup closes that code over the frame.
//!
//! `cargo run --example rec_env FILE`

pub mod textbook;

use std::rc::Rc;

use textbook::{Binding, Expr, Form, Lambda, Name, Result, Value, builtin, deeper, retire_builtin};

type Env = Rc<Frame>;

enum Frame {
    Empty,
    Values(Vec<(Name, Value)>, Env),
    Recursive(Vec<(Name, Rc<Lambda>)>, Env),
}

pub struct Closure {
    lambda: Rc<Lambda>,
    env: Env,
}

impl Closure {
    fn is(&self, other: &Closure) -> bool {
        std::ptr::eq(self, other)
    }
}

fn eval(expr: &Expr, env: &Env) -> Result<Value> {
    deeper(|| match expr {
        Expr::Constant(value) => Ok(value.clone()),
        Expr::Var(name) => lookup(name, env),
        Expr::Lambda(lambda) => Ok(close(lambda, env)),
        Expr::If(test, yes, no) => eval(if eval(test, env)?.is_true() { yes } else { no }, env),
        Expr::Call(operator, operands) => {
            let procedure = eval(operator, env)?;
            apply(procedure, operands.iter().map(|it| eval(it, env)).collect::<Result<_>>()?)
        }
        Expr::Let(bindings, body) => eval(body, &extend(env, eval_inits(bindings, env)?)),
        Expr::Letrec(bindings, body) => eval(body, &letrec(bindings, env)?),
        Expr::LetrecStar(bindings, body) => eval(body, &letrec(bindings, env)?),
        Expr::Body(forms) => eval_body(forms, env),
        Expr::Set(..) => Err("this model has no `set!`".into()),
    })
}

fn apply(procedure: Value, arguments: Vec<Value>) -> Result<Value> {
    match procedure {
        Value::Closure(closure) => {
            let Closure { lambda, env } = &*closure;
            eval(&lambda.body, &extend(env, lambda.pair_with(arguments)?))
        }
        Value::Builtin(builtin) => builtin.call(&arguments),
        other => Err(format!("`{other}` is not a procedure")),
    }
}

fn eval_inits(bindings: &[Binding], env: &Env) -> Result<Vec<(Name, Value)>> {
    bindings.iter().map(|(name, init)| Ok((name.clone(), eval(init, env)?))).collect()
}

fn close(lambda: &Rc<Lambda>, env: &Env) -> Value {
    Value::Closure(Rc::new(Closure { lambda: lambda.clone(), env: env.clone() }))
}

fn extend(env: &Env, values: Vec<(Name, Value)>) -> Env {
    Rc::new(Frame::Values(values, env.clone()))
}

fn lookup(name: &Name, env: &Env) -> Result<Value> {
    match &**env {
        Frame::Empty => builtin(name),
        Frame::Values(values, parent) => match values.iter().find(|(bound, _)| bound == name) {
            Some((_, value)) => Ok(value.clone()),
            None => lookup(name, parent),
        },
        Frame::Recursive(code, parent) => match code.iter().find(|(bound, _)| bound == name) {
            Some((_, lambda)) => Ok(close(lambda, env)),
            None => lookup(name, parent),
        },
    }
}

/// No init is evaluated, so each must be a lambda, and their order does not matter.
fn letrec(bindings: &[Binding], env: &Env) -> Result<Env> {
    let mut code = Vec::new();
    for (name, init) in bindings {
        let Expr::Lambda(lambda) = init else {
            return Err(format!("`{name}` is recursive, so in this model it must be a lambda"));
        };
        code.push((name.clone(), lambda.clone()));
    }
    Ok(Rc::new(Frame::Recursive(code, env.clone())))
}

/// Only the definition of a lambda is recursive.
fn define(name: &Name, init: &Expr, env: &Env) -> Result<Env> {
    let binding = [(name.clone(), init.clone())];
    match init {
        Expr::Lambda(_) => letrec(&binding, env),
        _ => Ok(extend(env, eval_inits(&binding, env)?)),
    }
}

/// A definition is seen by the forms after it, and by none before.
fn eval_body(forms: &[Form], env: &Env) -> Result<Value> {
    let (mut env, mut value) = (env.clone(), Value::Void);
    for form in forms {
        match form {
            Form::Define(name, init) => env = define(name, init, &env)?,
            Form::Expr(expr) => value = eval(expr, &env)?,
        }
    }
    Ok(value)
}

/// The top level is like any other body.
fn run(program: &[Form]) -> Result<Vec<Value>> {
    let (mut env, mut values) = (Rc::new(Frame::Empty), Vec::new());
    for form in program {
        match form {
            Form::Define(name, init) => {
                env = define(name, init, &env)?;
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
    evaldiff::assert_follows("rec-env", textbook::core_programs(), textbook::interpret);
}
