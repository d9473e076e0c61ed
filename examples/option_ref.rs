//! References to options, as one writes it in OCaml. A recursive name's reference holds `None`
//! until its init has a value, and to read it before then is an error.
//!
//! `cargo run --example option_ref FILE`

pub mod textbook;

use std::cell::RefCell;
use std::rc::Rc;

use textbook::{Binding, Expr, Form, Lambda, Name, Result, Value, builtin, deeper, retire_builtin};

type Env = Rc<Frame>;

/// An association list. A recursive closure and its frame hold each other, so `Rc` frees neither.
enum Frame {
    Empty,
    Entry(Name, RefCell<Option<Value>>, Env),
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
        Expr::Set(name, new) => assign(name, eval(new, env)?, env),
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

fn extend(env: &Env, values: Vec<(Name, impl Into<Option<Value>>)>) -> Env {
    let mut env = env.clone();
    for (name, value) in values {
        env = Rc::new(Frame::Entry(name, RefCell::new(value.into()), env));
    }
    env
}

fn location<'e>(name: &Name, env: &'e Env) -> Option<&'e RefCell<Option<Value>>> {
    match &**env {
        Frame::Empty => None,
        Frame::Entry(bound, reference, _) if bound == name => Some(reference),
        Frame::Entry(_, _, parent) => location(name, parent),
    }
}

fn lookup(name: &Name, env: &Env) -> Result<Value> {
    let Some(location) = location(name, env) else { return builtin(name) };
    location.borrow().clone().ok_or_else(|| format!("`{name}` is read before it has a value"))
}

fn assign(name: &Name, value: Value, env: &Env) -> Result<Value> {
    let location = location(name, env).ok_or_else(|| format!("`{name}` is unbound"))?;
    location.replace(Some(value));
    Ok(Value::Void)
}

/// Each name is filled as soon as its init returns, so `letrec` is `letrec*`.
fn letrec(bindings: &[Binding], env: &Env) -> Result<Env> {
    let env = extend(env, bindings.iter().map(|(name, _)| (name.clone(), None)).collect());
    for (name, init) in bindings {
        assign(name, eval(init, &env)?, &env)?;
    }
    Ok(env)
}

/// Every definition is recursive.
fn define(name: &Name, init: &Expr, env: &Env) -> Result<Env> {
    letrec(&[(name.clone(), init.clone())], env)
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
    evaldiff::assert_follows("option-ref", textbook::core_programs(), textbook::interpret);
}
