//! Type declarations, of which only constructors and fields are kept, and annotations, which are skipped.

use evaldiff_prose::prose;
use rustc_hash::FxHashMap;

use super::{Parser, Token};
use crate::descriptor::{Constructor, Field, Record, VariantType};
use crate::ml::quote;
use crate::ml::resolve::missing;
use crate::{DatumKind, Descriptor, Expr, Result, Span, Symbol, Tag, fail};

#[derive(Default)]
pub(super) struct DeclaredTypes {
    constructors: FxHashMap<Symbol, Tag>,
    /// How many exceptions have had each name.
    exceptions: FxHashMap<Symbol, u32>,
    /// The record types that have each field, oldest first.
    records: FxHashMap<Symbol, Vec<Tag>>,
}

impl DeclaredTypes {
    /// The latest type with all of these fields. One with no others is preferred.
    pub fn record_with(&self, names: &[Symbol]) -> Option<Tag> {
        let has_all = |tag: &Tag| {
            tag.record().is_some_and(|it| names.iter().all(|&name| it.position(name).is_some()))
        };
        let is_exact = |tag: &Tag| tag.record().is_some_and(|it| it.fields.len() == names.len());
        self.records.get(names.first()?)?.iter().copied().filter(has_all).max_by_key(is_exact)
    }
}

impl Parser<'_> {
    /// A constructor that has been declared, perhaps with its module.
    pub(super) fn constructor(&mut self) -> Result<(Tag, Constructor)> {
        let start = self.here();
        let path = self.path();
        let own = self.declared.constructors.get(&Symbol::new(&path)).copied();
        let tag = own.or(Tag::predefined(path.trim_start_matches("Stdlib.")));
        let hint =
            "declare it first with `type` or `exception`; a variable starts with a small letter";
        match tag.and_then(|tag| Some((tag, tag.constructor()?))) {
            Some(found) => Ok(found),
            None if path.contains('.') => missing(&path, self.since(start)),
            None => fail(start, prose!("the constructor `{path}` is not declared"), hint),
        }
    }

    /// `A.B.C`, as far as the names are capitals.
    pub(super) fn path(&mut self) -> String {
        let mut parts = Vec::new();
        while let Token::Capital(name) = *self.peek() {
            parts.push(name.as_str());
            self.next += 1;
            if !(matches!(self.ahead(1), Token::Capital(_)) && self.eat(".")) {
                break;
            }
        }
        parts.join(".")
    }

    /// The name of a field that some type has.
    pub(super) fn field(&mut self) -> Result<(Symbol, Span)> {
        let (name, span) = self.name("a field's name")?;
        if name.as_str() != "contents" && !self.declared.records.contains_key(&name) {
            let hint =
                prose!("declare it first, as in: type t = {}", format!("{{ {name} : int }}"));
            return fail(span, prose!("no record type has the field `{name}`"), hint);
        }
        Ok((name, span))
    }

    pub(super) fn name(&mut self, what: &str) -> Result<(Symbol, Span)> {
        let (Token::Name(name), span) = self.tokens[self.next] else {
            let hint = "it starts with a small letter";
            return fail(self.here(), prose!("{what} is needed here"), hint);
        };
        self.next += 1;
        Ok((name, span))
    }

    /// Skips `: t`, if that comes next.
    pub(super) fn annotation(&mut self) -> Result<()> {
        if self.eat(":") {
            self.eat("type");
            self.type_expression()?;
        }
        Ok(())
    }

    /// Skips the `: t` of `fun x : t -> e`, where an arrow ends the type.
    pub(super) fn result_annotation(&mut self) -> Result<()> {
        if self.eat(":") {
            self.skip_type(&["*", ".", "_"])?;
        }
        Ok(())
    }

    fn type_expression(&mut self) -> Result<&[(Token, Span)]> {
        self.skip_type(&["->", "*", ".", "_", "as"])
    }

    /// Skips a type, and gives its tokens. Outside brackets, it has only these marks.
    fn skip_type(&mut self, marks: &[&str]) -> Result<&[(Token, Span)]> {
        let (start, mut open) = (self.next, 0_usize);
        loop {
            match self.peek() {
                Token::Fixed("(") => open += 1,
                Token::Fixed(")") if open > 0 => open -= 1,
                Token::Fixed("," | "->" | "*" | "." | "_" | "as") if open > 0 => {}
                Token::Name(_) | Token::Capital(_) | Token::TypeVariable => {}
                Token::Fixed(mark) if marks.contains(mark) => {}
                _ if open == 0 && self.next > start => return Ok(&self.tokens[start..self.next]),
                _ => {
                    let hint = "write one such as `int list -> 'a`, without objects or labels";
                    return fail(self.here(), "a type, or the end of one, is needed here", hint);
                }
            }
            self.next += 1;
        }
    }

    pub(super) fn type_declaration(&mut self) -> Result<Expr> {
        let (first, start) = (self.next, self.here());
        if self.eat("exception") {
            let (name, has_argument) = self.variant()?;
            if self.sees("=") {
                let hint = "use the old name";
                return fail(self.here(), "a second name for an exception is not supported", hint);
            }
            let rank = *self.declared.exceptions.entry(name).and_modify(|it| *it += 1).or_insert(1);
            self.declare(Constructor::new(name, VariantType::Exception, rank, has_argument));
        } else {
            while self.next == first && self.eat("type") || self.eat("and") {
                self.eat("nonrec");
                self.type_expression()?;
                while self.eat("=") {
                    self.representation()?;
                }
            }
        }
        let text = quote(self.sources.text(self.since(start)));
        Ok(Expr::literal(DatumKind::Verbatim(text.into())).at(self.since(start)))
    }

    fn representation(&mut self) -> Result<()> {
        let is_variant =
            matches!(self.peek(), Token::Capital(_)) && *self.ahead(1) != Token::Fixed(".");
        if self.sees("{") {
            return self.record_type(true);
        } else if !self.eat("|") && !is_variant {
            return self.type_expression().map(drop);
        }
        let mut variants = vec![self.variant()?];
        while self.eat("|") {
            variants.push(self.variant()?);
        }
        let family = if variants.len() == 1 { VariantType::Sole } else { VariantType::Variant };
        for (rank, (name, has_argument)) in (0..).zip(variants) {
            self.declare(Constructor::new(name, family, rank, has_argument));
        }
        Ok(())
    }

    fn declare(&mut self, mut constructor: Constructor) {
        let earlier = self.declared.constructors.get(&constructor.name).copied();
        let earlier = earlier.or(Tag::predefined(constructor.name.as_str()));
        // All exceptions have one type, so a later one always hides an earlier one.
        constructor.is_ambiguous = earlier.and_then(Tag::constructor).is_some_and(|it| {
            it.is_ambiguous || it != constructor && !it.both_are_exceptions(constructor)
        });
        let tag = Descriptor::Constructor(constructor).tag();
        self.declared.constructors.insert(constructor.name, tag);
    }

    /// A constructor's name, and whether it has an argument.
    fn variant(&mut self) -> Result<(Symbol, bool)> {
        let Token::Capital(name) = *self.peek() else {
            return fail(self.here(), "a constructor is needed here", "it starts with a capital");
        };
        self.next += 1;
        if self.eat(":") {
            let tokens = self.type_expression()?;
            return Ok((name, tokens.iter().any(|(token, _)| *token == Token::Fixed("->"))));
        }
        let has_argument = self.eat("of");
        if has_argument && self.sees("{") {
            self.record_type(false)?;
        } else if has_argument {
            self.type_expression()?;
        }
        Ok((name, has_argument))
    }

    /// The record of a constructor is never flat.
    fn record_type(&mut self, mut is_flat: bool) -> Result<()> {
        let opener = self.here();
        self.next += 1;
        let fields = self.items(opener, "}", |this| {
            let is_mutable = this.eat("mutable");
            let (name, _) = this.name("a field's name")?;
            this.expect(":", "{ name : type }")?;
            is_flat &=
                matches!(this.type_expression()?, [(Token::Name(it), _)] if it.as_str() == "float");
            Ok(Field { name, is_mutable })
        })?;
        let names: Vec<Symbol> = fields.iter().map(|field| field.name).collect();
        let earlier = self.declared.record_with(&names).and_then(Tag::record);
        let earlier = earlier.filter(|it| it.fields.len() == fields.len());
        let is_ambiguous = earlier.is_some_and(|it| it.is_ambiguous || it.fields != fields);
        let tag = Descriptor::Record(Record { fields, is_flat, is_ambiguous }).tag();
        for name in names {
            self.declared.records.entry(name).or_default().push(tag);
        }
        Ok(())
    }
}
