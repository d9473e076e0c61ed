//! What a name means where it is mentioned: a variable, a keyword, a built-in, or something that evaldiff lacks.

use rustc_hash::FxHashSet;

use super::Keyword;
use super::derived::built_in_call;
use super::expand::Expander;
use crate::description::{Description, Quoted, Refusal};
use crate::dialect::{Fit, Library, Rules, missing_feature};
use crate::error::{Result, fail};
use crate::load::Meaning;
use crate::{Datum, DatumKind, Expr, Number, Objection, Shelf, Span, Symbol};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Operator,
    Other,
}

pub(super) enum Referent {
    /// What the whole program calls it.
    Variable(Symbol),
    /// The message for a run that reaches it.
    Lacking(String),
}

impl Expander<'_> {
    pub fn keyword(&self, datum: &Datum) -> Option<Keyword> {
        let name = datum.symbol()?;
        if let Some(text) = name.unreserved() {
            return Keyword::from_name(text).filter(|keyword| keyword.is_basic());
        }
        let keyword = Keyword::from_name(name.as_str()).filter(|_| !self.is_local(name))?;
        // Outside Racket's modules, a definition takes over a standard keyword only from there on.
        let is_taken_late = keyword == Keyword::Define
            || keyword.is_standard() && !self.unit.dialect.is_of_racket();
        let is_taken = match self.linker.meaning(self.number, name) {
            Meaning::Defined(unit, _) if unit == self.number && is_taken_late => {
                self.defined_so_far.contains(&name)
            }
            Meaning::Defined(..) | Meaning::Macro => true,
            _ => !keyword.is_basic() && self.keeps_for_itself(name),
        };
        (!is_taken).then_some(keyword)
    }

    /// Without a dialect to say otherwise, a name that a program defines anywhere is its own everywhere.
    fn keeps_for_itself(&self, name: Symbol) -> bool {
        self.unit.dialect.is_plain() && self.survey.defined.contains(&name)
    }

    pub fn is_local(&self, name: Symbol) -> bool {
        self.bound.get(&name).is_some_and(|&count| count > 0)
    }

    pub fn is_bound(&self, name: Symbol) -> bool {
        self.is_local(name)
            || matches!(self.linker.meaning(self.number, name), Meaning::Defined(..))
    }

    pub fn bind(&mut self, name: Symbol) {
        *self.bound.entry(name).or_default() += 1;
    }

    pub fn unbind(&mut self, name: Symbol) {
        *self.bound.entry(name).or_default() -= 1;
    }

    /// Runs `inside` with the names in scope, after checking that they differ.
    pub fn scoped<T>(
        &mut self,
        names: &[(Symbol, Span)],
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        check_binders(names)?;
        for &(name, _) in names.iter() {
            self.bind(name);
        }
        let result = inside(self);
        for &(name, _) in names.iter() {
            self.unbind(name);
        }
        result
    }

    pub fn referent(
        &mut self,
        name: Symbol,
        datum: &Datum,
        position: Position,
    ) -> Result<Referent> {
        if let Some(keyword) = self.keyword(datum).filter(|it| it.is_basic()) {
            let message = format!("`{name}` is a keyword, not a variable");
            return fail(datum.span, message, format!("write {}", keyword.usage()));
        }
        if self.is_local(name) || name.unreserved().is_some() {
            return Ok(Referent::Variable(name));
        }
        Ok(match self.linker.meaning(self.number, name) {
            Meaning::Defined(unit, name) => Referent::Variable(self.linker.global(unit, name)),
            Meaning::Macro => lacks(format!("`{name}` is a macro, and evaldiff has no macros")),
            Meaning::FromLibrary(library, original) => {
                self.of_library(name, &library, original, position)
            }
            Meaning::Nothing => self.of_dialect(name, datum.span, position),
        })
    }

    /// Whether the mention must mean what it would if evaldiff had only its core.
    fn is_withheld(&self, name: Symbol, position: Position) -> bool {
        let is_variable = position == Position::Other && self.survey.variables.contains(&name);
        self.keeps_for_itself(name) || (self.unit.dialect.is_plain() && is_variable)
    }

    fn of_library(
        &mut self,
        name: Symbol,
        library: &str,
        original: Symbol,
        position: Position,
    ) -> Referent {
        let (text, known) = (original.as_str(), Library::named(library));
        let is_of_the_dialect = self.unit.dialect.exports(text);
        let lender = Library::lender(library, text);
        match (known.map(|it| it.feature), lender.unwrap_or(self.whole.dialect).shelf_of(text)) {
            _ if self.is_withheld(name, position) => Referent::Variable(name),
            (Some(Some(feature)), _) if !is_of_the_dialect => {
                lacks(format!("`{name}` is from {library}, and evaldiff has no {feature}"))
            }
            // Many a library has a `square` of its own, and no dialect that lists its names has this one.
            (None, Some(_)) if text == "square" && self.unit.dialect.rules > Rules::Unknown => {
                may_be_from(name, library)
            }
            (_, Some(shelf)) => {
                self.whole.lenders.extend(lender.map(|lender| (original, lender)));
                self.built_in(name, original, shelf)
            }
            _ if let Some(referent) = self.known_to_be_missing(name, text) => referent,
            (Some(_), None) => {
                lacks(format!("`{name}` is from {library}, and evaldiff does not have it"))
            }
            (None, None) => may_be_from(name, library),
        }
    }

    fn of_dialect(&mut self, name: Symbol, span: Span, position: Position) -> Referent {
        let text = name.as_str();
        if self.is_withheld(name, position) {
            return Referent::Variable(name);
        }
        let shelf = self.whole.dialect.shelf_of(text);
        let is_surely_unbound = self.unit.dialect.rules > Rules::Unknown
            && !self.unit.dialect.exports(text)
            && !self.may_have_unseen_names;
        if shelf.is_none() && !(is_surely_unbound && missing_feature(text).is_some()) {
            if let Some(referent) = self.known_to_be_missing(name, text) {
                return referent;
            }
            if self.unit.dialect.fit != Fit::Followed && !self.survey.binds(name) {
                let dialect = self.unit.dialect_name();
                return lacks(format!(
                    "`{name}` may be from the dialect {dialect}, which evaldiff does not have in full"
                ));
            }
        }
        self.object_if_foreign(name, span);
        shelf.map_or(Referent::Variable(name), |shelf| self.built_in(name, name, shelf))
    }

    /// A macro may define names of which the text shows nothing.
    pub fn object_if_foreign(&mut self, name: Symbol, span: Span) {
        if self.unit.dialect.rules > Rules::Unknown
            && !self.unit.dialect.exports(name.as_str())
            && name.unreserved().is_none()
            && self.linker.meaning(self.number, name) == Meaning::Nothing
            && !self.may_have_unseen_names
        {
            self.object(Rules::Module, Objection::NoBinding(name), span);
        }
    }

    fn known_to_be_missing(&self, name: Symbol, text: &str) -> Option<Referent> {
        let feature = match missing_feature(text) {
            _ if text.starts_with("#:") => Some("keyword arguments"),
            _ if is_complex(text) => Some("complex numbers"),
            feature => feature,
        };
        Some(lacks(match feature {
            Some(feature) => format!("`{name}` is not supported: evaldiff has no {feature}"),
            None if self.unit.dialect.exports(text) && Keyword::from_name(text).is_none() => {
                format!(
                    "`{name}` is part of {}, and evaldiff does not have it",
                    self.unit.dialect.lister()
                )
            }
            None => return None,
        }))
    }

    /// Where some binding might get in the way of the plain name, the reserved one serves.
    fn built_in(&mut self, name: Symbol, original: Symbol, shelf: Shelf) -> Referent {
        let is_contested = name != original
            || self.linker.surveys[0].top_level.contains(&name)
            || (shelf != Shelf::Core && self.survey.defined.contains(&name));
        let name = if is_contested { Symbol::reserved(original.as_str()) } else { name };
        if shelf != Shelf::Core {
            self.whole.built_ins.insert(name);
        }
        self.whole.has_larger_forms |= is_contested;
        Referent::Variable(name)
    }

    /// What stands for `source`, and stops a run that comes to it.
    pub fn refusal(&mut self, message: String, source: &Datum) -> Expr {
        // What is refused may be a definition of a kind that is not known.
        self.may_have_unseen_names |= source.head().is_some_and(|it| it.as_str().contains("def"));
        let refusal = Refusal { message, source: Quoted(outline(source, 3)) };
        self.described("refuse", Description::Refusal(refusal), Vec::new(), source.span)
    }

    pub fn described(
        &mut self,
        built_in: &str,
        description: Description,
        operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        self.whole.has_larger_forms = true;
        let description = Expr::tag(description.tag(), span);
        built_in_call(built_in, std::iter::once(description).chain(operands).collect(), span)
    }

    /// A literal, unless some part of it is of a kind that evaldiff lacks.
    pub fn literal(&mut self, datum: &Datum) -> Expr {
        match datum.nodes().find(|part| matches!(part.kind, DatumKind::Verbatim(_))) {
            Some(part) => self.refusal(
                format!("`{part}` is a kind of literal that evaldiff does not have"),
                datum,
            ),
            None => Expr::new(crate::Kind::Literal(datum.clone()), datum.span),
        }
    }
}

fn lacks(message: String) -> Referent {
    Referent::Lacking(message)
}

fn may_be_from(name: Symbol, library: &str) -> Referent {
    lacks(format!("`{name}` may be from the library {library}, which evaldiff does not have"))
}

/// As `1+2i` and `-i` are.
fn is_complex(text: &str) -> bool {
    let is_real = |part: &str| Number::parse(part).is_some();
    text.strip_suffix('i').is_some_and(|rest| {
        let (real, imaginary) = rest.split_at(rest.rfind(['+', '-']).unwrap_or(0));
        (real.is_empty() || is_real(real))
            && imaginary.starts_with(['+', '-'])
            && (imaginary.len() == 1 || is_real(imaginary))
    })
}

/// The datum with `...` for what lies deeper than `depth`, which is enough to know it by.
pub(super) fn outline(datum: &Datum, depth: usize) -> Datum {
    let inside = |items: &[Datum]| items.iter().map(|item| outline(item, depth - 1)).collect();
    match &datum.kind {
        _ if datum.items().is_empty() => datum.kind.clone(),
        _ if depth == 0 => DatumKind::Verbatim("...".into()),
        DatumKind::Dotted(items) => DatumKind::Dotted(inside(items)),
        DatumKind::Vector(items) => DatumKind::Vector(inside(items)),
        _ => DatumKind::List(inside(datum.items())),
    }
    .into()
}

pub(super) fn check_binders(names: &[(Symbol, Span)]) -> Result<()> {
    let mut seen = FxHashSet::default();
    for &(name, span) in names {
        let keyword = name.unreserved().and_then(Keyword::from_name);
        if keyword.is_some_and(Keyword::is_basic) {
            return fail(span, format!("`{name}` always means the keyword"), "choose another name");
        }
        if names.len() > 1 && !seen.insert(name) {
            return fail(
                span,
                format!("`{name}` is bound twice in one scope"),
                "rename one of the two, or use `set!` to change the first",
            );
        }
    }
    Ok(())
}
