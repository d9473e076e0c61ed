//! Slips of spelling and notation. Each is looked for only where the run fails, but for a loose argument.

use evaldiff_runtime::builtins::GROUPS;
use evaldiff_runtime::{Builtin, End, Failure, Problem};
use evaldiff_syntax::{Expr, Keyword, Kind, Origin, Span, Symbol, library_functions};
use itertools::Itertools;

use super::{Mistake, Proposal, RepairSearch, edit, wrap};

/// Only this many of the names that are spelt most like an unbound one are tried.
const MAX_SPELLINGS: usize = 4;

impl RepairSearch<'_> {
    pub(super) fn slips(self) -> Vec<Proposal> {
        let nodes = || self.document.program.nodes();
        let mut proposals = nodes().filter_map(|it| self.loose_argument(it)).collect_vec();
        let Some(Failure { problem, span }) = &self.run.failure else { return proposals };
        if let (End::Unbound | End::Rejected, Some(name)) = (problem.end(), problem.variable()) {
            proposals.extend(self.misspellings(name, *span));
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
            _ => None,
        }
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
