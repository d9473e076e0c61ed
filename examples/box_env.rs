//! Boxed environments. A name denotes a box, so `letrec` can make its boxes first and fill them
//! afterwards. Until then a box holds a placeholder, which a program may read.
//!
//! `cargo run --example box_env FILE`

pub mod textbook;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use textbook::{Binding, Expr, Form, Lambda, Name, Result, Value, builtin, deeper, retire_builtin};

type Env = Rc<Frame>;
/// A recursive closure and its box hold each other, so `Rc` frees neither.
type Location = Rc<RefCell<Value>>;

struct Frame {
    boxes: RefCell<HashMap<Name, Location>>,
    parent: Option<Env>,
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
        Expr::LetrecStar(bindings, body) => eval(body, &letrec_star(bindings, env)?),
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

fn extend(env: &Env, values: impl IntoIterator<Item = (Name, Value)>) -> Env {
    let boxes = values.into_iter().map(|(name, value)| (name, Rc::new(RefCell::new(value))));
    Rc::new(Frame { boxes: RefCell::new(boxes.collect()), parent: Some(env.clone()) })
}

fn location(name: &Name, env: &Env) -> Option<Location> {
    env.boxes.borrow().get(name).cloned().or_else(|| location(name, env.parent.as_ref()?))
}

fn lookup(name: &Name, env: &Env) -> Result<Value> {
    let Some(location) = location(name, env) else { return builtin(name) };
    Ok(location.borrow().clone())
}

fn assign(name: &Name, value: Value, env: &Env) -> Result<Value> {
    let location = location(name, env).ok_or_else(|| format!("`{name}` is unbound"))?;
    location.replace(value);
    Ok(Value::Void)
}

/// No box is filled until every init has returned.
fn letrec(bindings: &[Binding], env: &Env) -> Result<Env> {
    let env = extend(env, bindings.iter().map(|(name, _)| (name.clone(), Value::Undefined)));
    for (name, value) in eval_inits(bindings, &env)? {
        assign(&name, value, &env)?;
    }
    Ok(env)
}

fn letrec_star(bindings: &[Binding], env: &Env) -> Result<Env> {
    let env = extend(env, bindings.iter().map(|(name, _)| (name.clone(), Value::Undefined)));
    for (name, init) in bindings {
        assign(name, eval(init, &env)?, &env)?;
    }
    Ok(env)
}

/// A body's definitions are one `letrec*`, so each is seen by all of the body.
fn eval_body(forms: &[Form], env: &Env) -> Result<Value> {
    let definitions = forms.iter().filter_map(Form::binding);
    let env = extend(env, definitions.map(|(name, _)| (name, Value::Undefined)));
    let mut value = Value::Void;
    for form in forms {
        value = match form {
            Form::Define(name, init) => assign(name, eval(init, &env)?, &env)?,
            Form::Expr(expr) => eval(expr, &env)?,
        };
    }
    Ok(value)
}

/// The one global frame grows, so a closure sees even the definitions that come after it.
fn run(program: &[Form]) -> Result<Vec<Value>> {
    let env = Rc::new(Frame { boxes: RefCell::default(), parent: None });
    let mut values = Vec::new();
    for form in program {
        match form {
            Form::Define(name, init) => {
                let value = eval(init, &env)?;
                env.boxes.borrow_mut().insert(name.clone(), Rc::new(RefCell::new(value)));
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
    evaldiff::assert_follows("box-env", textbook::core_programs(), textbook::interpret);
}
