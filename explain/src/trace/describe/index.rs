//! What a trace needs to know of the source, by the places that events point at.

use std::collections::{HashMap, HashSet};

use evaldiff_runtime::builtins::is_builtin_in;
use evaldiff_syntax::descriptor::Match;
use evaldiff_syntax::{
    Binding, Expr, Form, Keyword, Kind, MlForm, Notation, Origin, Program, Span, Symbol,
};

#[derive(Clone, Copy)]
pub(super) enum BindingForm {
    Define,
    Letrec,
    Set(Span),
}

#[derive(Clone, Copy)]
pub(super) enum HiddenLambda {
    Delayed,
    Tried,
    Guard,
    Test,
    Round,
    Predicate,
    Values,
    Checked,
}

#[derive(Default)]
pub(super) struct SourceIndex<'d> {
    /// Events about a binding point at its name. This finds the rest of it.
    pub bindings: HashMap<Span, (&'d Binding, BindingForm)>,
    /// The `let`s that `or`, `case` and `=>` expand to.
    pub savers: HashSet<Span>,
    pub locals: HashSet<Span>,
    /// Those that `begin0` does.
    pub keepers: HashSet<Span>,
    /// ML's `let () =` and `let _ =`.
    pub discarders: HashSet<Span>,
    /// ML's top-level `let`s.
    pub phrases: HashSet<Span>,
    /// The lambdas that the text does not show, other than the bodies of cases.
    pub parts: HashMap<Span, HiddenLambda>,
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
                Kind::Let(_)
                    if program.notation == Notation::Ml
                        && node.binders().all(Symbol::is_ml_blank) =>
                {
                    index.discarders.insert(node.span);
                }
                Kind::Let(_) if node.is_from(Keyword::Local) => _ = index.locals.insert(node.span),
                Kind::Let(_) if node.is_from(Keyword::Begin0) => {
                    _ = index.keepers.insert(node.span)
                }
                Kind::Let(_) if node.only_body().and_then(Expr::as_phrases).is_some() => {
                    index.phrases.insert(node.span);
                }
                Kind::Let(block) if matches!(&block.bindings[..], [only] if only.name.unreserved().is_some()) =>
                {
                    index.savers.insert(node.span);
                }
                Kind::Set(binding) => index.add([&**binding], BindingForm::Set(node.span)),
                Kind::Call(parts) => index.add_call(node, parts, &bound, program),
                _ => {}
            }
        }
        index
    }

    fn add(&mut self, bindings: impl IntoIterator<Item = &'d Binding>, binder: BindingForm) {
        self.bindings.extend(bindings.into_iter().map(|it| (it.span, (it, binder))));
    }

    fn add_parts(&mut self, special: MlForm, operands: &[Expr]) {
        self.parts.extend(match (special, operands) {
            (MlForm::Lazy, [thunk]) => vec![(thunk.span, HiddenLambda::Delayed)],
            (MlForm::Try, [_, thunk, ..]) => vec![(thunk.span, HiddenLambda::Tried)],
            (MlForm::While, [test, body]) => {
                vec![(test.span, HiddenLambda::Test), (body.span, HiddenLambda::Round)]
            }
            (MlForm::Up | MlForm::Down, [.., body]) => vec![(body.span, HiddenLambda::Round)],
            _ => Vec::new(),
        });
    }

    fn add_clauses(&mut self, Match { form, arms, .. }: Match<'_>) {
        for arm in arms {
            self.parts.extend(arm.tests.iter().map(|test| (test.span, HiddenLambda::Predicate)));
            self.parts.extend(arm.guard.map(|guard| (guard.span, HiddenLambda::Guard)));
            if !matches!(form.keyword, Keyword::Match | Keyword::Cases | Keyword::CaseLambda) {
                self.parts.insert(arm.body.span, HiddenLambda::Values);
            }
        }
    }

    fn add_call(
        &mut self,
        call: &Expr,
        parts: &[Expr],
        bound: &HashSet<Symbol>,
        program: &Program,
    ) {
        let Some(name) = parts[0].as_var() else { return };
        if let Some((special, operands)) = call.as_special() {
            self.add_parts(special, operands);
        }
        if let Some(selection) = call.as_match() {
            self.add_clauses(selection);
        } else if name.as_ml().is_none()
            && parts.iter().any(|part| part.origin == Origin::DelayedPart)
        {
            self.parts.extend(parts[1..].iter().map(|part| (part.span, HiddenLambda::Checked)));
        } else if name.as_ml().is_some() && call.as_special().is_none()
            || name.unreserved().is_none() && is_builtin_in(program, name) && !bound.contains(&name)
        {
            self.built_in_calls.insert(call.span, name);
        }
    }
}
