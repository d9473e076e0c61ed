//! `define-struct`, `struct`, `define-record-type` and `define-datatype`, each as the procedures that it defines.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashMap;

use super::Keyword;
use super::expand::{Expander, KeywordUse};
use super::scope::outline;
use super::survey::spliced;
use crate::descriptor::{OperationKind, PrintStyle, Quoted, Structure, StructureOperation};
use crate::dialect::StructureDefaults;
use crate::error::Result;
use crate::load::SourceUnit;
use crate::{Binding, Datum, DatumKind, DefiningForm, Descriptor, Expr, Form, Span, Symbol, Tag};

/// The types that are in scope, by name. Patterns need them, and so does a type with a parent.
#[derive(Default)]
pub(super) struct Types {
    by_name: FxHashMap<Symbol, Vec<Type>>,
    order: Vec<Symbol>,
    /// By place, since a top-level declaration is read twice.
    serials: FxHashMap<Span, usize>,
}

#[derive(Clone)]
pub(super) struct Type {
    pub tag: Tag,
    pub variants: Vec<Tag>,
}

impl Types {
    pub fn named(&self, name: Symbol) -> Option<Type> {
        let declared = self.by_name.get(&name).and_then(|types| types.last()).cloned();
        declared.or_else(|| {
            (name.as_str() == "posn").then(|| Type { tag: Tag::posn(), variants: Vec::new() })
        })
    }

    /// Whether the program itself declares it, as it need not `posn`.
    pub fn is_declared(&self, name: Symbol) -> bool {
        self.by_name.get(&name).is_some_and(|types| !types.is_empty())
    }

    fn add(&mut self, name: Symbol, declared: Type) {
        self.by_name.entry(name).or_default().push(declared);
        self.order.push(name);
    }

    pub fn mark(&self) -> usize {
        self.order.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for name in self.order.split_off(mark) {
            self.by_name.entry(name).or_default().pop();
        }
    }
}

pub(super) struct Declaration<'d> {
    pub name: Symbol,
    pub source: &'d Datum,
    declared: Type,
    members: Vec<Member<'d>>,
}

struct Member<'d> {
    name: Symbol,
    span: Span,
    structure: Tag,
    role: OperationKind,
    /// For a variant's constructor, the variant as it is written, whose fields have predicates.
    variant: Option<&'d Datum>,
}

/// The inner error is the message for a declaration that is right, but needs what evaldiff lacks.
type Parsed<'d> = Result<std::result::Result<Declaration<'d>, Prose>>;

struct Parser<'d, 'a> {
    form: KeywordUse<'d>,
    source: &'d Datum,
    unit: &'a SourceUnit,
    /// Without these, a parent is taken to have no fields.
    types: Option<&'a Types>,
}

fn joined(parts: &[&str]) -> Symbol {
    Symbol::new(&parts.concat())
}

fn member<'d>(name: Symbol, span: Span, structure: Tag, role: OperationKind) -> Member<'d> {
    Member { name, span, structure, role, variant: None }
}

impl<'d> Declaration<'d> {
    /// Enough of it to know its names.
    pub fn by_look(keyword: Keyword, source: &'d Datum, unit: &SourceUnit) -> Option<Self> {
        let form = KeywordUse { keyword, operands: source.items().get(1..)?, span: source.span };
        keyword.declares().then(|| Parser { form, source, unit, types: None }.parse())?.ok()?.ok()
    }

    pub fn names(&self) -> impl Iterator<Item = (Symbol, Span)> {
        self.members.iter().map(|member| (member.name, member.span))
    }

    /// How many operands each of its procedures takes.
    pub fn arities(&self) -> impl Iterator<Item = (Symbol, usize)> {
        self.members.iter().map(|member| (member.name, member.role.arity()))
    }
}

impl<'d> Parser<'d, '_> {
    fn parse(&self) -> Parsed<'d> {
        match (self.form.keyword, self.form.operands) {
            (Keyword::DefineDatatype, _) if self.unit.dialect.is_advanced() => {
                Ok(Err(self.lacks("in the form of htdp/asl")))
            }
            (Keyword::DefineDatatype, [name, test, variants @ ..]) => {
                self.datatype(name, test, variants)
            }
            (Keyword::DefineRecordType, [name, constructor, test, fields @ ..])
                if test.items().is_empty()
                    && constructor.split().is_none_or(|(it, _)| it != "fields") =>
            {
                self.record(name, constructor, test, fields)
            }
            (Keyword::DefineRecordType, [_, ..]) => Ok(Err(self.lacks("in R6RS's form"))),
            (Keyword::Struct, [name, parent, fields, options @ ..])
                if parent.symbol().is_some() =>
            {
                self.structure(name, Some(parent), fields, options)
            }
            (Keyword::DefineStruct, [names, fields, options @ ..])
                if let Some([name, parent]) = names.list() =>
            {
                self.structure(name, Some(parent), fields, options)
            }
            (Keyword::Struct | Keyword::DefineStruct, [name, fields, options @ ..]) => {
                self.structure(name, None, fields, options)
            }
            _ => Err(self.form.malformed(self.form.span)),
        }
    }

    fn lacks(&self, what: impl Into<Prose>) -> Prose {
        prose!("evaldiff does not have `{}` ", self.form.keyword.name()).then(what)
    }

    fn new_type(&self, name: &Datum, constructor: Symbol, look: PrintStyle) -> Result<Structure> {
        let (fields, parent, variants) = Default::default();
        let serial =
            self.types.and_then(|types| types.serials.get(&self.source.span)).map_or(0, |&it| it);
        let name = self.form.name(name)?;
        Ok(Structure { name, constructor, fields, parent, variants, look, serial })
    }

    fn declaration(&self, name: Symbol, declared: Type, members: Vec<Member<'d>>) -> Parsed<'d> {
        Ok(Ok(Declaration { name, source: self.source, declared, members }))
    }

    fn structure(
        &self,
        named: &Datum,
        parent: Option<&Datum>,
        fields: &Datum,
        options: &[Datum],
    ) -> Parsed<'d> {
        let (name, dialect) = (self.form.name(named)?, self.unit.dialect);
        let is_new_style = self.form.keyword == Keyword::Struct;
        let usual = if is_new_style { StructureDefaults::Opaque } else { dialect.structures };
        let mut look = if usual == StructureDefaults::Opaque {
            PrintStyle::Opaque
        } else {
            PrintStyle::Transparent
        };
        let mut all_change = usual == StructureDefaults::TransparentAndMutable;
        let mut options = options.iter();
        while let Some(option) = options.next() {
            match option.option() {
                Some("transparent") => look = PrintStyle::Transparent,
                Some("inspector")
                    if options.next().is_some_and(|it| it.kind == DatumKind::Bool(false)) =>
                {
                    look = PrintStyle::Transparent;
                }
                Some("mutable") => all_change = true,
                Some(_) => return Ok(Err(self.lacks(prose!("with `{option}`")))),
                None => return Err(self.form.malformed(option.span)),
            }
        }
        let made_by = if is_new_style { name } else { joined(&["make-", name.as_str()]) };
        let mut structure = self.new_type(named, made_by, look)?;
        if let (Some(parent), Some(types)) = (parent, self.types) {
            let Some(Type { tag, .. }) = types.named(self.form.name(parent)?) else {
                return Ok(Err(self.lacks(prose!(
                    "with `{parent}` for a parent, which this program does not declare"
                ))));
            };
            structure.fields.extend(tag.structure().iter().flat_map(|parent| &parent.fields));
            structure.parent = Some(tag);
            if tag.structure().is_some_and(|parent| parent.look == PrintStyle::Opaque) {
                structure.look = PrintStyle::Opaque;
            }
        }
        let mut own = Vec::new();
        for field in self.form.list(fields)? {
            let (named, changes) = match field.list() {
                Some([named, option]) if option.option() == Some("mutable") => (named, true),
                Some([_, option, ..]) => return Ok(Err(self.lacks(prose!("with `{option}`")))),
                Some([named]) => (named, all_change),
                _ => (field, all_change),
            };
            own.push((self.form.name(named)?, named.span, structure.fields.len(), changes));
            structure.fields.push(self.form.name(named)?);
        }
        let make = OperationKind::Make((0..structure.fields.len()).collect());
        let (tag, text) = (Descriptor::Structure(structure).tag(), name.as_str());
        let mut members = vec![member(made_by, named.span, tag, make.clone())];
        // Racket's older form has the newer constructor too.
        if !is_new_style && dialect.structures == StructureDefaults::Opaque {
            members.push(member(name, named.span, tag, make));
        }
        members.push(member(joined(&[text, "?"]), named.span, tag, OperationKind::Test));
        for (field, span, position, changes) in own {
            let field = field.as_str();
            members.push(member(
                joined(&[text, "-", field]),
                span,
                tag,
                OperationKind::Get(position),
            ));
            if changes {
                members.push(member(
                    joined(&["set-", text, "-", field, "!"]),
                    span,
                    tag,
                    OperationKind::Set(position),
                ));
            }
        }
        self.declaration(name, Type { tag, variants: Vec::new() }, members)
    }

    fn record(
        &self,
        named: &Datum,
        constructor: &Datum,
        test: &Datum,
        fields: &[Datum],
    ) -> Parsed<'d> {
        let form = self.form;
        let first_of = |datum: &Datum| form.name(datum.items().first().unwrap_or(datum));
        let mut structure = self.new_type(named, form.name(named)?, PrintStyle::Opaque)?;
        let name = structure.name;
        if let Some(bare) = name.as_str().strip_prefix('<').and_then(|it| it.strip_suffix('>')) {
            structure.name = Symbol::new(bare);
        }
        structure.fields = fields.iter().map(first_of).collect::<Result<_>>()?;
        let position = |field: &Datum| {
            let name = form.name(field)?;
            structure
                .fields
                .iter()
                .position(|&it| it == name)
                .ok_or_else(|| form.malformed(field.span))
        };
        let maker = match constructor.list() {
            Some([maker, given @ ..]) => {
                Some((maker, given.iter().map(position).collect::<Result<_>>()?))
            }
            _ if constructor.symbol().is_some() => Some((constructor, (0..fields.len()).collect())),
            _ => None,
        };
        if let Some((maker, _)) = maker {
            structure.constructor = form.name(maker)?;
        }
        let tag = Descriptor::Structure(structure).tag();
        let mut roles: Vec<(&Datum, OperationKind)> =
            Vec::from_iter(maker.map(|(it, given)| (it, OperationKind::Make(given))));
        roles.extend(test.symbol().map(|_| (test, OperationKind::Test)));
        for (position, field) in fields.iter().enumerate() {
            roles.extend(
                field
                    .items()
                    .iter()
                    .skip(1)
                    .zip([OperationKind::Get(position), OperationKind::Set(position)]),
            );
        }
        let named_member =
            |(it, role): (&Datum, OperationKind)| Ok(member(form.name(it)?, it.span, tag, role));
        let members = roles.into_iter().map(named_member).collect::<Result<_>>()?;
        self.declaration(name, Type { tag, variants: Vec::new() }, members)
    }

    fn datatype(&self, named: &Datum, test: &Datum, variants: &'d [Datum]) -> Parsed<'d> {
        let form = self.form;
        let look = if self.unit.has_chez_init { PrintStyle::List } else { PrintStyle::Transparent };
        let head_of =
            |datum: &'d Datum| form.list(datum)?.first().ok_or_else(|| form.malformed(datum.span));
        let name = form.name(named)?;
        let mut datatype = self.new_type(named, name, look)?;
        datatype.variants =
            variants.iter().map(|it| form.name(head_of(it)?)).collect::<Result<_>>()?;
        let parent = Descriptor::Structure(datatype).tag();
        let mut members = vec![member(form.name(test)?, test.span, parent, OperationKind::Test)];
        for variant in variants {
            let head = head_of(variant)?;
            let field = |field: &Datum| match field.list() {
                Some([name, _]) => form.name(name),
                _ => Err(form.malformed(field.span)),
            };
            let fields: Vec<Symbol> =
                variant.items()[1..].iter().map(field).collect::<Result<_>>()?;
            let (name, role) = (form.name(head)?, OperationKind::Make((0..fields.len()).collect()));
            let structure =
                Structure { fields, parent: Some(parent), ..self.new_type(head, name, look)? };
            let tag = Descriptor::Structure(structure).tag();
            members.push(Member { variant: Some(variant), ..member(name, head.span, tag, role) });
        }
        let variants = members[1..].iter().map(|member| member.structure).collect();
        self.declaration(name, Type { tag: parent, variants }, members)
    }
}

impl Expander<'_> {
    /// Reads a declaration, and brings its type into scope.
    pub fn declare<'d>(&mut self, form: KeywordUse<'d>, source: &'d Datum) -> Parsed<'d> {
        let types = &mut self.whole.types;
        let next = types.serials.len() + 1;
        types.serials.entry(source.span).or_insert(next);
        let parser = Parser { form, source, unit: self.unit, types: Some(types) };
        let parsed = parser.parse()?;
        match &parsed {
            Ok(Declaration { name, declared, .. }) => types.add(*name, declared.clone()),
            Err(_) => self.whole.may_have_unseen_names = true,
        }
        Ok(parsed)
    }

    /// A procedure may match on a type that is declared further down. Errors wait for their turn.
    pub fn foresee_types(&mut self, data: &[Datum]) {
        for &name in &self.survey.symbols {
            let mut originals = self.linker.renamed_from(self.number, name);
            if let Some(imported) = originals.find_map(|it| self.whole.types.named(it)) {
                self.whole.types.add(name, imported);
            }
        }
        for datum in spliced(data) {
            if let Some(form) = self.keyword_use(datum).filter(|form| form.keyword.declares()) {
                _ = self.declare(form, datum);
            }
        }
    }

    pub fn definitions_of(&mut self, declaration: &Declaration<'_>) -> Result<Vec<Form>> {
        let mut forms = Vec::new();
        for member in &declaration.members {
            let source = forms.is_empty().then(|| Quoted(outline(declaration.source, 5)));
            let definer =
                if source.is_some() { DefiningForm::First } else { DefiningForm::Implied };
            let mut init = match member.variant {
                Some(variant) => self.constructor(member, variant)?,
                None => operation(
                    member.name,
                    member,
                    member.role.clone(),
                    source,
                    declaration.source.span,
                ),
            };
            init.definer = definer;
            forms.push(Form::Define(Binding { name: member.name, span: member.span, init }));
        }
        Ok(forms)
    }

    /// A variant's constructor is a lambda, since the program's own predicates run at each call.
    fn constructor(&mut self, member: &Member<'_>, variant: &Datum) -> Result<Expr> {
        let fields = &variant.items()[1..];
        let tests =
            fields.iter().map(|field| self.expr(&field.items()[1])).collect::<Result<Vec<_>>>()?;
        let mut taken: Vec<Symbol> = tests.iter().flat_map(Expr::free_names).collect();
        let (mut params, mut vetted) = (Vec::new(), Vec::new());
        for (position, (field, test)) in fields.iter().zip(tests).enumerate() {
            let name = field.head().filter(|name| !taken.contains(name));
            let name = name.unwrap_or_else(|| Symbol::reserved(&format!("t{position}")));
            let read = || Expr::var(name).at(field.items()[0].span);
            let vet = operation(
                Symbol::new("check-field"),
                member,
                OperationKind::Vet(position),
                None,
                field.span,
            );
            let verdict = Expr::call(test, [read()]).at(field.items()[1].span);
            vetted.push(Expr::call(vet, [read(), verdict]).at(field.span));
            params.push(name);
            taken.push(name);
        }
        let maker = joined(&["make-", member.name.as_str()]);
        let make = operation(maker, member, member.role.clone(), None, member.span);
        let body = Expr::call(make, vetted).at(variant.span).into_body();
        Ok(Expr::lambda(params, body).at(variant.span).expanded_from(Keyword::Define))
    }
}

fn operation(
    name: Symbol,
    member: &Member<'_>,
    role: OperationKind,
    source: Option<Quoted>,
    span: Span,
) -> Expr {
    let operation = StructureOperation { name, structure: member.structure, role, source };
    Expr::tag(Descriptor::Operation(operation).tag(), span)
}
