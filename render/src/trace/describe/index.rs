//! What a trace needs to know of the source, by the places that events point at.

use std::collections::{HashMap, HashSet};

use evaldiff_models::builtins::BuiltinScope;
use evaldiff_syntax::description::{Clauses, Description};
use evaldiff_syntax::{
    Binding, Expr, Form, Keyword, Kind, Notation, Program, Span, Special, Sugar, Symbol,
};

#[derive(Clone, Copy)]
pub(super) enum Binder {
    Define,
    Letrec,
    Set(Span),
}

#[derive(Clone, Copy)]
pub(super) enum Part {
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
pub(super) struct Index<'d> {
    /// Events about a binding point at its name. This finds the rest of it.
    pub bindings: HashMap<Span, (&'d Binding, Binder)>,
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
    pub parts: HashMap<Span, Part>,
    /// The calls of built-ins. A procedure that is entered at one of them is called by the built-in.
    pub built_in_calls: HashMap<Span, Symbol>,
}

impl<'d> Index<'d> {
    pub fn of(program: &'d Program) -> Self {
        let mut index = Index::default();
        let bound: HashSet<Symbol> = program.binders().collect();
        index.add(program.definitions(), Binder::Define);
        for node in program.nodes() {
            index.add(node.body().iter().filter_map(Form::definition), Binder::Define);
            match &node.kind {
                Kind::Letrec(_, block) => index.add(&block.bindings, Binder::Letrec),
                Kind::Let(_)
                    if program.notation == Notation::Ml
                        && node.binders().all(Symbol::is_ml_blank) =>
                {
                    index.discarders.insert(node.span);
                }
                Kind::Let(_) if node.sugar == Sugar::Local => _ = index.locals.insert(node.span),
                Kind::Let(_) if node.sugar == Sugar::Begin0 => _ = index.keepers.insert(node.span),
                Kind::Let(_) if node.only_body().and_then(Expr::as_phrases).is_some() => {
                    index.phrases.insert(node.span);
                }
                Kind::Let(block) if matches!(&block.bindings[..], [only] if only.name.unreserved().is_some()) =>
                {
                    index.savers.insert(node.span);
                }
                Kind::Set(binding) => index.add([&**binding], Binder::Set(node.span)),
                Kind::Call(parts) => index.add_call(node, parts, &bound, program),
                _ => {}
            }
        }
        index
    }

    fn add(&mut self, bindings: impl IntoIterator<Item = &'d Binding>, binder: Binder) {
        self.bindings.extend(bindings.into_iter().map(|it| (it.span, (it, binder))));
    }

    fn add_parts(&mut self, special: Special, operands: &[Expr]) {
        let arms = Special::arms(operands).into_iter().flat_map(|(_, arms)| arms);
        self.parts.extend(arms.filter_map(|arm| Some((arm.guard?.span, Part::Guard))));
        self.parts.extend(match (special, operands) {
            (Special::Lazy, [thunk]) => vec![(thunk.span, Part::Delayed)],
            (Special::Try, [_, thunk, ..]) => vec![(thunk.span, Part::Tried)],
            (Special::While, [test, body]) => {
                vec![(test.span, Part::Test), (body.span, Part::Round)]
            }
            (Special::Up | Special::Down, [.., body]) => vec![(body.span, Part::Round)],
            _ => Vec::new(),
        });
    }

    fn add_clauses(&mut self, form: &Clauses, lambdas: &[Expr]) {
        for (clause, lambdas) in form.with(lambdas) {
            let (tests, rest) = lambdas.split_at(clause.tests);
            self.parts.extend(tests.iter().map(|test| (test.span, Part::Predicate)));
            if clause.has_guard {
                self.parts.insert(rest[0].span, Part::Guard);
            } else if !matches!(form.keyword, Keyword::Match | Keyword::Cases | Keyword::CaseLambda)
            {
                self.parts.insert(rest[0].span, Part::Values);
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
        if let Some(special) = name.as_ml().and_then(Special::named) {
            self.add_parts(special, &parts[1..]);
        } else if let Some((Description::Clauses(clauses), operands)) = call.as_described() {
            self.add_clauses(clauses, &operands[clauses.subjects..]);
        } else if name.as_ml().is_none() && parts.iter().any(|part| part.sugar == Sugar::Part) {
            self.parts.extend(parts[1..].iter().map(|part| (part.span, Part::Checked)));
        } else if name.as_ml().is_some()
            || name.unreserved().is_none()
                && BuiltinScope::is_builtin_in(program, name)
                && !bound.contains(&name)
        {
            self.built_in_calls.insert(call.span, name);
        }
    }
}
