//! Slips of spelling and notation. Some are looked for everywhere, and the others only where the run fails.

use evaldiff_runtime::builtins::GROUPS;
use evaldiff_runtime::{Builtin, End, Failure, Problem};
use evaldiff_syntax::{Expr, Form, Keyword, Kind, Origin, Span, Symbol, library_functions};
use itertools::Itertools;

use super::{Mistake, Proposal, RepairSearch, edit, wrap};

/// Only this many of the names that are spelt most like an unbound one are tried.
const MAX_SPELLINGS: usize = 4;

impl RepairSearch<'_> {
    pub(super) fn slips(self) -> Vec<Proposal> {
        let nodes = || self.document.program.nodes();
        let everywhere = [
            Self::loose_argument,
            Self::printed_not_returned,
            Self::compared_not_assigned,
            Self::only_one_step_is_conditional,
        ];
        let mut proposals = nodes()
            .flat_map(|node| everywhere.map(|find| find(self, node)))
            .flatten()
            .collect_vec();

        let Some(Failure { problem, span }) = &self.run.failure else { return proposals };
        if let (End::Unbound | End::Rejected, Some(name)) = (problem.end(), problem.variable()) {
            proposals.extend(self.misspellings(name, *span));
            proposals.extend(arithmetic_in_a_name(name, *span).filter(|_| !self.is_ml()));
        }
        let failing = nodes().filter(|it| it.span == *span).find_map(Expr::as_ml_call);
        for operand in failing.iter().flat_map(|it| it.1) {
            let edits = vec![edit(operand.span.start(), "!")];
            let proposal = Proposal::new(Mistake::NotDereferenced, operand.span, edits);
            proposals.extend(operand.as_var().map(|name| proposal.about(name, None)));
        }

        if let Some(call) = nodes().find(|it| it.span == *span && it.origin == Origin::Written)
            && let (Problem::Type(_), Kind::Call(parts), false) =
                (problem, &call.kind, self.is_ml())
        {
            proposals.extend(self.hidden_built_in(&parts[0]));
            proposals.extend(self.misplaced_parentheses(call.span, parts));
        }
        proposals
    }

    fn misspellings(self, name: Symbol, place: Span) -> Vec<Proposal> {
        let program = &self.document.program;
        let mut known = program.binders().map(|it| it.as_str().to_owned()).collect_vec();
        // A name that the program binds somewhere is out of scope, and not misspelt.
        if known.iter().any(|it| it == name.as_str()) {
            return Vec::new();
        }
        if self.is_ml() {
            known.extend(library_functions().map(|(name, _)| name.to_owned()));
        } else {
            let built_ins = GROUPS.iter().flat_map(|(_, tables)| *tables).flat_map(|(_, it)| *it);
            known.extend(Keyword::ALL.iter().map(|it| it.name().to_owned()));
            known.extend(built_ins.flat_map(Builtin::names).map(str::to_owned));
        }
        let written = name.as_str().to_lowercase();
        let distance = |it: &String| strsim::osa_distance(&written, &it.to_lowercase());
        let is_near =
            |it: &String| it != name.as_str() && distance(it) <= written.chars().count() / 3;
        let nearest = known.into_iter().unique().filter(is_near).sorted_by_key(distance);
        let mentions = program.nodes().filter(|it| it.as_var() == Some(name)).map(|it| it.span);
        let places = mentions.chain([place]).unique().collect_vec();
        let proposal = |meant: String| {
            let edits = places.iter().map(|&it| edit(it, &meant)).collect();
            Proposal::new(Mistake::Misspelt, place, edits).about(name, None)
        };
        nearest.take(MAX_SPELLINGS).map(proposal).collect()
    }

    /// Renames the variable, and leaves its name to the built-in wherever that is called.
    fn hidden_built_in(self, operator: &Expr) -> Option<Proposal> {
        let (name, binder) = (operator.as_var()?, self.binding_of(operator)?);
        let is_a_value = |it: &&Expr| {
            self.binding_of(it) == Some(binder)
                && self.outline.mention(it.span, name).is_some_and(|it| !it.is_operator)
        };
        // A parameter's place is its whole lambda, whose second item lists it.
        let parameters =
            self.document.items_at(binder.span).get(1).map(|&it| self.document.items_at(it));
        let declared = parameters
            .unwrap_or(vec![binder.span])
            .into_iter()
            .rfind(|&it| self.text(it) == name.as_str())?;
        let places = self.document.program.nodes().filter(is_a_value).map(|it| it.span);
        let edits = places.chain([declared]).map(|it| edit(it, format!("my-{name}"))).collect();
        let proposal = Proposal::new(Mistake::HidesBuiltIn, operator.span, edits).about(name, None);
        Some(Proposal { binding: Some(binder), ..proposal })
    }

    fn misplaced_parentheses(self, call: Span, parts: &[Expr]) -> Option<Proposal> {
        let is_an_operator = |it: &Expr| {
            ["+", "-", "*", "/", "=", "<", ">", "<=", ">="].contains(&self.text(it.span))
        };
        match parts {
            [only] => {
                let edits = vec![edit(call, self.text(only.span))];
                Some(Proposal {
                    related: Some(only.span),
                    ..Proposal::new(Mistake::ExtraParentheses, call, edits)
                })
            }
            [left, operator, _] if is_an_operator(operator) => {
                let (a, b) = (left.span, operator.span);
                let edits = vec![edit(a, self.text(b)), edit(b, self.text(a))];
                Some(Proposal { related: Some(b), ..Proposal::new(Mistake::Infix, call, edits) })
            }
            [first, ..] if matches!(first.kind, Kind::Set(_) | Kind::Call(_)) => {
                let edits = vec![edit(first.span.start(), "begin ")];
                let proposal = Proposal::new(Mistake::MissingBegin, call, edits);
                Some(Proposal { related: Some(first.span), ..proposal })
            }
            _ => None,
        }
    }

    /// For a procedure that ends by printing a value, and perhaps a new line.
    fn printed_not_returned(self, lambda: &Expr) -> Option<Proposal> {
        let is_named = |call: &Expr, names: &[&str]| {
            call.as_named_call().is_some_and(|it| names.contains(&it.0.as_str()))
        };
        let mut steps = lambda.as_lambda().map(|_| lambda.body())?.iter().rev().map(Form::expr);
        let last = steps.clone().next()?;
        let printing = steps.find(|it| !is_named(it, &["newline"]))?;
        let (name, [value]) = printing.as_named_call()? else { return None };
        let edits = vec![edit(printing.span.through(last.span), self.text(value.span))];
        is_named(printing, &["display", "displayln", "write", "print", "println"]).then(|| {
            Proposal::new(Mistake::PrintedNotReturned, printing.span, edits).about(name, None)
        })
    }

    fn compared_not_assigned(self, comparison: &Expr) -> Option<Proposal> {
        let ("=", [left, right]) = comparison.as_ml_call()? else { return None };
        let reference = match left.as_ml_call() {
            Some(("!", [reference])) => reference,
            _ => left,
        };
        let name = reference.as_var().filter(|name| right.free_names().contains(name))?;
        let target = left.span.through(self.word_before(right.span, "=")?);
        let edits = vec![edit(target, format!("{name} :="))];
        Some(Proposal::new(Mistake::ComparedNotAssigned, comparison.span, edits).about(name, None))
    }

    /// For ML's `if c then a; b`, where `b` is indented as if it belonged to the `then`.
    fn only_one_step_is_conditional(self, sequence: &Expr) -> Option<Proposal> {
        let (Kind::Begin(steps), true) = (&sequence.kind, self.is_ml()) else { return None };
        let column = |span: Span| self.document.sources.place(span).column;
        let at = steps.iter().position(|it| matches!(it.kind, Kind::If(_)))?;
        let Kind::If(parts) = &steps[at].kind else { return None };
        let later =
            steps[at + 1..].iter().take_while(|it| column(it.span) > column(steps[at].span));
        let last = later.last().filter(|_| parts[1].span.end() == steps[at].span.end())?;
        let edits = wrap(parts[1].span.through(last.span), "begin ", " end");
        let proposal = Proposal::new(Mistake::MissingBegin, steps[at + 1].span, edits);
        Some(Proposal { related: Some(parts[1].span), ..proposal })
    }

    fn loose_argument(self, sum: &Expr) -> Option<Proposal> {
        let ("+" | "-", [left, right]) = sum.as_ml_call()? else { return None };
        let ends_the_left = |it: &&Expr| it.span.end() == left.span.end();
        let (call, argument) = left.nodes().filter(ends_the_left).find_map(|node| {
            let Kind::Call(parts) = &node.kind else { return None };
            let argument = parts.last().filter(ends_the_left).filter(|it| it.as_var().is_some())?;
            node.as_ml_call().is_none().then_some((node.span, argument.span))
        })?;
        let edits = wrap(argument.through(right.span), "(", ")");
        let proposal = Proposal::new(Mistake::LooseArgument, call.through(right.span), edits);
        Some(Proposal { related: Some(call), ..proposal })
    }
}

fn arithmetic_in_a_name(name: Symbol, place: Span) -> Option<Proposal> {
    let (left, rest) = name.as_str().split_at(name.as_str().rfind(['+', '-', '*', '/'])?);
    let (operator, right) = rest.split_at(1);
    let edits = vec![edit(place, format!("({operator} {left} {right})"))];
    (!left.is_empty() && right.parse::<u64>().is_ok())
        .then(|| Proposal::new(Mistake::ArithmeticInAName, place, edits).about(name, None))
}
