//! `define-struct`, `struct`, `define-record-type` and `define-datatype`, each as the procedures that it defines.

use evaldiff_prose::{Prose, prose};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Expander, Keyword, KeywordUse, numbered_temporary, outline};
use crate::descriptor::OperationKind::{self, Get, Make, Set, Test, Vet};
use crate::descriptor::StructurePrintStyle::{self, Opaque, Transparent};
use crate::descriptor::{HashableDatum, Structure, StructureOperation};
use crate::dialect::StructureDefaults;
use crate::load::SourceUnit;
use crate::{
    Binding, Datum, DatumKind, DefiningForm, Descriptor, Expr, Form, Result, Scopes, Span, Symbol,
    Tag,
};

/// The types that are in scope, by name. Patterns need them, and so does a type with a parent.
#[derive(Default)]
pub(super) struct Types {
    pub scope: Scopes<Type>,
    /// By place and name, since a top-level declaration is read twice, and a macro may make several at one place.
    serials: FxHashMap<(Span, Option<Symbol>), usize>,
}

#[derive(Clone)]
pub(super) struct Type {
    pub tag: Tag,
    pub variants: Vec<Tag>,
}

impl Types {
    pub fn named(&self, name: Symbol) -> Option<Type> {
        let posn = || Type { tag: Tag::posn(), variants: Vec::new() };
        self.declared(name).cloned().or_else(|| (name.as_str() == "posn").then(posn))
    }

    /// Whether the program itself declares it, as it need not `posn`.
    pub fn is_declared(&self, name: Symbol) -> bool {
        self.declared(name).is_some()
    }

    fn declared(&self, name: Symbol) -> Option<&Type> {
        let mut less_marked = std::iter::successors(Some(name), |it| Some(it.mark()?.1));
        less_marked.find_map(|it| self.scope.get(it))
    }
}

pub(super) struct Declaration<'d> {
    pub name: Symbol,
    pub form: KeywordUse<'d>,
    declared: Type,
    members: Vec<Member<'d>>,
}

/// A procedure that a declaration defines.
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
    unit: &'a SourceUnit,
    /// Without these, a parent is taken to have no fields.
    types: Option<&'a Types>,
}

/// A name that is made from `name`, and is in scope wherever that is.
fn joined(name: Symbol, parts: &[&str]) -> Symbol {
    name.respelled(&parts.concat())
}

fn identity(form: KeywordUse<'_>) -> (Span, Option<Symbol>) {
    (form.span, form.operands.first().and_then(|named| named.first_or_self().symbol()))
}

fn member<'d>(name: Symbol, span: Span, structure: Tag, role: OperationKind) -> Member<'d> {
    Member { name, span, structure, role, variant: None }
}

impl<'d> Declaration<'d> {
    /// Enough of it to know its names.
    pub fn skim(keyword: Keyword, source: &'d Datum, unit: &SourceUnit) -> Option<Self> {
        let form =
            KeywordUse { keyword, source, operands: source.items().get(1..)?, span: source.span };
        keyword.declares().then(|| Parser { form, unit, types: None }.parse())?.ok()?.ok()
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
        use Keyword::{DefineDatatype, DefineRecordType, DefineStruct, Struct};
        match (self.form.keyword, self.form.operands) {
            (DefineDatatype, _) if self.unit.dialect.is_advanced() => {
                self.lacks("in the form of htdp/asl")
            }
            (DefineDatatype, [name, test, variants @ ..]) => {
                self.datatype(name, Some(test), variants)
            }
            (Keyword::DefineType, [name, variants @ ..]) => {
                self.datatype(name, None, variants).or_else(|_| self.lacks("in this form"))
            }
            (DefineRecordType, [name, constructor, test, fields @ ..])
                if test.items().is_empty()
                    && constructor.split().is_none_or(|(it, _)| it != "fields") =>
            {
                self.record(name, constructor, test, fields)
            }
            (DefineRecordType, [_, ..]) => self.lacks("in R6RS's form"),
            (Struct, [name, parent, rest @ ..])
                if parent.symbol().is_some() && !rest.is_empty() =>
            {
                self.structure(name, Some(parent), rest)
            }
            (DefineStruct, [names, rest @ ..]) if let Some([name, parent]) = names.list() => {
                self.structure(name, Some(parent), rest)
            }
            (Struct | DefineStruct, [name, rest @ ..]) => self.structure(name, None, rest),
            _ => Err(self.form.malformed(self.form.span)),
        }
    }

    fn lacks(&self, what: impl Into<Prose>) -> Parsed<'d> {
        Ok(Err(prose!("evaldiff does not have `{}` ", self.form.keyword.name()).then(what)))
    }

    fn new_type(&self, name: Symbol, constructor: Symbol, look: StructurePrintStyle) -> Structure {
        let serial = self.types.and_then(|types| types.serials.get(&identity(self.form)));
        Structure::new(
            name.unmarked(),
            constructor.unmarked(),
            look,
            serial.copied().unwrap_or_default(),
        )
    }

    fn declaration(&self, name: Symbol, declared: Type, members: Vec<Member<'d>>) -> Parsed<'d> {
        Ok(Ok(Declaration { name, form: self.form, declared, members }))
    }

    /// `rest` is the list of fields, and then the options.
    fn structure(&self, named: &Datum, parent: Option<&Datum>, rest: &[Datum]) -> Parsed<'d> {
        let (form, dialect) = (self.form, self.unit.dialect);
        let [fields, options @ ..] = rest else { return Err(form.malformed(form.span)) };
        let name = form.name(named)?;
        let is_new_style = form.keyword == Keyword::Struct;
        let usual = if is_new_style { StructureDefaults::Opaque } else { dialect.structures };
        let mut look = if usual == StructureDefaults::Opaque { Opaque } else { Transparent };
        let mut all_mutable = usual == StructureDefaults::TransparentAndMutable;
        let mut options = options.iter();
        let is_false = |datum: &Datum| datum.kind == DatumKind::Bool(false);
        while let Some(option) = options.next() {
            match option.option() {
                Some("transparent") => look = Transparent,
                Some("inspector") if options.next().is_some_and(is_false) => look = Transparent,
                Some("mutable") => all_mutable = true,
                Some(_) => return self.lacks(prose!("with `{option}`")),
                None => return Err(form.malformed(option.span)),
            }
        }
        let made_by = if is_new_style { name } else { joined(name, &["make-", name.as_str()]) };
        let mut structure = self.new_type(name, made_by, look);
        if let (Some(parent), Some(types)) = (parent, self.types) {
            let Some(Type { tag, .. }) = types.named(form.name(parent)?) else {
                let what =
                    prose!("with `{parent}` for a parent, which this program does not declare");
                return self.lacks(what);
            };
            structure.fields.extend(tag.structure().iter().flat_map(|parent| &parent.fields));
            structure.parent = Some(tag);
            if tag.structure().is_some_and(|parent| parent.look == Opaque) {
                structure.look = Opaque;
            }
        }
        let (text, mut accessors) = (name.as_str(), Vec::new());
        for field in form.list(fields)? {
            let (named, is_mutable) = match field.list() {
                Some([named, option]) if option.option() == Some("mutable") => (named, true),
                Some([_, option, ..]) => return self.lacks(prose!("with `{option}`")),
                Some([named]) => (named, all_mutable),
                _ => (field, all_mutable),
            };
            let (field, position) = (form.name(named)?, structure.fields.len());
            let getter = joined(name, &[text, "-", field.as_str()]);
            accessors.push((getter, named.span, Get(position)));
            if is_mutable {
                let setter = joined(name, &["set-", getter.as_str(), "!"]);
                accessors.push((setter, named.span, Set(position)));
            }
            structure.fields.push(field);
        }
        let make = Make((0..structure.fields.len()).collect());
        let tag = Descriptor::Structure(structure).tag();
        let mut members = vec![member(made_by, named.span, tag, make.clone())];
        // Racket's older form has the newer constructor too.
        if !is_new_style && dialect.structures == StructureDefaults::Opaque {
            members.push(member(name, named.span, tag, make));
        }
        members.push(member(joined(name, &[text, "?"]), named.span, tag, Test));
        members.extend(accessors.into_iter().map(|(name, at, role)| member(name, at, tag, role)));
        self.declaration(name, Type { tag, variants: Vec::new() }, members)
    }

    fn record(&self, named: &Datum, maker: &Datum, test: &Datum, fields: &[Datum]) -> Parsed<'d> {
        let form = self.form;
        let name = form.name(named)?;
        let bare = name.as_str().strip_prefix('<').and_then(|it| it.strip_suffix('>'));
        let mut structure = self.new_type(bare.map_or(name, Symbol::new), name, Opaque);
        structure.fields = fields.iter().map(|it| form.name(it.first_or_self())).try_collect()?;
        let position = |field: &Datum| {
            let name = form.name(field)?;
            let position = structure.fields.iter().position(|&it| it == name);
            position.ok_or_else(|| form.malformed(field.span))
        };
        let mut roles = match maker.list() {
            Some([maker, given @ ..]) => {
                vec![(maker, Make(given.iter().map(position).try_collect()?))]
            }
            _ if maker.symbol().is_some() => vec![(maker, Make((0..fields.len()).collect()))],
            _ => Vec::new(),
        };
        if let Some((maker, _)) = roles.first() {
            structure.constructor = form.name(maker)?;
        }
        roles.extend(test.symbol().map(|_| (test, Test)));
        for (position, field) in fields.iter().enumerate() {
            roles.extend(field.items().iter().skip(1).zip([Get(position), Set(position)]));
        }
        let tag = Descriptor::Structure(structure).tag();
        let named_member = |(it, role): (&Datum, _)| Ok(member(form.name(it)?, it.span, tag, role));
        let members = roles.into_iter().map(named_member).collect::<Result<_>>()?;
        self.declaration(name, Type { tag, variants: Vec::new() }, members)
    }

    /// Without the name of a `test`, it is PLAI's form, which makes up that name and gives each variant a structure's procedures.
    fn datatype(&self, named: &Datum, test: Option<&Datum>, variants: &'d [Datum]) -> Parsed<'d> {
        let form = self.form;
        let look = if self.unit.has_chez_init { StructurePrintStyle::List } else { Transparent };
        let name = form.name(named)?;
        let mut datatype = self.new_type(name, name, look);
        datatype.variants = variants.iter().map(|it| form.name(form.split(it)?.0)).try_collect()?;
        let parent = Descriptor::Structure(datatype).tag();
        let (test_name, span) = match test {
            Some(test) => form.binder(test)?,
            None => (joined(name, &[name.as_str(), "?"]), named.span),
        };
        let (mut members, mut tags) = (vec![member(test_name, span, parent, Test)], Vec::new());
        for variant in variants {
            let (head, fields) = form.split(variant)?;
            let field = |field: &Datum| match field.list() {
                Some([name, _]) => form.name(name),
                _ => Err(form.malformed(field.span)),
            };
            let fields: Vec<Symbol> = fields.iter().map(field).try_collect()?;
            let (name, role) = (form.name(head)?, Make((0..fields.len()).collect()));
            let mut others = vec![(joined(name, &[name.as_str(), "?"]), Test)];
            for (position, field) in fields.iter().enumerate() {
                let getter = joined(name, &[name.as_str(), "-", field.as_str()]);
                others.extend([
                    (getter, Get(position)),
                    (joined(name, &["set-", getter.as_str(), "!"]), Set(position)),
                ]);
            }
            let structure =
                Structure { fields, parent: Some(parent), ..self.new_type(name, name, look) };
            let tag = Descriptor::Structure(structure).tag();
            members.push(Member { variant: Some(variant), ..member(name, head.span, tag, role) });
            let others = others.into_iter().filter(|_| test.is_none());
            members.extend(others.map(|(name, role)| member(name, head.span, tag, role)));
            tags.push(tag);
        }
        self.declaration(name, Type { tag: parent, variants: tags }, members)
    }
}

impl Expander<'_> {
    /// Reads a declaration, and brings its type into scope.
    pub fn declare<'d>(&mut self, form: KeywordUse<'d>) -> Parsed<'d> {
        let types = &mut self.program.types;
        let next = types.serials.len() + 1;
        types.serials.entry(identity(form)).or_insert(next);
        let parsed = Parser { form, unit: self.unit, types: Some(types) }.parse()?;
        match &parsed {
            Ok(Declaration { name, declared, .. }) => types.scope.bind(*name, declared.clone()),
            Err(_) => self.program.may_have_unseen_names = true,
        }
        Ok(parsed)
    }

    /// A procedure may match on a type that is declared further down. Errors wait for their turn.
    pub fn foresee_types(&mut self, forms: &[&Datum]) {
        for &name in &self.census.symbols {
            let mut originals = self.linker.renamed_from(self.unit_id, name);
            if let Some(imported) = originals.find_map(|it| self.program.types.named(it)) {
                self.program.types.scope.bind(name, imported);
            }
        }
        for datum in forms {
            if let Some(form) = self.keyword_use(datum).filter(|form| form.keyword.declares()) {
                _ = self.declare(form);
            }
        }
    }

    pub fn definitions_of(&mut self, declaration: &Declaration<'_>) -> Result<Vec<Form>> {
        let (whole, mut forms) = (declaration.form.source, Vec::new());
        for member in &declaration.members {
            let is_first = forms.is_empty();
            let source = is_first.then(|| HashableDatum(outline(whole, 5)));
            let mut init = match member.variant {
                Some(variant) => self.constructor(member, variant)?,
                None => member.operation(member.name, member.role.clone(), source).at(whole.span),
            };
            init.defining_form = if is_first { DefiningForm::First } else { DefiningForm::Implied };
            forms.push(Form::Define(Binding { name: member.name, span: member.span, init }));
        }
        Ok(forms)
    }

    /// A variant's constructor is a lambda, since the program's own predicates run at each call.
    fn constructor(&mut self, member: &Member<'_>, variant: &Datum) -> Result<Expr> {
        let fields = &variant.items()[1..];
        let tests: Vec<Expr> = fields.iter().map(|it| self.expr(&it.items()[1])).try_collect()?;
        let mut taken: Vec<Symbol> = tests.iter().flat_map(Expr::free_names).collect();
        let (mut params, mut vetted) = (Vec::new(), Vec::new());
        for (position, (field, test)) in fields.iter().zip(tests).enumerate() {
            let name = field.head().filter(|name| !taken.contains(name));
            let name = name.unwrap_or_else(|| numbered_temporary(position));
            let read = || Expr::var(name).at(field.items()[0].span);
            let vet =
                member.operation(Symbol::new("check-field"), Vet(position), None).at(field.span);
            let verdict = Expr::call(test, [read()]).at(field.items()[1].span);
            vetted.push(Expr::call(vet, [read(), verdict]).at(field.span));
            params.push(name);
            taken.push(name);
        }
        let maker = joined(member.name.unmarked(), &["make-", member.name.as_str()]);
        let make = member.operation(maker, member.role.clone(), None).at(member.span);
        let body = Expr::call(make, vetted).at(variant.span).into_body();
        Ok(Expr::lambda(params, body).at(variant.span).expanded_from(Keyword::Define))
    }
}

impl Member<'_> {
    /// A literal that evaluates to a procedure on this member's structure.
    fn operation(&self, name: Symbol, role: OperationKind, source: Option<HashableDatum>) -> Expr {
        let operation =
            StructureOperation { name: name.unmarked(), structure: self.structure, role, source };
        Expr::literal(DatumKind::Tag(Descriptor::Operation(operation).tag()))
    }
}
