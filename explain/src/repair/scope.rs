//! Mistakes about which variable a name means.

use evaldiff_syntax::{Binding, Expr, Form, Kind, LetBlock, Span, Symbol};
use itertools::Itertools;

use super::{Mistake, Proposal, RepairSearch, edit, wrap};

impl RepairSearch<'_> {
    pub(super) fn about_scope(self) -> Vec<Proposal> {
        let mut proposals = Vec::new();
        for node in self.document.program.nodes() {
            if let Kind::Let(block) = &node.kind {
                proposals.extend(self.not_recursive(node, block));
                proposals.extend(self.not_sequential(node, block));
                proposals.extend(self.let_meant_to_assign(node, block));
            }
            let definitions = node.body().iter().filter_map(Form::definition);
            proposals.extend(definitions.filter_map(|it| self.definition_meant_to_assign(it)));
        }
        proposals.extend(self.defined_too_late());
        proposals
    }

    /// Moves the top-level definition of the name that the run has missed to before the form that needs it.
    fn defined_too_late(self) -> Option<Proposal> {
        let (program, failure) = (&self.document.program, self.run.failure.as_ref()?);
        let name = failure
            .problem
            .variable()
            .filter(|&name| !self.outline.is_local(failure.span, name))?;
        let (definition, destination) = if self.is_ml() {
            let phrases = program.phrases().collect_vec();
            let (earlier, later) = phrases
                .split_at(phrases.partition_point(|it| it.span.start() <= failure.span.start()));
            let defines_it = |phrase: &&Expr| match &phrase.kind {
                Kind::Let(block) | Kind::Letrec(_, block) if block.binds(name) => {
                    Some(phrase.span.start().through(block.bindings.last()?.init.span))
                }
                _ => None,
            };
            (later.iter().find_map(defines_it)?, earlier.last()?.span.start())
        } else {
            let (running, later) = program.forms.get(self.run.form..)?.split_first()?;
            let definition =
                later.iter().find(|form| form.definition().is_some_and(|it| it.name == name))?;
            (self.whole_form(definition)?, self.whole_form(running)?.start())
        };
        let next = &self.document.sources.file(destination).text[destination.range().start..];
        let separator = if self.is_ml() && !next.starts_with("let") { ";;\n" } else { "\n" };
        let edits = vec![
            edit(destination, format!("{}{separator}", self.text(definition))),
            edit(definition, ""),
        ];
        Some(
            Proposal::new(Mistake::DefinedTooLate, failure.span, edits)
                .about(name, Some(definition)),
        )
    }

    /// The place of a form of Scheme. The tree has that only for a definition's name and right-hand side.
    pub(super) fn whole_form(self, form: &Form) -> Option<Span> {
        let Some(Binding { span, init, .. }) =
            form.definition().filter(|it| !it.init.span.contains(it.span))
        else {
            return Some(form.expr().span);
        };
        let after = init.span.end();
        let rest = &self.document.sources.file(after).text[after.range().start..];
        let length = rest.len() - rest.trim_start().strip_prefix(')')?.len();
        Some(self.word_before(*span, "(define")?.through(after.part(0..length)))
    }

    fn not_recursive(self, node: &Expr, block: &LetBlock) -> Option<Proposal> {
        let mut procedures = block.bindings.iter().filter(|it| it.is_lambda());
        let mention =
            procedures.find_map(|it| first_mention(&it.init, |name| block.binds(name)))?;
        let edit = if self.is_ml() {
            edit(self.word_before(block.bindings[0].span, "let")?, "let rec")
        } else {
            let keyword = self.form_of(node.span, &["let", "let*"])?[0];
            edit(keyword, self.text(keyword).replace("let", "letrec"))
        };
        self.about_mention(
            Proposal::new(Mistake::NotRecursive, mention.span, vec![edit]),
            mention,
            node,
        )
    }

    fn not_sequential(self, node: &Expr, block: &LetBlock) -> Option<Proposal> {
        let mention = block.bindings.iter().enumerate().find_map(|(position, later)| {
            let earlier = &block.bindings[..position];
            first_mention(&later.init, |name| earlier.iter().any(|it| it.name == name))
        })?;
        let edits = if self.is_ml() {
            let is_a_phrase = node.only_body().and_then(Expr::as_phrases).is_some();
            let replacement = if is_a_phrase { "let" } else { "in let" };
            let ands = block.bindings[1..].iter().map(|it| self.word_before(it.span, "and"));
            ands.map(|and| Some(edit(and?, replacement))).collect::<Option<_>>()?
        } else {
            vec![edit(self.form_of(node.span, &["let"])?[0], "let*")]
        };
        self.about_mention(
            Proposal::new(Mistake::NotSequential, mention.span, edits),
            mention,
            node,
        )
    }

    fn about_mention(self, proposal: Proposal, mention: &Expr, around: &Expr) -> Option<Proposal> {
        let proposal = proposal.about(mention.as_var()?, Some(around.span));
        Some(Proposal { binding: self.binding_of(mention), ..proposal })
    }

    fn definition_meant_to_assign(self, binding: &Binding) -> Option<Proposal> {
        let edits = vec![edit(self.word_before(binding.span, "define")?, "set!")];
        Some(Proposal::new(Mistake::NewVariable, binding.span, edits).about(binding.name, None))
    }

    fn let_meant_to_assign(self, node: &Expr, block: &LetBlock) -> Option<Proposal> {
        let binding = only_variable(block)?;
        if self.is_ml() {
            return self.lets_meant_as_one_reference(node, binding);
        }
        // Only a value that builds on the old one shows that a change was meant.
        first_mention(&binding.init, |name| name == binding.name)?;
        let items = self.form_of(node.span, &["let"])?;
        let assignment = format!("begin (set! {} {})", binding.name, self.text(binding.init.span));
        let edits = vec![edit(items[0].through(items[1]), assignment)];
        Some(Proposal::new(Mistake::NewVariable, binding.span, edits).about(binding.name, None))
    }

    /// ML cannot assign a variable. So the first `let` makes a reference, and those that hide it assign to that.
    fn lets_meant_as_one_reference(self, node: &Expr, first: &Binding) -> Option<Proposal> {
        let (name, scope) = (first.name, node.only_body()?);
        let rebindings = scope.nodes().filter_map(|inner| match &inner.kind {
            Kind::Let(block) => only_variable(block).filter(|it| it.name == name),
            _ => None,
        });
        let rebindings = rebindings.collect_vec();
        let hiding = rebindings.first()?;
        let (open, close) = if first.init.is_leaf() { ("ref ", "") } else { ("ref (", ")") };
        let mut edits = wrap(first.init.span, open, close);
        for it in &rebindings {
            edits.push(edit(it.span, "()"));
            edits.push(edit(self.word_before(it.init.span, "=")?.end(), format!(" {name} :=")));
        }
        let is_merged =
            |span: Span| span == first.span || rebindings.iter().any(|it| it.span == span);
        let mentions =
            scope.nodes().filter(|it| self.binding_of(it).is_some_and(|it| is_merged(it.span)));
        edits.extend(mentions.map(|it| edit(it.span.start(), "!")));
        Some(Proposal::new(Mistake::NewVariable, hiding.span, edits).about(name, Some(first.span)))
    }
}

/// The one binding of a `let`, if the text names it and it is no procedure.
fn only_variable(block: &LetBlock) -> Option<&Binding> {
    let is_written = |it: &Binding| it.name.unreserved().is_none() && !it.name.is_ml_blank();
    block.bindings.iter().exactly_one().ok().filter(|it| is_written(it) && !it.is_lambda())
}

fn first_mention(expr: &Expr, is_wanted: impl Fn(Symbol) -> bool) -> Option<&Expr> {
    let mut first = None;
    expr.for_each_free_mention(|mention| {
        first = first.or(mention.as_var().filter(|&name| is_wanted(name)).map(|_| mention));
    });
    first
}
