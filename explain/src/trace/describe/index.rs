//! What a trace needs to know of the source, by the places that events point at.

use std::collections::{HashMap, HashSet};

use evaldiff_runtime::builtins::is_builtin_in;
use evaldiff_syntax::descriptor::Match;
use evaldiff_syntax::{
    Binding, Expr, Form, Keyword, Kind, LetBlock, MlForm, Notation, Origin, Program, Span, Symbol,
};

#[derive(Clone, Copy)]
pub(super) enum BindingForm {
    Define,
    Letrec,
    Set(Span),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum LetOrigin {
    /// The expansion of `or`, `case` or `=>`.
    Test,
    Local,
    Begin0,
    /// ML's `let () =` and `let _ =`.
    Blank,
    /// A top-level `let` of ML.
    Phrase,
}

impl LetOrigin {
    fn of(node: &Expr, block: &LetBlock, program: &Program) -> Option<Self> {
        let is_ml = program.notation == Notation::Ml;
        Some(match &block.bindings[..] {
            _ if is_ml && node.binders().all(Symbol::is_ml_blank) => Self::Blank,
            _ if node.is_from(Keyword::Local) => Self::Local,
            _ if node.is_from(Keyword::Begin0) => Self::Begin0,
            _ if node.only_body().and_then(Expr::as_phrases).is_some() => Self::Phrase,
            [only] if only.name.unreserved().is_some() => Self::Test,
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct SourceIndex<'d> {
    /// Events about a binding point at its name. This finds the rest of it.
    pub bindings: HashMap<Span, (&'d Binding, BindingForm)>,
    /// The `let`s that need words of their own. Several may share the span of one derived form.
    pub lets: HashSet<(Span, LetOrigin)>,
    /// The lambdas that the text does not show, other than the bodies of cases, each with the remark
    /// for a step that enters it.
    pub hidden_lambdas: HashMap<Span, &'static str>,
    /// The calls of built-ins. A procedure that is entered at one of them is called by the built-in.
    pub built_in_calls: HashMap<Span, Symbol>,
}

impl<'d> SourceIndex<'d> {
    pub fn of(program: &'d Program) -> Self {
        let mut index = SourceIndex::default();
        let bound: HashSet<Symbol> = program.binders().collect();
        index.add(program.definitions(), BindingForm::Define);
        for node in program.nodes() {
            index.add(node.body().iter().filter_map(Form::definition), BindingForm::Define);
            match &node.kind {
                Kind::Letrec(_, block) => index.add(&block.bindings, BindingForm::Letrec),
                Kind::Let(block) => {
                    index.lets.extend(LetOrigin::of(node, block, program).map(|it| (node.span, it)))
                }
                Kind::Set(binding) => index.add([&**binding], BindingForm::Set(node.span)),
                Kind::Call(_) => index.add_call(node, &bound, program),
                _ => {}
            }
        }
        index
    }

    fn add(&mut self, bindings: impl IntoIterator<Item = &'d Binding>, form: BindingForm) {
        self.bindings.extend(bindings.into_iter().map(|it| (it.span, (it, form))));
    }

    fn hide<'e>(&mut self, lambdas: impl IntoIterator<Item = &'e Expr>, remark: &'static str) {
        self.hidden_lambdas.extend(lambdas.into_iter().map(|lambda| (lambda.span, remark)));
    }

    fn add_clauses(&mut self, Match { form, arms, .. }: Match<'_>) {
        for arm in arms {
            self.hide(arm.tests, "try the pattern's predicate");
            self.hide(arm.guard, "try the guard");
            if !matches!(form.keyword, Keyword::Match | Keyword::Cases | Keyword::CaseLambda) {
                self.hide([arm.body], "bind the values");
            }
        }
    }

    fn add_call(&mut self, call: &Expr, bound: &HashSet<Symbol>, program: &Program) {
        let Some((name, operands)) = call.as_named_call() else { return };
        match call.as_ml_form() {
            Some((MlForm::Lazy, [thunk])) => self.hide([thunk], "force the lazy value"),
            Some((MlForm::Try, [_, thunk, ..])) => {
                self.hide([thunk], "run it, with the handlers waiting")
            }
            Some((MlForm::While, [test, body])) => {
                self.hide([test], "run the loop's test");
                self.hide([body], "run the loop's body");
            }
            Some((MlForm::Up | MlForm::Down, [.., body])) => {
                self.hide([body], "run the loop's body")
            }
            _ => {}
        }
        let is_delayed = |part: &Expr| part.origin == Origin::DelayedPart;
        if let Some(selection) = call.as_match() {
            self.add_clauses(selection);
        } else if let (Some("guard" | "with-handlers"), [handlers @ .., body]) =
            (name.unreserved(), operands)
        {
            self.hide([body], "run it, with the handlers waiting");
            self.hide(handlers.iter().filter(|it| is_delayed(it)), "try the clauses");
        } else if name.as_ml().is_none() && call.children().any(is_delayed) {
            self.hide(operands, "run what is to be tested");
        } else if name.as_ml().is_some() && call.as_ml_form().is_none()
            || name.unreserved().is_none() && is_builtin_in(program, name) && !bound.contains(&name)
        {
            self.built_in_calls.insert(call.span, name);
        }
    }
}
