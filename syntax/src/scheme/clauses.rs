//! The forms that bind names by taking values apart: `match`, `cases`, `case-lambda`, and those for `values`.

use evaldiff_prose::prose;

use super::derived::built_in_call;
use super::expand::{Expander, KeywordUse, Names};
use super::pattern::Patterns;
use super::scope::outline;
use super::{Keyword, temporary};
use crate::descriptor::{Clause, Clauses, Pattern, Quoted, Structure};
use crate::dialect::CompileRules;
use crate::error::{Result, fail};
use crate::{
    Binding, Body, CompileErrorKind, Datum, DefiningForm, Descriptor, Expr, Form, Kind, Lambda,
    Origin, Span, Symbol, SyntaxError, Tag,
};

/// A pattern is shown to this depth.
const SHOWN_DEPTH: usize = 8;

/// The clauses of one form so far, and their lambdas.
#[derive(Default)]
struct Arms {
    clauses: Vec<Clause>,
    lambdas: Vec<Expr>,
}

impl Arms {
    /// Adds a clause with neither predicates nor a guard.
    fn add(&mut self, patterns: Vec<(Pattern, &Datum)>, names: &Names, body: Body, span: Span) {
        let source =
            patterns.iter().map(|(_, source)| Quoted(outline(source, SHOWN_DEPTH))).collect();
        let patterns = patterns.into_iter().map(|(pattern, _)| pattern).collect();
        let lambda = part(names, body, span);
        let names = names.iter().map(|&(name, _)| name).collect();
        self.clauses.push(Clause { patterns, source, names, ..Clause::default() });
        self.lambdas.push(lambda);
    }
}

pub(super) fn part(names: &[(Symbol, Span)], body: Body, span: Span) -> Expr {
    Expr::lambda(names.iter().map(|&(name, _)| name).collect(), body)
        .with_origin(Origin::DelayedPart)
        .at(span)
}

pub(super) fn wrong_fields(span: Span, structure: &Structure) -> SyntaxError {
    let (name, count) = (structure.name, structure.fields.len());
    let fields: Vec<String> = structure.fields.iter().map(Symbol::to_string).collect();
    let message = prose!("`{name}` has {count} field{}", if count == 1 { "" } else { "s" });
    SyntaxError::new(span, message, prose!("write one part for each of ({})", fields.join(" ")))
}

/// The pattern of a lambda's parameters, which are added to `names`.
fn of_formals(form: KeywordUse<'_>, formals: &Datum, names: &mut Names) -> Result<Pattern> {
    let (new, variadic) = form.formals(formals)?;
    let mut items: Vec<Pattern> =
        (names.len()..names.len() + new.len()).map(Pattern::Name).collect();
    names.extend(new);
    let tail = items.pop_if(|_| variadic);
    Ok(Pattern::List(items, tail.map(Box::new)))
}

impl Expander<'_> {
    fn selection(
        &mut self,
        form: KeywordUse<'_>,
        datatype: Option<Tag>,
        subjects: Vec<Expr>,
        arms: Arms,
    ) -> Expr {
        let Arms { clauses, lambdas } = arms;
        let clauses =
            Clauses { keyword: form.keyword, subjects: subjects.len(), datatype, clauses };
        let operands = subjects.into_iter().chain(lambdas).collect();
        self.described("select", Descriptor::Clauses(clauses), operands, form.span)
    }

    pub fn match_form(
        &mut self,
        form: KeywordUse<'_>,
        whole: &Datum,
        subject: &Datum,
        clauses: &[Datum],
    ) -> Result<Expr> {
        let (subject, mut arms) = (self.expr(subject)?, Arms::default());
        for clause in clauses {
            let (written, rest) =
                form.list(clause)?.split_first().ok_or_else(|| form.malformed(clause.span))?;
            let (guard, body) = match rest {
                [word, guard, body @ ..] if word.option() == Some("when") => (Some(guard), body),
                _ => (None, rest),
            };
            let mut patterns = Patterns::new(form, &self.whole.types, self.unit.dialect);
            let pattern = patterns.pattern(written)?;
            let Patterns { names, tests, lacking, structures, .. } = patterns;
            for named in structures {
                if let Some(name) = named.symbol().filter(|&it| !self.whole.types.is_declared(it)) {
                    self.object_if_foreign(name, named.span);
                }
            }
            let uses_a_name = |test: &&Datum| {
                let mut mentioned = test.nodes().filter_map(Datum::symbol);
                test.symbol().is_none()
                    && mentioned.any(|it| {
                        names.iter().any(|&(name, _)| name == it)
                            && !self.is_bound(it)
                            && !is_parameter(test, it)
                    })
            };
            let escape = body.first().filter(|it| matches!(it.split(), Some(("=>", _))));
            if let Some(part) = lacking.or(tests.iter().copied().find(uses_a_name)).or(escape) {
                let message =
                    prose!("evaldiff's `match` does not have `{}` in this place", outline(part, 2));
                return Ok(self.refusal(message, whole));
            }
            for test in &tests {
                let call = Expr::call(self.expr(test)?, [Expr::var(temporary()).at(test.span)])
                    .at(test.span);
                arms.lambdas.push(part(&[(temporary(), test.span)], call.into_body(), test.span));
            }
            if let Some(guard) = guard {
                let test = self.scoped(&names, |this| this.expr(guard))?;
                arms.lambdas.push(part(&names, test.into_body(), guard.span));
            }
            let body = self.scoped(&names, |this| this.body(form, body))?;
            arms.add(vec![(pattern, written)], &names, body, written.span);
            if let Some(added) = arms.clauses.last_mut() {
                (added.tests, added.has_guard) = (tests.len(), guard.is_some());
            }
        }
        Ok(self.selection(form, None, vec![subject], arms))
    }

    pub fn cases(
        &mut self,
        form: KeywordUse<'_>,
        named: &Datum,
        subject: &Datum,
        clauses: &[Datum],
    ) -> Result<Expr> {
        let name = form.name(named)?;
        // Without its declaration, the datatype's name is what has no binding.
        let Some(datatype) = self.whole.types.named(name) else { return self.expr(named) };
        let (subject, mut arms) = (self.expr(subject)?, Arms::default());
        for clause in clauses {
            match form.list(clause)? {
                [head, body @ ..] if self.keyword(head) == Some(Keyword::Else) => {
                    arms.add(
                        vec![(Pattern::Any, head)],
                        &Vec::new(),
                        self.body(form, body)?,
                        head.span,
                    );
                }
                [head, fields, body @ ..] => {
                    let wanted = form.name(head)?;
                    let mut variants =
                        datatype.variants.iter().filter_map(|&it| Some((it, it.structure()?)));
                    let is_meant = |name: Symbol| {
                        name == wanted
                            || self.linker.renamed_from(self.number, wanted).any(|it| it == name)
                    };
                    let Some((tag, variant)) = variants.find(|(_, it)| is_meant(it.name)) else {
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
        let is_covered = |variant: Tag| {
            arms.clauses.iter().flat_map(|clause| &clause.patterns).any(|pattern| match pattern {
                Pattern::Structure(tag, _) => *tag == variant,
                _ => true,
            })
        };
        let missing = datatype.variants.iter().find(|&&variant| !is_covered(variant));
        if let Some(variant) =
            missing.and_then(|tag| tag.structure()).filter(|_| !self.unit.has_chez_init)
        {
            self.object(
                CompileRules::Racket,
                CompileErrorKind::MissingVariant(variant.name),
                form.span,
            );
        }
        Ok(self.selection(form, Some(datatype.tag), vec![subject], arms))
    }

    /// It is a lambda, so that a model that binds only lambdas recursively takes it.
    pub fn case_lambda(&mut self, form: KeywordUse<'_>) -> Result<Expr> {
        let mut arms = Arms::default();
        for clause in form.operands {
            let (formals, body) =
                form.list(clause)?.split_first().ok_or_else(|| form.malformed(clause.span))?;
            let mut names = Vec::new();
            let pattern = of_formals(form, formals, &mut names)?;
            let body = self.scoped(&names, |this| this.body(form, body))?;
            arms.add(vec![(pattern, formals)], &names, body, formals.span);
        }
        let arguments = Symbol::reserved("arguments");
        let body =
            self.selection(form, None, vec![Expr::var(arguments).at(form.span)], arms).into_body();
        let lambda = Lambda { params: vec![arguments], variadic: true, body };
        Ok(Expr::from(Kind::Lambda(Box::new(lambda))).expanded_from(Keyword::CaseLambda))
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
            patterns
                .push((Pattern::Values(Box::new(of_formals(form, formals, &mut names)?)), formals));
            inits.push(self.expr(init)?);
        }
        let body = self.scoped(&names, |this| body(this, &names))?;
        let mut arms = Arms::default();
        arms.add(
            patterns,
            &names,
            body,
            bindings.first().map_or(form.span, |(formals, _)| formals.span),
        );
        Ok(self.selection(form, None, inits, arms))
    }

    pub fn let_values(
        &mut self,
        form: KeywordUse<'_>,
        bindings: &[Datum],
        body: &[Datum],
    ) -> Result<Expr> {
        let now = if form.keyword == Keyword::LetStarValues {
            bindings.len().min(1)
        } else {
            bindings.len()
        };
        let (now, later) = bindings.split_at(now);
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
        if let ([(name, span)], Some(_)) = (&names[..], formals.list())
            && self.keyword_use(init).is_some_and(|it| it.keyword == Keyword::Lambda)
        {
            return Ok(vec![Form::Define(Binding {
                name: *name,
                span: *span,
                init: self.expr(init)?,
            })]);
        }
        let read = |&(name, span): &(Symbol, Span)| Expr::var(name).at(span);
        let gather = |_: &mut Self, names: &Names| {
            Ok(built_in_call("vector", names.iter().map(read).collect(), formals.span).into_body())
        };
        let mut all = self.bind_values(form, &[(formals, init)], gather)?;
        all.definer = DefiningForm::First;
        let words: Vec<&str> = names.iter().map(|(name, _)| name.as_str()).collect();
        let holder = Symbol::reserved(&format!("values-of-{}", words.join(",")));
        let mut forms = vec![Form::Define(Binding { name: holder, span: formals.span, init: all })];
        for (position, &(name, span)) in names.iter().enumerate() {
            let operands = vec![Expr::var(holder).at(span), Expr::int(position as i64).at(span)];
            let mut init = built_in_call("vector-ref", operands, form.span);
            init.definer = DefiningForm::Implied;
            forms.push(Form::Define(Binding { name, span, init }));
        }
        Ok(forms)
    }
}

/// Whether `test` is a lambda of which `name` is a parameter.
fn is_parameter(test: &Datum, name: Symbol) -> bool {
    matches!(test.split(), Some(("lambda" | "λ", [params, ..])) if params.nodes().any(|it| it.symbol() == Some(name)))
}
