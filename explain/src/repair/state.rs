//! Mistakes about variables that change: when one is made, when it is read, and what changes it.

use evaldiff_runtime::Effect;
use evaldiff_runtime::builtins::builtin_named;
use evaldiff_syntax::{Binding, Expr, Form, Keyword, Kind, Origin, Span, Symbol, TextEdit};
use itertools::Itertools;

use super::{Mistake, Proposal, RepairSearch, edit, wrap};

impl RepairSearch<'_> {
    pub(super) fn about_state(self) -> Vec<Proposal> {
        let program = &self.document.program;
        let mut proposals = Vec::new();
        let mut statements = program
            .forms
            .iter()
            .filter(|it| it.definition().is_none())
            .map(Form::expr)
            .collect_vec();
        for node in program.nodes() {
            match &node.kind {
                Kind::Lambda(_) if node.origin != Origin::DelayedPart => {
                    proposals.extend(self.made_at_each_call(node));
                    proposals.extend(self.read_late(node));
                }
                Kind::Let(_) => proposals.extend(self.made_once(node)),
                Kind::Begin(exprs) => statements.extend(exprs),
                Kind::If(parts) => statements.extend(&parts[1..]),
                _ => {}
            }
            statements
                .extend(node.body().iter().filter(|it| it.definition().is_none()).map(Form::expr));
        }
        for statement in statements {
            proposals.extend(self.result_not_stored(statement));
            proposals.extend(self.not_called(statement));
        }
        proposals
    }

    fn made_at_each_call(self, lambda: &Expr) -> Option<Proposal> {
        let (variables, edits) = match lambda.body() {
            [Form::Expr(inner @ Expr { kind: Kind::Let(block), .. })] => {
                let edits =
                    self.swapped(lambda, inner).or_else(|| self.as_inner_lambda(lambda, inner));
                (&block.bindings[..], edits?)
            }
            [Form::Define(binding), ..] => {
                (std::slice::from_ref(binding), self.definition_moved_out(lambda, binding)?)
            }
            _ => return None,
        };
        let needs_a_parameter = |it: &Binding| {
            it.init.free_names().iter().any(|&name| lambda.binders().contains(&name))
        };
        let variable = self
            .likeliest_to_change(variables)
            .filter(|_| !variables.iter().any(needs_a_parameter))?;
        let missed = self.run.failure.as_ref().filter(|it| !lambda.span.contains(it.span));
        let is_missed = missed.and_then(|it| it.problem.variable()) == Some(variable.name);
        let mistake = if is_missed { Mistake::OutOfScope } else { Mistake::MadeAtEachCall };
        let proposal = Proposal::new(mistake, variable.span, edits);

        Some(proposal.about(variable.name, Some(lambda.span)))
    }

    fn made_once(self, outer: &Expr) -> Option<Proposal> {
        let Kind::Let(block) = &outer.kind else { return None };
        let lambda = outer.only_body().filter(|it| it.as_lambda().is_some())?;
        let variable = self.likeliest_to_change(&block.bindings)?;
        let proposal =
            Proposal::new(Mistake::MadeOnce, variable.span, self.swapped(outer, lambda)?);
        Some(proposal.about(variable.name, Some(lambda.span)))
    }

    fn likeliest_to_change(self, variables: &[Binding]) -> Option<&Binding> {
        let variables =
            variables.iter().filter(|it| !it.is_lambda() && it.name.unreserved().is_none());
        variables.min_by_key(|it| self.changes_of(it.name).is_empty())
    }

    /// Turns a lambda around a `let` into a `let` around a lambda, or the reverse.
    fn swapped(self, outer: &Expr, inner: &Expr) -> Option<Vec<TextEdit>> {
        let (a, b) = (self.header(outer)?, self.header(inner)?);
        Some(vec![edit(a, self.text(b)), edit(b, self.text(a))])
    }

    /// The text of a `let` or a lambda up to its body, such as `let ((n 0))` or `fun () ->`.
    fn header(self, expr: &Expr) -> Option<Span> {
        if !self.is_ml() {
            let items = self.form_of(expr.span, &["let", "let*", "lambda", "λ"])?;
            return Some(items[0].through(items[1]));
        }
        let (first, last) =
            if expr.as_lambda().is_some() { ("fun ", "->") } else { ("let ", "in") };
        let span = self.without_parentheses(expr.span);
        let end = self.word_before(expr.only_body()?.span, last)?;
        self.text(span).starts_with(first).then(|| span.start().through(end))
    }

    fn without_parentheses(self, span: Span) -> Span {
        let inner = self.text(span).strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        inner.map_or(span, |inner| span.part(1..1 + inner.len()))
    }

    /// For a procedure that its definition names with its parameters: gives those to a lambda inside the `let`.
    fn as_inner_lambda(self, lambda: &Expr, inner: &Expr) -> Option<Vec<TextEdit>> {
        let after_header = self.header(inner)?.end();
        if self.is_ml() {
            let name = self.outline.procedure_at(lambda.span)?.span;
            let parameters = name.end().through(self.word_before(inner.span, "=")?.start());
            let function = format!(" fun {} ->", self.text(parameters).trim());
            return Some(vec![edit(parameters, " "), edit(after_header, function)]);
        }
        let header = self.form_of(lambda.span, &["define"])?[1];
        let items = self.document.items_at(header);
        let (name, parameters) = items.split_first()?;
        let parameters = parameters.iter().map(|&it| self.text(it)).join(" ");
        let last = inner.body().last()?.expr().span;
        Some(vec![
            edit(header, self.text(*name)),
            edit(after_header, format!(" (lambda ({parameters})")),
            edit(last.end(), ")"),
        ])
    }

    fn definition_moved_out(self, lambda: &Expr, binding: &Binding) -> Option<Vec<TextEdit>> {
        let items = self.form_of(lambda.span, &["define", "lambda", "λ"])?;
        // With it goes the space before it, so that it leaves no empty line. A comment there stays.
        let before = self.document.sources.text(items[2].everything_before());
        let space = items[2].everything_before().part(before.trim_end().len()..before.len());
        let mut edits = vec![edit(space.through(items[2]), "")];
        if lambda.is_from(Keyword::Define) {
            let indent = " ".repeat(self.document.sources.place(lambda.span).column - 1);
            edits.push(edit(lambda.span.start(), format!("{}\n{indent}", self.text(items[2]))));
        } else {
            let opening = format!("(let (({} {})) ", binding.name, self.text(binding.init.span));
            edits.extend(wrap(lambda.span, opening, ")"));
        }
        Some(edits)
    }

    /// One for each variable that the lambda only reads, and that code outside it changes.
    fn read_late(self, lambda: &Expr) -> Vec<Proposal> {
        let Some(header) = self.header(lambda) else { return Vec::new() };
        let proposal = |name: Symbol| {
            let changes = self.changes_of(name);
            let is_read = |it: &&Expr| match it.as_ml_call() {
                Some(("!", [reference])) => reference.as_var() == Some(name),
                _ => !self.is_ml() && it.as_var() == Some(name),
            };
            let reads = lambda.nodes().filter(is_read).map(|it| it.span).collect_vec();
            if changes.is_empty() || changes.iter().any(|&it| lambda.span.contains(it)) {
                return None;
            }
            let edits = if self.is_ml() {
                let copy = edit(header.start(), format!("let {name}_now = !{name} in "));
                reads.iter().map(|&it| edit(it, format!("{name}_now"))).chain([copy]).collect()
            } else {
                wrap(lambda.span, format!("(let (({name} {name})) "), ")")
            };
            let only_change = changes.into_iter().exactly_one().ok();
            Some(Proposal::new(Mistake::ReadLate, *reads.first()?, edits).about(name, only_change))
        };
        lambda.free_names().into_iter().unique().filter_map(proposal).collect()
    }

    /// The assignments to a variable of this name, or in ML, to the reference that it holds.
    pub(super) fn changes_of(self, name: Symbol) -> Vec<Span> {
        let changes_it = |node: &&Expr| match (&node.kind, node.as_ml_call()) {
            (Kind::Set(target), _) => target.name == name,
            (_, Some((":=" | "incr" | "decr", [reference, ..]))) => {
                reference.as_var() == Some(name)
            }
            _ => false,
        };
        self.document.program.nodes().filter(changes_it).map(|it| it.span).collect()
    }

    fn not_called(self, statement: &Expr) -> Option<Proposal> {
        let name = statement.as_var()?;
        let takes_nothing = |it: &Binding| {
            it.name == name && it.init.as_lambda().is_some_and(|it| it.params.is_empty())
        };
        let proposal =
            Proposal::new(Mistake::NotCalled, statement.span, wrap(statement.span, "(", ")"));
        self.document.program.definitions().any(takes_nothing).then(|| proposal.about(name, None))
    }

    fn result_not_stored(self, call: &Expr) -> Vec<Proposal> {
        let is_pure = |name: Symbol| {
            !self.outline.is_local(call.span, name)
                && self.outline.definitions(name, 0).1.is_empty()
                && builtin_named(name)
                    .is_none_or(|it| matches!(it.effect(), Effect::None | Effect::Reads))
        };
        let Kind::Call(parts) = &call.kind else { return Vec::new() };
        let is_built_in =
            |it: &Expr| self.binding_of(it).is_none() && it.as_var().is_some_and(is_pure);
        if self.is_ml() || call.origin != Origin::Written || !is_built_in(&parts[0]) {
            return Vec::new();
        }
        let variables = parts[1..].iter().filter_map(Expr::as_var).rev();
        let proposals = |name: Symbol| {
            // The second keeps the call's value, in case the program shows it.
            let assigning = wrap(call.span, format!("(set! {name} "), ")");
            let also_giving =
                wrap(call.span, format!("(begin (set! {name} "), format!(") {name})"));
            [assigning, also_giving].map(|edits| {
                Proposal::new(Mistake::ResultNotStored, call.span, edits)
                    .about(name, Some(parts[0].span))
            })
        };
        variables.flat_map(proposals).collect()
    }
}
