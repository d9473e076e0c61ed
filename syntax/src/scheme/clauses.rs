//! The forms that bind names by taking values apart: `match`, `cases`, `case-lambda`, and those for `values`.

use evaldiff_prose::prose;
use itertools::Itertools;

use super::expand::{symbols, variadic_lambda};
use super::pattern::PatternParts;
use super::{Expander, Keyword, KeywordUse, Names, built_in_call, outline, temporary};
use crate::descriptor::{Clause, ClauseList, HashableDatum, Pattern, Structure};
use crate::dialect::CompileRules;
use crate::{
    Binding, Body, CompileErrorKind, Datum, DefiningForm, Expr, Form, Result, Span, Symbol,
    SyntaxError, Tag, fail,
};

/// A pattern is shown to this depth.
const SHOWN_DEPTH: usize = 8;

impl ClauseList {
    /// Adds a clause with neither predicates nor a guard.
    fn add(&mut self, patterns: Vec<(Pattern, &Datum)>, names: &Names, body: Body, span: Span) {
        let shown = |(pattern, source)| (pattern, HashableDatum(outline(source, SHOWN_DEPTH)));
        let (patterns, source) = patterns.into_iter().map(shown).unzip();
        self.clauses.push(Clause { patterns, source, names: symbols(names), ..Clause::default() });
        self.lambdas.push(Expr::delayed_part(symbols(names), body, span));
    }
}

pub(super) fn wrong_fields(span: Span, structure: &Structure) -> SyntaxError {
    let (name, count) = (structure.name, structure.fields.len());
    let fields = structure.fields.iter().join(" ");
    let message = prose!("`{name}` has {count} field{}", if count == 1 { "" } else { "s" });
    SyntaxError::new(span, message, prose!("write one part for each of ({fields})"))
}

/// The pattern of a lambda's parameters, which are added to `names`.
fn of_formals(form: KeywordUse<'_>, formals: &Datum, names: &mut Names) -> Result<Pattern> {
    let (new, variadic) = form.formals(formals)?;
    let mut items = (names.len()..names.len() + new.len()).map(Pattern::Name).collect_vec();
    names.extend(new);
    let tail = items.pop_if(|_| variadic);
    Ok(Pattern::List(items, tail.map(Box::new)))
}

impl Expander<'_> {
    /// The call of the built-in that chooses among the clauses.
    fn selection(&mut self, form: KeywordUse<'_>, subjects: Vec<Expr>, arms: ClauseList) -> Expr {
        self.program.has_larger_forms = true;
        built_in_call("select", arms.into_operands(form.keyword, subjects, form.span), form.span)
    }

    pub fn match_form(&mut self, form: KeywordUse<'_>) -> Result<Expr> {
        let [subject, clauses @ ..] = form.operands else { return Err(form.malformed(form.span)) };
        let (subject, mut arms) = (self.expr(subject)?, ClauseList::default());
        for clause in clauses {
            let (written, rest) = form.split(clause)?;
            let (guard, body) = match rest {
                [word, guard, body @ ..] if word.option() == Some("when") => (Some(guard), body),
                _ => (None, rest),
            };
            let (pattern, parts) = self.pattern(form, written)?;
            let PatternParts { names, tests, lacking, structures, .. } = parts;
            for (name, span) in structures {
                if !self.program.types.is_declared(name) {
                    self.reject_if_unbound(name, span);
                }
            }
            let is_in_pattern =
                |it| names.iter().any(|&(name, _)| name == it) && !self.is_bound(it);
            let uses_a_name = |test: &&Datum| {
                let mut mentioned = test.nodes().filter_map(Datum::symbol);
                test.symbol().is_none()
                    && mentioned.any(|it| is_in_pattern(it) && !is_parameter(test, it))
            };
            let escape = body.first().filter(|it| matches!(it.split(), Some(("=>", _))));
            if let Some(part) = lacking.or(tests.iter().copied().find(uses_a_name)).or(escape) {
                let message =
                    prose!("evaldiff's `match` does not have `{}` in this place", outline(part, 2));
                return Ok(self.unsupported(message, form.source));
            }
            for test in &tests {
                let call = Expr::call(self.expr(test)?, [Expr::var(temporary()).at(test.span)]);
                let body = call.at(test.span).into_body();
                arms.lambdas.push(Expr::delayed_part(vec![temporary()], body, test.span));
            }
            if let Some(guard) = guard {
                let test = self.scoped(&names, |this| this.expr(guard))?.into_body();
                arms.lambdas.push(Expr::delayed_part(symbols(&names), test, guard.span));
            }
            let body = self.scoped(&names, |this| this.body(form, body))?;
            arms.add(vec![(pattern, written)], &names, body, written.span);
            if let Some(added) = arms.clauses.last_mut() {
                (added.tests, added.has_guard) = (tests.len(), guard.is_some());
            }
        }
        Ok(self.selection(form, vec![subject], arms))
    }

    pub fn cases(&mut self, form: KeywordUse<'_>) -> Result<Expr> {
        let [named, subject, clauses @ ..] = form.operands else {
            return Err(form.malformed(form.span));
        };
        let name = form.name(named)?;
        // Without its declaration, the datatype's name is what has no binding.
        let Some(datatype) = self.program.types.named(name) else { return self.expr(named) };
        let (subject, mut arms) = (self.expr(subject)?, ClauseList::default());
        for clause in clauses {
            match form.list(clause)? {
                [head, body @ ..] if self.keyword(head) == Some(Keyword::Else) => {
                    let body = self.body(form, body)?;
                    arms.add(vec![(Pattern::Any, head)], &Vec::new(), body, head.span);
                }
                [head, fields, body @ ..] => {
                    let wanted = form.name(head)?.unmarked();
                    let originals =
                        || self.linker.renamed_from(self.unit_id, wanted).chain([wanted]);
                    let is_meant = |variant: &&Structure| originals().contains(&variant.name);
                    let meant = |&tag: &Tag| Some((tag, tag.structure().filter(is_meant)?));
                    let Some((tag, variant)) = datatype.variants.iter().find_map(meant) else {
                        let message = prose!("the datatype `{name}` has no variant `{wanted}`");
                        return fail(head.span, message, "use a name from its `define-datatype`");
                    };
                    form.list(fields)?;
                    let (names, _) = form.formals(fields)?;
                    if names.len() != variant.fields.len() {
                        return Err(wrong_fields(fields.span, variant));
                    }
                    let pattern =
                        Pattern::Structure(tag, (0..names.len()).map(Pattern::Name).collect());
                    let body = self.scoped(&names, |this| this.body(form, body))?;
                    arms.add(vec![(pattern, head)], &names, body, head.span.through(fields.span));
                }
                _ => return Err(form.malformed(clause.span)),
            }
        }
        let is_missing = |variant: &&Tag| {
            let mut patterns = arms.clauses.iter().flat_map(|clause| &clause.patterns);
            patterns.all(|pattern| matches!(pattern, Pattern::Structure(tag, _) if tag != *variant))
        };
        let missing = datatype.variants.iter().find(is_missing).and_then(|tag| tag.structure());
        if let Some(Structure { name, .. }) = missing.filter(|_| !self.unit.has_chez_init) {
            self.reject(CompileRules::Racket, CompileErrorKind::MissingVariant(*name), form.span);
        }
        Ok(self.selection(form, vec![subject], ClauseList { datatype: Some(datatype.tag), ..arms }))
    }

    /// It is a lambda, so that a model that binds only lambdas recursively takes it.
    pub fn case_lambda(&mut self, form: KeywordUse<'_>) -> Result<Expr> {
        let mut arms = ClauseList::default();
        for clause in form.operands {
            let (formals, body) = form.split(clause)?;
            let mut names = Vec::new();
            let pattern = of_formals(form, formals, &mut names)?;
            let body = self.scoped(&names, |this| this.body(form, body))?;
            arms.add(vec![(pattern, formals)], &names, body, formals.span);
        }
        let arguments = Expr::var(Symbol::reserved("arguments")).at(form.span);
        let body = self.selection(form, vec![arguments], arms);
        Ok(variadic_lambda(body).expanded_from(Keyword::CaseLambda))
    }

    /// Binds each of `formals` to what its init gives, around what `body` makes.
    pub fn bind_values(
        &mut self,
        form: KeywordUse<'_>,
        bindings: &[(&Datum, &Datum)],
        body: impl FnOnce(&mut Self, &Names) -> Result<Body>,
    ) -> Result<Expr> {
        let (mut names, mut patterns, mut inits) = (Vec::new(), Vec::new(), Vec::new());
        for &(formals, init) in bindings {
            let pattern = of_formals(form, formals, &mut names)?;
            patterns.push((Pattern::Values(Box::new(pattern)), formals));
            inits.push(self.expr(init)?);
        }
        let body = self.scoped(&names, |this| body(this, &names))?;
        let mut arms = ClauseList::default();
        let span = bindings.first().map_or(form.span, |(formals, _)| formals.span);
        arms.add(patterns, &names, body, span);
        Ok(self.selection(form, inits, arms))
    }

    pub fn let_values(
        &mut self,
        form: KeywordUse<'_>,
        bindings: &[Datum],
        body: &[Datum],
    ) -> Result<Expr> {
        let is_sequential = form.keyword == Keyword::LetStarValues && !bindings.is_empty();
        let (now, later) = bindings.split_at(if is_sequential { 1 } else { bindings.len() });
        let pairs = now.iter().map(|binding| match binding.list() {
            Some([formals, init]) => Ok((formals, init)),
            _ => Err(form.malformed(binding.span)),
        });
        self.bind_values(form, &pairs.collect::<Result<Vec<_>>>()?, |this, _| match later {
            [] => this.body(form, body),
            _ => crate::descend(|| this.let_values(form, later, body)).map(Expr::into_body),
        })
    }

    /// A hidden definition holds all the values, and each name takes its own from there.
    pub fn define_values(&mut self, form: KeywordUse<'_>) -> Result<Vec<Form>> {
        let [formals, init] = form.operands else { return Err(form.malformed(form.span)) };
        let (names, _) = form.formals(formals)?;
        // A lambda is surely one value, and then may be recursive in any model.
        if let (&[(name, span)], Some(_)) = (&names[..], formals.list())
            && self.keyword_use(init).is_some_and(|it| it.keyword == Keyword::Lambda)
        {
            return Ok(vec![Form::Define(Binding { name, span, init: self.expr(init)? })]);
        }
        let read = |&(name, span): &(Symbol, Span)| Expr::var(name).at(span);
        let gather = |_: &mut Self, names: &Names| {
            Ok(built_in_call("vector", names.iter().map(read), formals.span).into_body())
        };
        let mut all = self.bind_values(form, &[(formals, init)], gather)?;
        all.defining_form = DefiningForm::First;
        let words = names.iter().map(|(name, _)| name.as_str()).join(",");
        let holder = Symbol::reserved(&format!("values-of-{words}"));
        let mut forms = vec![Form::Define(Binding { name: holder, span: formals.span, init: all })];
        for (position, &(name, span)) in names.iter().enumerate() {
            let operands = [Expr::var(holder).at(span), Expr::int(position as i64).at(span)];
            let mut init = built_in_call("vector-ref", operands, form.span);
            init.defining_form = DefiningForm::Implied;
            forms.push(Form::Define(Binding { name, span, init }));
        }
        Ok(forms)
    }
}

/// Whether `test` is a lambda of which `name` is a parameter.
fn is_parameter(test: &Datum, name: Symbol) -> bool {
    matches!(test.split(), Some(("lambda" | "λ", [params, ..])) if params.nodes().any(|it| it.symbol() == Some(name)))
}
