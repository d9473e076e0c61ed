//! The forms of ML that are calls of a built-in, and how to take them apart again.

use std::sync::LazyLock;

use crate::{DatumKind, Expr, Form, Kind, Origin, Span, Symbol, Tag};

macro_rules! specials {
    ($($special:ident $name:literal $operands:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum MlForm { $(#[doc = $operands] $special,)* }

        impl MlForm {
            pub const ALL: &[MlForm] = &[$(MlForm::$special,)*];

            /// The name of its built-in.
            pub const fn name(self) -> &'static str {
                match self { $(MlForm::$special => $name,)* }
            }

            pub fn named(name: &str) -> Option<MlForm> {
                match name { $($name => Some(MlForm::$special),)* _ => None }
            }
        }
    };
}

specials! {
    Tuple "(,)" "The items.",
    Matched "match(,)" "The items of a tuple that is written as the subject of a `match`.",
    List "[;]" "The items.",
        Array "[|;|]" "The items.",
    Construct "(constructor)" "The constructor, and its argument.",
    Record "{;}" "The type, and the fields in the order of its declaration.",
    With "with" "The type cut down to the new fields, the old record, and the new fields.",
    Field "." "The field's name, and the record.",
    SetField "<-" "The field's name, the record, and the new value.",
    Match "match" "The cases, the subject, and for each case its guard if any, and its body.",
    Let "let" "One case with a tuple of the patterns, each right-hand side, and the body.",
    Try "try" "As for `Match`, with the subject delayed. It is a `match` if it has cases for values.",
    While "while" "The test and the body, both delayed.",
    Up "for-to" "The bounds, and the body as a function of the counter.",
    Down "for-downto" "As for `Up`.",
    Lazy "lazy" "The expression, delayed.",
    Assert "assert" "The test.",
    Show "(show)" "What the top level prints before a phrase's value, and that value.",
}

impl MlForm {
    pub(super) fn call(self, operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        Expr::call(Expr::var(Symbol::ml(self.name())).at(span), operands).at(span)
    }
}

impl Symbol {
    /// What a `()` pattern binds. Nothing can read it.
    pub fn unit() -> Symbol {
        static NAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::reserved("()"));
        *NAME
    }

    /// Whether it is what `()` or `_` binds in ML.
    pub fn is_ml_blank(self) -> bool {
        self == Symbol::unit() || self.as_str() == "_"
    }

    /// The parameter of a function that goes straight on to match it.
    pub fn argument() -> Symbol {
        static NAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::reserved("argument"));
        *NAME
    }
}

impl Expr {
    pub(crate) fn tag(tag: Tag, span: Span) -> Expr {
        Expr::literal(DatumKind::Tag(tag)).at(span)
    }

    pub fn as_tag(&self) -> Option<Tag> {
        if let DatumKind::Tag(tag) = self.as_literal()? { Some(*tag) } else { None }
    }

    /// The name and operands of a call of one of ML's built-ins.
    pub fn as_ml_call(&self) -> Option<(&'static str, &[Expr])> {
        let (operator, operands) = self.as_named_call()?;
        Some((operator.as_ml()?, operands))
    }

    pub fn as_ml_form(&self) -> Option<(MlForm, &[Expr])> {
        let (name, operands) = self.as_ml_call()?;
        Some((MlForm::named(name)?, operands))
    }

    /// Has the top level show the value, after `label`.
    pub(super) fn shown(self, label: &str) -> Expr {
        let span = self.span;
        MlForm::Show.call([Expr::literal(DatumKind::String(label.into())).at(span), self], span)
    }

    /// Whether it begins by showing what a definition has bound, which is not in the text.
    pub fn shows_definitions(&self) -> bool {
        match (&self.kind, self.as_ml_form()) {
            (Kind::Begin(parts), _) => {
                self.origin != Origin::LaterPhrases && parts[0].shows_definitions()
            }
            (_, Some((MlForm::Show, [label, _]))) => {
                !label.is_literal(&DatumKind::String("".into()))
            }
            _ => false,
        }
    }

    /// The body of a lambda, `let` or `letrec`, if that is one expression.
    pub fn only_body(&self) -> Option<&Expr> {
        if let [Form::Expr(only)] = self.body() { Some(only) } else { None }
    }

    /// Marks where a top-level phrase of ML ends, and `later` ones begin.
    pub fn phrases(later: Expr) -> Expr {
        let span = later.span;
        Expr::new(Kind::Begin(vec![later]), span).with_origin(Origin::LaterPhrases)
    }

    #[inline]
    pub fn as_phrases(&self) -> Option<&Expr> {
        match &self.kind {
            Kind::Begin(later) if self.origin == Origin::LaterPhrases => later.first(),
            _ => None,
        }
    }

    /// This expression and all inside it, in source order, without the later top-level phrases.
    pub fn nodes_of_phrase(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().rev().filter(|it| it.as_phrases().is_none()));
            Some(next)
        })
    }
}
