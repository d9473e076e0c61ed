//! Core forms back to S-expressions. What this prints reads back as the same tree, with new names where hygiene needs them.

use std::cell::RefCell;
use std::fmt;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Keyword;
use super::layout::{self, Breaks};
use crate::DatumKind::{self, Dotted, List, Vector};
use crate::naming::FreshNames;
use crate::{
    Binding, Datum, DefiningForm, Expr, Form, Kind, Lambda, LetrecKind, Notation, Program,
    ReadOptions, Symbol, SyntaxError, descend,
};

#[derive(Default)]
pub(super) struct Printer {
    /// The reserved names that it has printed, because they are part of no derived form that it could put back together.
    exposed: RefCell<FxHashSet<Symbol>>,
    /// Whether the text is only for people, and need not read back.
    is_informal: bool,
}

impl Program {
    /// The program as it prints, with one datum for each top-level form.
    pub fn to_data(&self) -> Vec<Datum> {
        self.data_with_own_names().unwrap_or_else(|exposed| self.data_with_new_names(&exposed))
    }

    /// Its text, unless that has to make up a name for some variable, or to show a part of a derived form.
    pub fn to_text_as_written(&self) -> Option<String> {
        let data = self.data_with_own_names().ok()?;
        Some(self.header().into_iter().chain(data.iter().map(Datum::to_string)).join("\n"))
    }

    /// The error has the reserved names that the text needs.
    fn data_with_own_names(&self) -> Result<Vec<Datum>, FxHashSet<Symbol>> {
        let printer = Printer::default();
        let data = printer.forms(&self.forms);
        let exposed = printer.exposed.into_inner();
        if exposed.is_empty() { Ok(data) } else { Err(exposed) }
    }

    /// A text has no marks. So a temporary gets a name, and a variable gives way to a keyword or built-in of its name.
    fn data_with_new_names(&self, exposed: &FxHashSet<Symbol>) -> Vec<Datum> {
        let mentioned = self.nodes().filter_map(Expr::mention);
        let taken: FxHashSet<Symbol> = self.binders().chain(mentioned).collect();
        let is_taken = |name: Symbol| taken.contains(&name);
        let (mut program, mut fresh) = (self.clone(), FreshNames::new(&is_taken));
        let temporaries: FxHashSet<Symbol> =
            self.binders().filter(|it| it.unreserved().is_some()).collect();
        let needed = exposed.difference(&temporaries).map(|name| name.unmarked());
        program.free_up(&needed.collect(), &mut fresh);
        let (mut data, mut new_names) =
            (Printer::default().forms(&program.forms), FxHashMap::default());
        let mut new_name = |name: Symbol| match temporaries.contains(&name) {
            true => *new_names.entry(name).or_insert_with(|| fresh.like(for_a_reader(name))),
            false => name.unmarked(),
        };
        data.iter_mut().for_each(|datum| datum.rename(&mut new_name));
        data
    }

    /// The program, with each form of Scheme indented to fit `width` columns where it can.
    pub fn pretty(&self, width: usize) -> String {
        self.laid_out(width, Breaks::WhereNeeded)
    }

    /// As [`Program::pretty`], with a line for each binding, as a textbook has it.
    pub fn listing(&self, width: usize) -> String {
        self.laid_out(width, Breaks::AtEachBinding)
    }

    fn laid_out(&self, width: usize, breaks: Breaks) -> String {
        if self.notation == Notation::Ml {
            return self.to_string();
        }
        let forms = self.to_data().into_iter().map(|datum| layout::pretty(&datum, width, breaks));
        self.header().into_iter().chain(forms).join("\n")
    }

    fn header(&self) -> Option<String> {
        let dialect = self.language.dialect();
        (!dialect.is_plain()).then(|| format!("#lang {}", dialect.name))
    }
}

/// The program in its own notation, one top-level form or phrase to a line.
impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.notation == Notation::Ml {
            return out.write_str(&self.to_ml().unwrap_or_default());
        }
        let header = self.header();
        out.write_str(header.as_deref().unwrap_or_default())?;
        for (position, datum) in self.to_data().iter().enumerate() {
            if position > 0 || header.is_some() {
                out.write_str("\n")?;
            }
            datum.fmt(out)?;
        }
        Ok(())
    }
}

impl Datum {
    /// The S-expressions of a text, as they are written.
    pub fn read_all(text: &str) -> Result<Vec<Datum>, SyntaxError> {
        Ok(super::read(text, 0, ReadOptions::default())?.data)
    }

    /// The datum as code, indented to fit `width` columns where it can.
    pub fn pretty(&self, width: usize) -> String {
        layout::pretty(self, width, Breaks::WhereNeeded)
    }
}

impl DefiningForm {
    pub fn keyword(self) -> Keyword {
        match self {
            DefiningForm::Defvar => Keyword::Defvar,
            DefiningForm::Deffun => Keyword::Deffun,
            _ => Keyword::Define,
        }
    }
}

impl Form {
    /// The form as Scheme for people to read, indented to fit `width` columns where it can.
    pub fn indented(&self, width: usize) -> String {
        let mut datum = Printer::informal().form(self);
        unreserve(&mut datum);
        datum.pretty(width)
    }
}

/// The expression as a datum that is to be shown, and need not read back.
pub(crate) fn for_people(expr: &Expr) -> Datum {
    let mut datum = Printer::informal().expr(expr);
    unreserve(&mut datum);
    datum
}

/// A word for a reserved name that says what it is for.
fn for_a_reader(name: Symbol) -> Symbol {
    match name.unreserved() {
        Some("loop") => Symbol::new("do-loop"),
        Some(saved) if saved.trim_end_matches(|c: char| c.is_ascii_digit()) == "t" => {
            Symbol::new(&saved.replacen('t', "saved", 1))
        }
        _ => name.unmarked(),
    }
}

fn unreserve(datum: &mut Datum) {
    match &mut datum.kind {
        List(items) | Dotted(items) => descend(|| items.iter_mut().for_each(unreserve)),
        DatumKind::Symbol(name) if let Some(text) = name.unreserved() => {
            let word =
                if text == "undefined" { "#<undefined>" } else { for_a_reader(*name).as_str() };
            datum.kind = DatumKind::Verbatim(word.into());
        }
        _ => {}
    }
}

pub(super) fn list(items: impl IntoIterator<Item = Datum>) -> Datum {
    List(items.into_iter().collect()).into()
}

impl Printer {
    fn informal() -> Printer {
        Printer { is_informal: true, ..Printer::default() }
    }

    pub fn keyword(&self, keyword: Keyword) -> Datum {
        Symbol::new(keyword.name()).into()
    }

    /// A variable with the name of a keyword may hide any use of that keyword, so it counts as needing it.
    pub fn name(&self, name: Symbol) -> Datum {
        if name.unreserved().is_some()
            || Keyword::from_name(name.as_str()).is_some_and(Keyword::is_basic)
        {
            self.exposed.borrow_mut().insert(Symbol::reserved(name.as_str()));
        }
        name.into()
    }

    /// A lambda's parameter list, after the procedure's name if there is one.
    fn header(&self, name: Option<Symbol>, lambda: &Lambda) -> Datum {
        let mut names =
            name.iter().chain(&lambda.params).map(|&name| self.name(name)).collect_vec();
        match (lambda.variadic, names.len()) {
            (false, _) => list(names),
            (true, 1) => names.remove(0),
            (true, _) => Dotted(names).into(),
        }
    }

    pub fn special(&self, keyword: Keyword, operands: impl IntoIterator<Item = Datum>) -> Datum {
        list(std::iter::once(self.keyword(keyword)).chain(operands))
    }

    /// `(keyword header body…)`.
    pub fn with_body(&self, keyword: Keyword, header: Datum, body: &[Form]) -> Datum {
        self.special(keyword, std::iter::once(header).chain(self.forms(body)))
    }

    pub fn forms(&self, forms: &[Form]) -> Vec<Datum> {
        let (mut data, mut follows_its_source) = (Vec::with_capacity(forms.len()), false);
        for form in forms {
            if !(follows_its_source && form.is_implied()) {
                let source = form.definition().and_then(|it| self.declaration(&it.init));
                follows_its_source = source.is_some();
                data.push(source.unwrap_or_else(|| self.form(form)));
            }
        }
        data
    }

    fn form(&self, form: &Form) -> Datum {
        let Form::Define(Binding { name, init, .. }) = form else { return self.expr(form.expr()) };
        let keyword = init.defining_form.keyword();
        match init.as_lambda() {
            _ if let Some(source) = self.declaration(init) => source,
            Some(lambda) if init.is_from(Keyword::Define) => {
                descend(|| self.with_body(keyword, self.header(Some(*name), lambda), &lambda.body))
            }
            _ => self.special(keyword, [self.name(*name), self.expr(init)]),
        }
    }

    pub fn exprs<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Datum> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    pub fn bindings<'e>(&self, bindings: impl IntoIterator<Item = &'e Binding>) -> Datum {
        list(bindings.into_iter().map(|it| list([self.name(it.name), self.expr(&it.init)])))
    }

    pub fn expr(&self, expr: &Expr) -> Datum {
        descend(|| self.derived_form(expr).unwrap_or_else(|| self.core_form(expr)))
    }

    fn core_form(&self, expr: &Expr) -> Datum {
        match &expr.kind {
            Kind::Literal(datum) => match datum.kind {
                DatumKind::Symbol(_) | List(_) | Dotted(_) | Vector(_) => {
                    self.special(Keyword::Quote, [datum.clone()])
                }
                DatumKind::Void if self.is_informal => DatumKind::Verbatim("#<void>".into()).into(),
                _ => datum.clone(),
            },
            Kind::Var(name) => self.name(*name),
            Kind::Lambda(lambda) => {
                self.with_body(Keyword::Lambda, self.header(None, lambda), &lambda.body)
            }
            Kind::If(parts) if parts[2].is_void() => {
                self.special(Keyword::If, self.exprs(&parts[..2]))
            }
            Kind::If(parts) => self.special(Keyword::If, self.exprs(&**parts)),
            Kind::Begin(exprs) => self.special(Keyword::Begin, self.exprs(exprs)),
            Kind::Let(block) => {
                self.with_body(Keyword::Let, self.bindings(&block.bindings), &block.body)
            }
            Kind::Letrec(kind, block) => {
                let keyword =
                    if *kind == LetrecKind::Plain { Keyword::Letrec } else { Keyword::LetrecStar };
                self.with_body(keyword, self.bindings(&block.bindings), &block.body)
            }
            Kind::Set(binding) => {
                self.special(Keyword::Set, [self.name(binding.name), self.expr(&binding.init)])
            }
            Kind::Call(parts) => list(self.exprs(parts)),
        }
    }
}
