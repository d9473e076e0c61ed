//! The syntax tree: the core forms that every evaluator runs.

use evaldiff_prose::{Prose, named_enum};

use crate::scheme::temporary;
use crate::{Datum, DatumKind, Keyword, LanguageFacts, Number, Span, Symbol, descend};

/// A whole program: its top-level forms, in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub forms: Vec<Form>,
    /// An ML program reaches built-ins only through its operators, never by their Scheme names.
    pub notation: Notation,
    pub language: LanguageFacts,
}

named_enum! {
    /// How a program is written.
    #[derive(Default)]
    pub enum Notation {
        #[default]
        Scheme = "scheme",
        Ml = "ml",
    }
}

impl Notation {
    /// The sentence in this notation's words, such as ML's "function" for "procedure".
    pub fn word(self, prose: impl Into<Prose>) -> Prose {
        prose.into().worded(|term| term.in_ml().filter(|_| self == Notation::Ml))
    }
}

/// What may stand at top level or in a body.
#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub enum Form {
    Define(Binding),
    Expr(Expr),
}

/// Forms that end in an expression and define no name twice.
pub type Body = Vec<Form>;

/// A name and the expression that gives it its value. `span` is the name's place.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Symbol,
    pub span: Span,
    pub init: Expr,
}

/// An expression. Equality looks only at `kind`.
#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    /// For a node that expansion made, the place of the derived form.
    pub span: Span,
    pub origin: Origin,
    /// For the right-hand side of a definition, how that was written.
    pub defining_form: DefiningForm,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DefiningForm {
    #[default]
    Define,
    Defvar,
    Deffun,
    /// The first of the definitions that one form stands for, as `define-struct` does for several.
    First,
    /// Another of them.
    Implied,
}

/// The explicit tag, here and on [`Form`], is quicker to dispatch on than one packed into a field.
#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub enum Kind {
    Literal(Datum),
    Var(Symbol),
    Lambda(Box<Lambda>),
    /// Test, consequent, alternative.
    If(Box<[Expr; 3]>),
    /// Never empty.
    Begin(Vec<Expr>),
    Let(Box<LetBlock>),
    Letrec(LetrecKind, Box<LetBlock>),
    Set(Box<Binding>),
    /// The operator, then the operands.
    Call(Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lambda {
    pub params: Vec<Symbol>,
    /// Whether the last parameter takes the remaining arguments as a list.
    pub variadic: bool,
    pub body: Body,
}

/// The parts of a `let` or `letrec`.
#[derive(Clone, Debug, PartialEq)]
pub struct LetBlock {
    pub bindings: Vec<Binding>,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetrecKind {
    /// `letrec` and `rec`: the model decides when the names are filled.
    Plain,
    /// `letrec*`: each name is filled as its init returns.
    Star,
}

/// Where a node came from, so that printers and explanations can speak of the form that the user wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// It is written as the core form that it is.
    #[default]
    Written,
    /// The expansion of this keyword's form. `Let` is a named `let`, and `Define` the lambda of `(define (f x) …)`.
    Form(Keyword),
    /// The call with which a `do` loop begins its next round.
    NextRound,
    /// ML's `a || b`, which is an `if` that needs no temporary.
    OrOperator,
    /// A check that the dialect makes and the text does not show, as that a test is a boolean.
    ImplicitCheck,
    /// A lambda that the text does not show: a clause, a loop's body, or what `lazy`, `try` or a check delays.
    DelayedPart,
    /// The `begin` around the top-level phrases of ML that follow another.
    LaterPhrases,
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Expr {
        Expr { kind, span, origin: Origin::Written, defining_form: DefiningForm::Define }
    }

    pub fn literal(kind: DatumKind) -> Expr {
        Kind::Literal(kind.into()).into()
    }

    pub fn int(n: i64) -> Expr {
        Expr::literal(DatumKind::Number(Number::Int(n)))
    }

    pub fn var(name: Symbol) -> Expr {
        Kind::Var(name).into()
    }

    pub fn lambda(params: Vec<Symbol>, body: Body) -> Expr {
        Kind::Lambda(Box::new(Lambda { params, variadic: false, body })).into()
    }

    pub fn branch(test: Expr, consequent: Expr, alternative: Expr) -> Expr {
        Kind::If(Box::new([test, consequent, alternative])).into()
    }

    pub fn call(operator: Expr, operands: impl IntoIterator<Item = Expr>) -> Expr {
        let operands = operands.into_iter();
        let mut parts = Vec::with_capacity(1 + operands.size_hint().0);
        parts.push(operator);
        parts.extend(operands);
        Kind::Call(parts).into()
    }

    pub fn set(name: Symbol, value: Expr) -> Expr {
        Kind::Set(Box::new(Binding::new(name, value))).into()
    }

    pub fn let_in(bindings: Vec<Binding>, body: Body) -> Expr {
        Kind::Let(Box::new(LetBlock { bindings, body })).into()
    }

    pub fn letrec(kind: LetrecKind, bindings: Vec<Binding>, body: Body) -> Expr {
        Kind::Letrec(kind, Box::new(LetBlock { bindings, body })).into()
    }

    /// `(rec x e)`, which means `(letrec ((x e)) x)`.
    pub fn rec(binding: Binding) -> Expr {
        let body = Expr::var(binding.name).at(binding.span).into_body();
        Expr::letrec(LetrecKind::Plain, vec![binding], body).expanded_from(Keyword::Rec)
    }

    /// `(or first otherwise)`.
    pub fn or(first: Expr, otherwise: Expr) -> Expr {
        let span = first.span;
        let read = || Expr::var(temporary()).at(span);
        let choice = Expr::branch(read(), read(), otherwise).at(span).expanded_from(Keyword::Or);
        Expr::with_temporary(first, span, choice).expanded_from(Keyword::Or)
    }

    /// `(let ((t init)) body)` for the reserved name `t`, with `span` as the place of that name.
    pub(crate) fn with_temporary(init: Expr, span: Span, body: Expr) -> Expr {
        Expr::let_in(vec![Binding { name: temporary(), span, init }], body.into_body())
    }

    /// A lambda that the text does not show, which a built-in calls to run that part of its form.
    pub(crate) fn delayed_part(params: Vec<Symbol>, body: Body, span: Span) -> Expr {
        Expr::lambda(params, body).with_origin(Origin::DelayedPart).at(span)
    }

    pub(crate) fn void(span: Span) -> Expr {
        Expr::literal(DatumKind::Void).at(span)
    }

    pub(crate) fn quoted(datum: Datum) -> Expr {
        let span = datum.span;
        Expr::new(Kind::Literal(datum.unmarked()), span)
    }

    /// The expressions in order: the only one itself, or void if there is none.
    pub fn sequence(mut exprs: Vec<Expr>) -> Expr {
        match exprs.as_slice() {
            [first, .., last] => {
                let span = first.span.through(last.span);
                Expr::new(Kind::Begin(exprs), span)
            }
            _ => exprs.pop().unwrap_or_else(|| Expr::literal(DatumKind::Void)),
        }
    }

    pub fn at(mut self, span: Span) -> Expr {
        self.span = span;
        self
    }

    pub fn with_origin(mut self, origin: Origin) -> Expr {
        self.origin = origin;
        self
    }

    pub fn expanded_from(self, keyword: Keyword) -> Expr {
        self.with_origin(Origin::Form(keyword))
    }

    /// The keyword of the derived form that this node is the expansion of.
    pub fn keyword(&self) -> Option<Keyword> {
        if let Origin::Form(keyword) = self.origin { Some(keyword) } else { None }
    }

    pub fn is_from(&self, keyword: Keyword) -> bool {
        self.origin == Origin::Form(keyword)
    }

    /// Moves the expression out, and leaves a literal in its place.
    pub(crate) fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::int(0))
    }

    pub fn into_body(self) -> Body {
        vec![Form::Expr(self)]
    }

    #[inline]
    pub fn as_lambda(&self) -> Option<&Lambda> {
        if let Kind::Lambda(lambda) = &self.kind { Some(lambda) } else { None }
    }

    pub fn as_letrec(&self) -> Option<&LetBlock> {
        if let Kind::Letrec(_, block) = &self.kind { Some(block) } else { None }
    }

    /// The name and the operands of a call whose operator is a variable.
    pub fn as_named_call(&self) -> Option<(Symbol, &[Expr])> {
        let Kind::Call(parts) = &self.kind else { return None };
        Some((parts[0].as_var()?, &parts[1..]))
    }

    /// If this calls the `built_in` as in `(eq? x '())`, the position of `x` among the operands.
    pub fn compared_with_empty_list(&self, built_in: &str) -> Option<usize> {
        let (_, [left, right]) = self.as_named_call()? else { return None };
        let is_empty = |operand: &&Expr| operand.is_literal(&DatumKind::List(Vec::new()));
        let position = [right, left].iter().position(is_empty);
        position.filter(|_| ["eq?", "eqv?", "equal?"].contains(&built_in))
    }

    #[inline]
    pub fn as_var(&self) -> Option<Symbol> {
        if let Kind::Var(name) = self.kind { Some(name) } else { None }
    }

    /// Whether evaluating it evaluates no other expression of its own.
    pub fn is_leaf(&self) -> bool {
        matches!(self.kind, Kind::Literal(_) | Kind::Var(_) | Kind::Lambda(_))
    }

    /// The binding of a node that is written as `(rec x e)`.
    pub fn as_rec(&self) -> Option<&Binding> {
        let Kind::Letrec(LetrecKind::Plain, block) = &self.kind else { return None };
        let [binding] = block.bindings.as_slice() else { return None };
        let is_rec = self.is_from(Keyword::Rec) && self.only_body()?.as_var() == Some(binding.name);
        is_rec.then_some(binding)
    }

    pub(crate) fn as_if(&self) -> Option<&[Expr; 3]> {
        if let Kind::If(parts) = &self.kind { Some(parts) } else { None }
    }

    pub fn as_literal(&self) -> Option<&DatumKind> {
        if let Kind::Literal(datum) = &self.kind { Some(&datum.kind) } else { None }
    }

    pub(crate) fn is_void(&self) -> bool {
        self.is_literal(&DatumKind::Void)
    }

    pub(crate) fn is_temporary(&self) -> bool {
        self.as_var() == Some(temporary())
    }

    pub fn is_literal(&self, kind: &DatumKind) -> bool {
        self.as_literal() == Some(kind)
    }
}

impl Lambda {
    /// How many arguments a call must give at the least.
    #[inline]
    pub fn required(&self) -> usize {
        self.params.len() - usize::from(self.variadic)
    }
}

impl LetBlock {
    pub fn binds(&self, name: Symbol) -> bool {
        self.bindings.iter().any(|binding| binding.name == name)
    }
}

impl Binding {
    pub fn is_lambda(&self) -> bool {
        self.init.as_lambda().is_some()
    }

    pub fn new(name: Symbol, init: Expr) -> Binding {
        Binding { name, span: Span::default(), init }
    }
}

impl Form {
    /// The expression itself, or a definition's right-hand side.
    #[inline]
    pub fn expr(&self) -> &Expr {
        let (Form::Define(Binding { init: expr, .. }) | Form::Expr(expr)) = self;
        expr
    }

    pub fn expr_mut(&mut self) -> &mut Expr {
        let (Form::Define(Binding { init: expr, .. }) | Form::Expr(expr)) = self;
        expr
    }

    #[inline]
    pub fn definition(&self) -> Option<&Binding> {
        if let Form::Define(binding) = self { Some(binding) } else { None }
    }

    /// Whether the text shows it only as part of the form before it.
    pub fn is_implied(&self) -> bool {
        self.definition().is_some_and(|binding| binding.init.defining_form == DefiningForm::Implied)
    }
}

impl Program {
    pub fn new(forms: Vec<Form>) -> Program {
        Program { forms, ..Program::default() }
    }

    /// Another program in the same language.
    pub fn with_forms(&self, forms: Vec<Form>) -> Program {
        Program { forms, notation: self.notation, language: self.language.clone() }
    }
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        Expr::new(kind, Span::default())
    }
}

impl PartialEq for Binding {
    fn eq(&self, other: &Binding) -> bool {
        self.name == other.name && self.init == other.init
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        descend(|| self.kind == other.kind)
    }
}

impl Clone for Expr {
    fn clone(&self) -> Expr {
        let kind = match self.kind {
            Kind::Var(name) => Kind::Var(name),
            _ => descend(|| self.kind.clone()),
        };
        Expr { kind, ..*self }
    }
}

impl Drop for Expr {
    #[inline]
    fn drop(&mut self) {
        if !matches!(self.kind, Kind::Literal(_) | Kind::Var(_)) {
            descend(|| self.kind = Kind::Begin(Vec::new()));
        }
    }
}
