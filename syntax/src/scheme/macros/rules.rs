//! Reading a `syntax-rules` into patterns and templates.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashMap;

use super::pattern::{Pattern, Repetition};
use super::template::{Element, Occurrence, Template};
use crate::scheme::scope::outline;
use crate::{Datum, DatumKind, Result, Span, Symbol, descend, fail};

const USAGE: &str = "write (syntax-rules (literal ...) ((name pattern ...) template) ...)";

/// Patterns and templates are dropped by plain recursion.
const MAX_DEPTH: usize = 500;

pub(in crate::scheme) struct SyntaxRules {
    pub(super) rules: Vec<Rule>,
}

pub(super) struct Rule {
    pub pattern: Pattern,
    pub variables: usize,
    pub template: Template,
    /// The outline of the pattern, for the message when no rule fits.
    pub shape: Datum,
}

/// Whether a name has no local binding, and so may be the ellipsis.
type IsFree<'f> = &'f dyn Fn(Symbol) -> bool;

struct RuleReader<'r> {
    /// The one that the macro has chosen in place of `...`.
    ellipsis: Option<Symbol>,
    literals: &'r [Symbol],
    is_free: IsFree<'r>,
    /// Each pattern variable's number, and how many ellipses it stands under.
    variables: FxHashMap<Symbol, (usize, usize)>,
    /// The template's mentions of them so far.
    occurrences: Vec<Occurrence>,
    depth: usize,
}

impl SyntaxRules {
    pub fn read(form: &Datum, is_free: IsFree<'_>) -> Result<SyntaxRules> {
        let malformed = |span: Span| fail(span, "this `syntax-rules` is not well formed", USAGE);
        let ellipsis = form.items().get(1).and_then(Datum::symbol);
        let Some([literals, rules @ ..]) = form.items().get(1 + usize::from(ellipsis.is_some())..)
        else {
            return malformed(form.span);
        };
        let names =
            literals.list().and_then(|it| it.iter().map(Datum::symbol).collect::<Option<Vec<_>>>());
        let Some(literals) = names else { return malformed(literals.span) };
        let mut read = Vec::new();
        for rule in rules {
            let Some([pattern, template]) = rule.list() else { return malformed(rule.span) };
            read.push(RuleReader::new(ellipsis, &literals, is_free).rule(pattern, template)?);
        }
        Ok(SyntaxRules { rules: read })
    }

    pub fn of_one_rule(
        pattern: &Datum,
        template: &Datum,
        is_free: IsFree<'_>,
    ) -> Result<SyntaxRules> {
        Ok(SyntaxRules {
            rules: vec![RuleReader::new(None, &[], is_free).rule(pattern, template)?],
        })
    }
}

/// A list's items, and its tail if it has a dot.
pub(super) fn items_and_tail(datum: &Datum) -> (&[Datum], Option<&Datum>) {
    match (&datum.kind, datum.items()) {
        (DatumKind::Dotted(_), [items @ .., tail]) => (items, Some(tail)),
        (_, items) => (items, None),
    }
}

impl<'r> RuleReader<'r> {
    fn new(ellipsis: Option<Symbol>, literals: &'r [Symbol], is_free: IsFree<'r>) -> Self {
        RuleReader {
            ellipsis,
            literals,
            is_free,
            variables: FxHashMap::default(),
            occurrences: Vec::new(),
            depth: 0,
        }
    }

    fn rule(mut self, pattern: &Datum, template: &Datum) -> Result<Rule> {
        let (DatumKind::List(_) | DatumKind::Dotted(_), ([_, operands @ ..], tail)) =
            (&pattern.kind, items_and_tail(pattern))
        else {
            return fail(
                pattern.span,
                "a macro's pattern is a list that begins with its name",
                USAGE,
            );
        };
        Ok(Rule {
            pattern: self.sequence(operands, tail, 0)?,
            variables: self.variables.len(),
            template: self.template(template, 0, false)?,
            shape: outline(pattern, 3),
        })
    }

    fn is_ellipsis(&self, datum: &Datum) -> bool {
        datum.symbol().filter(|name| !self.literals.contains(name)).is_some_and(|name| {
            match self.ellipsis {
                Some(chosen) => name == chosen,
                None => name.as_str() == "..." && (self.is_free)(name),
            }
        })
    }

    fn deeper<T>(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            let message = prose!("this rule is nested deeper than the limit of {MAX_DEPTH} levels");
            return fail(span, message, "move a part of it into another macro");
        }
        self.depth += 1;
        let result = descend(|| inside(self));
        self.depth -= 1;
        result
    }

    fn pattern(&mut self, datum: &Datum, ellipses: usize) -> Result<Pattern> {
        let (items, tail) = items_and_tail(datum);
        Ok(match datum.kind {
            DatumKind::Symbol(name) if self.literals.contains(&name) => Pattern::Literal(name),
            _ if self.is_ellipsis(datum) => return misplaced_ellipsis(datum),
            _ if datum.is_symbol("_") => Pattern::Any,
            DatumKind::Symbol(name) if datum.option().is_none() => {
                let number = self.variables.len();
                if self.variables.insert(name, (number, ellipses)).is_some() {
                    let message = prose!("`{name}` stands twice in one pattern");
                    return fail(
                        datum.span,
                        message,
                        "rename one, or list it among the macro's literals",
                    );
                }
                Pattern::Variable(number)
            }
            DatumKind::List(_) | DatumKind::Dotted(_) => {
                self.deeper(datum.span, |this| this.sequence(items, tail, ellipses))?
            }
            DatumKind::Vector(_) => Pattern::Vector(Box::new(
                self.deeper(datum.span, |this| this.sequence(items, None, ellipses))?,
            )),
            _ => Pattern::Constant(datum.clone()),
        })
    }

    fn sequence(
        &mut self,
        items: &[Datum],
        tail: Option<&Datum>,
        ellipses: usize,
    ) -> Result<Pattern> {
        let repeated = items.iter().skip(1).position(|item| self.is_ellipsis(item));
        let (first, rest) = items.split_at(repeated.unwrap_or(items.len()));
        let all = |this: &mut Self, items: &[Datum]| {
            items.iter().map(|it| this.pattern(it, ellipses)).collect::<Result<Vec<_>>>()
        };
        let (first, mut repetition) = (all(self, first)?, None);
        if let [each, _, last @ ..] = rest {
            let start = self.variables.len();
            let each = self.pattern(each, ellipses + 1)?;
            repetition = Some(Box::new(Repetition {
                each,
                variables: start..self.variables.len(),
                last: all(self, last)?,
            }));
        }
        let tail = tail.map(|it| self.pattern(it, ellipses)).transpose()?.map(Box::new);
        Ok(Pattern::List { first, repetition, tail })
    }

    /// Inside `(... template)`, an ellipsis `is_escaped`, and is a name like any other.
    fn template(&mut self, datum: &Datum, ellipses: usize, is_escaped: bool) -> Result<Template> {
        let (items, tail) = items_and_tail(datum);
        Ok(match datum.kind {
            DatumKind::Symbol(name) if let Some(&(variable, depth)) = self.variables.get(&name) => {
                let Some(first_level) = ellipses.checked_sub(depth) else {
                    let message =
                        prose!("`{name}` stands under more `...` in the pattern than here");
                    return fail(
                        datum.span,
                        message,
                        "put `...` after it, or after a list around it",
                    );
                };
                self.occurrences.push(Occurrence { variable, first_level });
                Template::Variable(Occurrence { variable, first_level })
            }
            _ if !is_escaped && self.is_ellipsis(datum) => return misplaced_ellipsis(datum),
            DatumKind::Symbol(name) if datum.option().is_none() => Template::Name(name),
            DatumKind::List(_)
                if !is_escaped
                    && let [escape, inner] = items
                    && self.is_ellipsis(escape) =>
            {
                self.template(inner, ellipses, true)?
            }
            DatumKind::List(_) | DatumKind::Dotted(_) | DatumKind::Vector(_) => {
                self.deeper(datum.span, |this| {
                    let elements = this.elements(items, ellipses, is_escaped)?;
                    let tail = tail
                        .map(|it| this.template(it, ellipses, is_escaped))
                        .transpose()?
                        .map(Box::new);
                    Ok(if let DatumKind::Vector(_) = datum.kind {
                        Template::Vector(elements)
                    } else {
                        Template::List(elements, tail)
                    })
                })?
            }
            _ => Template::Constant(datum.kind.clone()),
        })
    }

    fn elements(
        &mut self,
        mut items: &[Datum],
        outside: usize,
        is_escaped: bool,
    ) -> Result<Vec<Element>> {
        let mut elements = Vec::new();
        while let [item, rest @ ..] = items {
            let ellipses = rest.iter().take_while(|it| !is_escaped && self.is_ellipsis(it)).count();
            let start = self.occurrences.len();
            let template = self.template(item, outside + ellipses, is_escaped)?;
            let repeating = self.occurrences[start..]
                .iter()
                .filter(|_| ellipses > 0)
                .copied()
                .collect::<Vec<_>>();
            if ellipses > 0 && repeating.iter().all(|it| it.first_level > outside) {
                let message = "nothing before this `...` stands under as many in the pattern";
                return fail(
                    rest[ellipses - 1].span,
                    message,
                    "remove it, or put `...` after a variable in the pattern",
                );
            }
            elements.push(Element { template, ellipses, repeating });
            items = &rest[ellipses..];
        }
        Ok(elements)
    }
}

fn misplaced_ellipsis<T>(datum: &Datum) -> Result<T> {
    let hint = Prose::new("it follows what is repeated, and a list in a pattern has at most one");
    fail(datum.span, prose!("this `{datum}` is out of place"), hint)
}
