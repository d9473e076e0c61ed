//! Mistakes about how many of a thing there are: one where several were meant, or the reverse.

use evaldiff_syntax::{Binding, Expr, Form, Kind, Origin, Span};
use itertools::Itertools;

use super::{Mistake, Proposal, RepairSearch, edit, wrap};

impl RepairSearch<'_> {
    pub(super) fn about_sharing(self) -> Vec<Proposal> {
        let program = &self.document.program;
        let mut proposals = Vec::from_iter(self.made_at_each_use());
        proposals.extend(program.nodes().filter_map(|it| self.one_object(it)));
        let globals = self.top_level_definitions();
        for variable in globals.iter().filter(|it| !it.0.is_lambda()) {
            proposals.extend(self.needlessly_global(*variable, &globals));
        }
        proposals
    }

    /// Each with its whole text.
    fn top_level_definitions(&self) -> Vec<(&Binding, Span)> {
        let program = &self.document.program;
        if !self.is_ml() {
            let forms = program.forms.iter();
            return forms.filter_map(|it| it.definition().zip(self.whole_form(it))).collect();
        }
        let definitions = program.phrases().filter_map(|phrase| match &phrase.kind {
            Kind::Let(block) | Kind::Letrec(_, block) => {
                let only = block.bindings.iter().exactly_one().ok()?;
                Some((only, phrase.span.start().through(only.init.span)))
            }
            _ => None,
        });
        definitions.collect()
    }

    /// Moves a global variable that changes into the one procedure that uses it.
    fn needlessly_global(
        self,
        (variable, definition): (&Binding, Span),
        globals: &[(&Binding, Span)],
    ) -> Option<Proposal> {
        let changes = self.changes_of(variable.name);
        let first = *changes.first()?;
        let procedure = &globals.iter().find(|it| it.0.init.span.contains(first))?.0.init;
        let start = match procedure.body().first().filter(|_| procedure.as_lambda().is_some())? {
            Form::Expr(first) => first.span,
            definition => self.whole_form(definition)?,
        };
        let ending = if self.is_ml() { " in" } else { "" };
        let moved = format!("{}{ending}{}", self.text(definition), self.gap_before(start));
        let edits = vec![edit(definition, ""), edit(start.start(), moved)];
        let proposal = Proposal::new(Mistake::MadeOnce, variable.span, edits);
        Some(proposal.about(variable.name, Some(procedure.span)))
    }

    /// What parts the code at `span` from new code before it: a new line if it starts one, or else a space.
    fn gap_before(self, span: Span) -> String {
        let before = self.document.sources.text(span.everything_before());
        let line = before.rsplit('\n').next().unwrap_or_default();
        if line.trim().is_empty() { format!("\n{line}") } else { " ".to_owned() }
    }

    /// For `((make-counter))`, which makes a counter and drops it after one use: gives it a name.
    fn made_at_each_use(self) -> Option<Proposal> {
        let program = &self.document.program;
        let makings = program.nodes().filter_map(|node| match &node.kind {
            Kind::Call(parts) if node.origin == Origin::Written && !self.is_ml() => {
                parts[0].as_named_call().map(|(maker, _)| (maker, parts[0].span))
            }
            _ => None,
        });
        let has_a_maker = |name| {
            program.definitions().any(|it| {
                it.name == name && it.init.nodes().any(|it| matches!(it.kind, Kind::Set(_)))
            })
        };
        let makings = makings.filter(|it| has_a_maker(it.0)).collect_vec();
        let &(maker, first) = makings.first()?;
        let user = program.forms.iter().find(|it| it.expr().span.contains(first))?;
        let name = format!("the-{}", maker.as_str().trim_start_matches("make-"));
        let definition = format!("(define {name} {})\n", self.text(first));
        let mut edits = vec![edit(self.whole_form(user)?.start(), definition)];
        let alike = makings.iter().filter(|it| self.text(it.1) == self.text(first));
        edits.extend(alike.map(|it| edit(it.1, &name)));
        Some(Proposal::new(Mistake::MadeAtEachUse, first, edits).about(maker, None))
    }

    /// For `(make-vector 2 (make-vector 2 0))`: computes the element once for each place.
    fn one_object(self, node: &Expr) -> Option<Proposal> {
        let (name, [count, element @ Expr { kind: Kind::Call(_), .. }]) = node.as_named_call()?
        else {
            return None;
        };
        let map = match name.as_str() {
            "make-vector" => "vector-map",
            "make-list" => "map",
            _ => return None,
        };
        let rest = format!(") ({name} {} 0)", self.text(count.span));
        let mut edits = wrap(element.span, "", rest);
        edits[0] =
            edit(node.span.start().through(element.span.start()), format!("({map} (lambda (_) "));
        Some(Proposal::new(Mistake::OneObject, element.span, edits).about(name, None))
    }
}
