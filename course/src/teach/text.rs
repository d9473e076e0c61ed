//! The flaws that show in a program's text.

use evaldiff_oracle::Cause;
use evaldiff_runtime::builtins::is_builtin;
use evaldiff_syntax::{Binding, DatumKind, Expr, Form, Keyword, Kind, Program, Symbol, descend};

use self::ValueUse::{Discarded, Returned, Value};
use super::{COLUMNS, Flaw, MAX_LINES};

/// Forms that a teacher would not use to make a point about something else.
const RARE_FORMS: [Keyword; 4] = [Keyword::Rec, Keyword::And, Keyword::Or, Keyword::When];

/// One for each place that has it, so that a search can tell when it is getting closer.
pub(super) fn flaws(program: &Program, cause: Cause) -> Vec<Flaw> {
    let mut counter = NonsenseCounter { cause, nonsense: 0 };
    counter.forms(&program.forms, Value);
    let mut flaws = vec![Flaw::Nonsense; counter.nonsense];
    if program.binders().any(is_builtin) {
        flaws.push(Flaw::UnsuitableNames);
    }
    if program.listing(COLUMNS).lines().count() > MAX_LINES {
        flaws.push(Flaw::TooLong);
    }
    flaws
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ValueUse {
    Value,
    Discarded,
    /// It is a procedure's result, which a caller may want or not.
    Returned,
}

struct NonsenseCounter {
    cause: Cause,
    nonsense: usize,
}

impl NonsenseCounter {
    fn count_if(&mut self, is_nonsense: bool) {
        self.nonsense += usize::from(is_nonsense);
    }

    fn forms(&mut self, forms: &[Form], last: ValueUse) {
        for (position, form) in forms.iter().enumerate() {
            let is_last = position + 1 == forms.len();
            match form {
                Form::Define(binding) => {
                    self.count_if(is_last);
                    self.binding(binding);
                }
                Form::Expr(expr) => self.expr(expr, if is_last { last } else { Discarded }),
            }
        }
    }

    fn binding(&mut self, binding: &Binding) {
        // A name for a name, or for a block whose own names could have stood beside it.
        let is_roundabout = match &binding.init.kind {
            // Many a belief is about just that.
            Kind::Var(name) => !self.cause.is_a_belief() || *name == binding.name,
            Kind::Begin(_) | Kind::If(_) | Kind::Letrec(..) => true,
            Kind::Let(block) => block.body.last().is_some_and(|it| it.expr().as_lambda().is_none()),
            _ => false,
        };
        let hides_itself =
            binding.init.as_lambda().is_some_and(|it| it.params.contains(&binding.name));
        let mut inner = binding.init.body().iter().filter_map(Form::definition);
        let is_defined_inside = inner.any(|it| it.name == binding.name);
        self.count_if(is_roundabout || hides_itself || is_defined_inside);
        self.expr(&binding.init, Value);
    }

    fn expr(&mut self, expr: &Expr, usage: ValueUse) {
        let is_rare = RARE_FORMS.iter().any(|&keyword| expr.is_from(keyword));
        self.count_if(is_rare || (usage == Discarded && expr.is_leaf()));
        descend(|| match &expr.kind {
            Kind::Literal(datum) => self.count_if(match datum.kind {
                DatumKind::Bool(_) => self.cause.is_a_belief(),
                _ => datum.kind == DatumKind::Void,
            }),
            Kind::Var(name) => self.count_if(is_builtin(*name)),
            Kind::Lambda(lambda) => {
                let mentioned: Vec<Symbol> = expr.nodes().filter_map(Expr::mention).collect();
                // These two lessons are about parameters that a body does not mention.
                let may_ignore = matches!(self.cause, Cause::DynamicScope | Cause::ArgumentPassing);
                let ignores = lambda.params.iter().any(|param| !mentioned.contains(param));
                self.count_if(lambda.variadic || (ignores && !may_ignore));
                self.forms(&lambda.body, Returned);
            }
            Kind::If(parts) => {
                self.count_if(!matches!(parts[0].kind, Kind::Call(_)) || parts[1] == parts[2]);
                self.expr(&parts[0], Value);
                self.expr(&parts[1], usage);
                self.expr(&parts[2], usage);
            }
            Kind::Begin(exprs) => {
                // Only an operand has no body of its own to hold a sequence.
                self.count_if(self.cause != Cause::ArgumentPassing || usage != Value);
                for (position, part) in exprs.iter().enumerate() {
                    self.expr(part, if position + 1 == exprs.len() { usage } else { Discarded });
                }
            }
            Kind::Let(block) | Kind::Letrec(_, block) => {
                let ignores_its_names =
                    block.body.iter().all(|it| matches!(it.expr().kind, Kind::Literal(_)));
                self.count_if(block.bindings.is_empty() || ignores_its_names || is_needless(expr));
                for binding in &block.bindings {
                    self.binding(binding);
                }
                self.forms(&block.body, usage);
            }
            Kind::Set(binding) => {
                self.count_if(usage == Value || binding.init.as_var() == Some(binding.name));
                self.operand(&binding.init);
            }
            Kind::Call(parts) => self.call(parts, usage),
        });
    }

    fn call(&mut self, parts: &[Expr], usage: ValueUse) {
        let (operator, operands) = (&parts[0], &parts[1..]);
        match operator.as_var().filter(|&name| is_builtin(name)) {
            Some(name) => self.builtin(name, operands, usage),
            None => {
                self.count_if(!matches!(operator.kind, Kind::Var(_) | Kind::Call(_)));
                self.expr(operator, Value);
            }
        }
        for operand in operands.iter().filter(|&it| !is_empty_slot(parts, it)) {
            self.operand(operand);
        }
    }

    fn operand(&mut self, operand: &Expr) {
        self.count_if(matches!(operand.kind, Kind::Let(_) | Kind::Letrec(..) | Kind::If(_)));
        self.expr(operand, Value);
    }

    fn builtin(&mut self, name: Symbol, operands: &[Expr], usage: ValueUse) {
        let are_constants = operands.iter().all(|it| matches!(it.kind, Kind::Literal(_)));
        let is_sensible = match (name.as_str(), operands) {
            ("+" | "*", [_, _]) => !are_constants && usage != Discarded,
            ("-" | "<" | "=", [a, b]) => !are_constants && a != b && usage != Discarded,
            ("eq?", [a, b]) => a.as_var().and(b.as_var()).is_some() && usage != Discarded,
            ("list", [_, _, ..]) => usage != Discarded,
            ("vector", [_, last]) if !last.is_literal(&DatumKind::Bool(false)) => false,
            ("vector", [_] | [_, _]) => self.cause.is_a_belief() && usage != Discarded,
            ("vector-ref", [vector, index]) => {
                self.is_an_element(vector, index) && usage != Discarded
            }
            ("vector-set!", [vector, index, _]) => {
                self.is_an_element(vector, index) && usage != Value
            }
            ("display", [_]) => usage == Discarded && self.cause == Cause::ArgumentPassing,
            _ => false,
        };
        self.count_if(!is_sensible);
    }

    /// Vectors are for the lessons on beliefs, and there each is reached through a variable.
    fn is_an_element(&self, vector: &Expr, index: &Expr) -> bool {
        let is_named = match &vector.kind {
            Kind::Call(parts) => parts.len() == 3 && parts[1].as_var().is_some(),
            _ => vector.as_var().is_some(),
        };
        self.cause.is_a_belief() && is_named && matches!(index.kind, Kind::Literal(_))
    }
}

/// The `#f` of `(vector 10 #f)`, which only keeps a place for what is stored later.
pub(super) fn is_empty_slot(call: &[Expr], operand: &Expr) -> bool {
    matches!(call, [operator, _, last] if std::ptr::eq(last, operand)
        && operator.as_var().is_some_and(|name| name.as_str() == "vector")
        && last.is_literal(&DatumKind::Bool(false)))
}

/// `(let ((x e)) x)`, or a `letrec` for which `let` would do.
fn is_needless(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Let(block) => {
            matches!(&block.body[..], [Form::Expr(only)] if only.as_var().is_some())
        }
        Kind::Letrec(_, block) => {
            let mut mentioned = block.bindings.iter().flat_map(|it| it.init.free_names());
            !mentioned.any(|name| block.binds(name))
        }
        _ => false,
    }
}
