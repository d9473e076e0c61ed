//! The core forms.

use std::rc::Rc;

use super::{Result, Value};

pub type Name = Rc<str>;
pub type Binding = (Name, Expr);

#[derive(Clone)]
pub enum Expr {
    Constant(Value),
    Var(Name),
    Lambda(Rc<Lambda>),
    If(Rc<Expr>, Rc<Expr>, Rc<Expr>),
    Call(Rc<Expr>, Rc<[Expr]>),
    Let(Rc<[Binding]>, Rc<Expr>),
    Letrec(Rc<[Binding]>, Rc<Expr>),
    LetrecStar(Rc<[Binding]>, Rc<Expr>),
    /// Forms in a row, of which the last is an expression. A `begin` is one without definitions.
    Body(Rc<[Form]>),
    Set(Name, Rc<Expr>),
}

pub struct Lambda {
    pub params: Vec<Name>,
    pub body: Expr,
}

#[derive(Clone)]
pub enum Form {
    Define(Name, Expr),
    Expr(Expr),
}

impl Lambda {
    /// Each parameter with its argument.
    pub fn pair_with(&self, arguments: Vec<Value>) -> Result<Vec<(Name, Value)>> {
        let (wanted, given) = (self.params.len(), arguments.len());
        if wanted != given {
            return Err(format!("the wrong number of arguments: {given}, and not {wanted}"));
        }
        Ok(self.params.iter().cloned().zip(arguments).collect())
    }
}

impl Form {
    pub fn binding(&self) -> Option<Binding> {
        match self {
            Form::Define(name, init) => Some((name.clone(), init.clone())),
            Form::Expr(_) => None,
        }
    }

    pub fn map(&self, change: impl FnOnce(&Expr) -> Expr) -> Form {
        match self {
            Form::Define(name, init) => Form::Define(name.clone(), change(init)),
            Form::Expr(expr) => Form::Expr(change(expr)),
        }
    }
}

impl Expr {
    /// Rebuilds it from its changed parts. `change` is told which names this form binds in each.
    #[allow(dead_code, reason = "only subst rewrites code")]
    pub fn map_parts(&self, change: impl Fn(&Expr, &[Name]) -> Expr) -> Expr {
        let part = |expr: &Expr, bound: &[Name]| Rc::new(change(expr, bound));
        let names = |bindings: &[Binding]| Vec::from_iter(bindings.iter().map(|it| it.0.clone()));
        let inits = |bindings: &[Binding], bound: &[Name]| {
            bindings.iter().map(|(name, init)| (name.clone(), change(init, bound))).collect()
        };
        match self {
            Expr::Constant(_) | Expr::Var(_) => self.clone(),
            Expr::Lambda(old) => {
                let body = change(&old.body, &old.params);
                Expr::Lambda(Rc::new(Lambda { params: old.params.clone(), body }))
            }
            Expr::If(test, yes, no) => Expr::If(part(test, &[]), part(yes, &[]), part(no, &[])),
            Expr::Call(operator, operands) => {
                Expr::Call(part(operator, &[]), operands.iter().map(|it| change(it, &[])).collect())
            }
            Expr::Let(all, body) => Expr::Let(inits(all, &[]), part(body, &names(all))),
            Expr::Letrec(all, body) => {
                Expr::Letrec(inits(all, &names(all)), part(body, &names(all)))
            }
            Expr::LetrecStar(all, body) => {
                Expr::LetrecStar(inits(all, &names(all)), part(body, &names(all)))
            }
            Expr::Body(forms) => {
                let bound = names(&Vec::from_iter(forms.iter().filter_map(Form::binding)));
                Expr::Body(forms.iter().map(|form| form.map(|it| change(it, &bound))).collect())
            }
            Expr::Set(name, new) => Expr::Set(name.clone(), part(new, &[])),
        }
    }
}
