//! Which parts a program's text uses. This reads the text as it is sent, derived forms and all.

use evaldiff_runtime::builtins::{builtin_named, is_builtin, is_builtin_in};
use evaldiff_syntax::{Datum, DatumKind, Form, Keyword, Kind, Number, Program, Symbol};
use itertools::Itertools;

use super::{Listing, Part, Parts};

/// `None` if the text uses something that no part stands for, so that an interpreter may fairly refuse
/// it. A shrinker makes such programs, as `(letrec () 0)` is.
pub fn static_needs(Listing { forms, tree: program }: &Listing) -> Option<Parts> {
    let [definitions @ .., Form::Expr(_)] = program.forms.as_slice() else { return None };
    let defined: Vec<Symbol> = program.definitions().map(|binding| binding.name).collect();
    if defined.len() < definitions.len() {
        return None;
    }
    let mut walk =
        NeedsCollector { needs: Parts::default(), program, bound: program.binders().collect() };
    forms.iter().try_for_each(|form| walk.form(form))?;
    for (position, form) in program.forms.iter().enumerate() {
        // A reserved name comes from a derived form, which the walk has seen.
        for name in form.expr().free_names().into_iter().filter(|it| it.unreserved().is_none()) {
            let is_defined_later = defined[position..].contains(&name);
            match is_builtin_in(program, name) {
                // Interpreters differ in whether code that came before sees a built-in's new definition.
                true if is_defined_later => return None,
                true if !defined.contains(&name) => walk.needs.add(Part::of_word(name.as_str())?),
                false if !defined.contains(&name) => walk.needs.add(Part::DeadNames),
                _ => {}
            }
        }
    }
    walk.need_if(!defined.is_empty(), Part::Define);
    walk.need_if(!defined.iter().all_unique(), Part::Redefinition);
    walk.need_if(program.binders().any(is_builtin), Part::Rebinding);
    Some(walk.needs)
}

/// Whether it has a call that is wrong on its face, as `(1 2)` and `(car 1 2)` are. An interpreter may
/// refuse such a program without running it.
pub fn has_evident_error(program: &Program) -> bool {
    program.nodes().any(|node| {
        let Kind::Call(parts) = &node.kind else { return false };
        let operands = parts.len() - 1;
        match &parts[0].kind {
            Kind::Literal(_) => true,
            Kind::Lambda(it) => {
                operands < it.required() || !it.variadic && operands > it.required()
            }
            &Kind::Var(name) => {
                builtin_named(name).is_some_and(|builtin| !builtin.takes(operands))
                    && program.binders().all(|bound| bound != name)
            }
            _ => false,
        }
    })
}

/// What a call of this built-in with this many operands needs, beyond its plain use.
pub fn needs_of_call(name: &str, operands: usize) -> Option<Parts> {
    let extension = match (name, operands) {
        ("+", 0 | 1) => Part::ShortSum,
        ("+", 3..) => Part::LongSum,
        ("*", 0 | 1) => Part::ShortProduct,
        ("*", 3..) => Part::LongProduct,
        ("-", 1) => Part::Negation,
        ("-", 3..) => Part::LongDifference,
        ("<", 3..) => Part::LongLess,
        ("=", 3..) => Part::LongEquals,
        (">" | "<=" | ">=", 3..) => Part::LongComparison,
        ("min" | "max", 3..) => Part::LongMinMax,
        ("append", 3..) => Part::LongAppend,
        ("string-append", 3..) => Part::LongStringAppend,
        ("map", 3..) => Part::LongMap,
        ("apply", 3..) => Part::LongApply,
        // Schemes differ on these: some take them, and some do not.
        ("<" | "=" | ">" | "<=" | ">=" | "min" | "max" | "append" | "string-append", 0 | 1)
        | ("/" | "gcd" | "string=?" | "string<?" | "char=?" | "make-vector", 0 | 1 | 3..)
        | ("for-each" | "member" | "assoc", 3..)
        | ("apply", 1)
        | ("display" | "substring" | "number->string", 2) => return None,
        _ => return Some(Parts::default()),
    };
    Some(extension.into())
}

struct NeedsCollector<'p> {
    needs: Parts,
    program: &'p Program,
    /// Every name that the program binds anywhere.
    bound: Vec<Symbol>,
}

impl NeedsCollector<'_> {
    fn need_if(&mut self, is_needed: bool, part: Part) {
        if is_needed {
            self.needs.add(part);
        }
    }

    fn builtin(&self, datum: &Datum) -> Option<&'static str> {
        let is_builtin = |name: &Symbol| {
            is_builtin_in(self.program, *name)
                && name.unreserved().is_none()
                && !self.bound.contains(name)
        };
        datum.symbol().filter(is_builtin).map(Symbol::as_str)
    }

    fn form(&mut self, datum: &Datum) -> Option<()> {
        match split(datum) {
            Some((Keyword::Define, [name, init])) if name.symbol().is_some() => self.expr(init),
            Some((Keyword::Define, [header, body @ ..])) => {
                self.needs.add(Part::Shorthand);
                self.parameters(header, 1)?;
                self.body(body, Part::Sequence)
            }
            _ => self.expr(datum),
        }
    }

    fn exprs(&mut self, data: &[Datum]) -> Option<()> {
        data.iter().try_for_each(|datum| self.expr(datum))
    }

    fn expr(&mut self, datum: &Datum) -> Option<()> {
        if let Some((keyword, operands)) = split(datum) {
            return self.special(keyword, operands);
        }
        match &datum.kind {
            DatumKind::Number(Number::Int(n)) => self.need_if(*n < 0, Part::Negatives),
            DatumKind::Bool(_) => self.needs.add(Part::Booleans),
            DatumKind::Char(_) => self.needs.add(Part::Characters),
            DatumKind::String(text) => {
                self.needs.add(Part::Strings);
                self.need_if(text.contains(['"', '\\']), Part::StringEscapes);
            }
            DatumKind::Symbol(name) if name.unreserved().is_none() => {
                self.need_if(self.builtin(datum).is_some(), Part::BuiltinValues);
            }
            DatumKind::List(parts) => {
                let (operator, operands) = parts.split_first()?;
                match self.builtin(operator) {
                    Some(name) => self.needs = self.needs | needs_of_call(name, operands.len())?,
                    None if operator.symbol() == Some(Symbol::new("if0")) => {
                        self.needs.add((operands.len() == 3).then_some(Part::IfZero)?);
                    }
                    None => self.call(operator, operands.len())?,
                }
                self.exprs(operands)?;
            }
            _ => return None,
        }
        Some(())
    }

    fn call(&mut self, operator: &Datum, operands: usize) -> Option<()> {
        self.needs.add(Part::Lambda);
        self.need_if(operands == 0, Part::Thunks);
        self.need_if(operands > 1, Part::Parameters);
        self.expr(operator)
    }

    fn special(&mut self, keyword: Keyword, operands: &[Datum]) -> Option<()> {
        use Keyword::{
            And, Begin, Case, Cond, ConsStream, Delay, Do, Else, If, Lambda, Let, LetStar, Letrec,
            LetrecStar, Or, Quasiquote, Quote, Rec, Set, Unless, When,
        };
        if !is_named_let(keyword, operands) {
            self.needs.add(Part::of_word(keyword.name())?);
        }
        match (keyword, operands) {
            (Quote, [quoted]) => {
                self.need_if(quoted.to_string().contains(char::is_alphabetic), Part::Symbols);
                Some(())
            }
            (Quasiquote, [template]) => self.template(template),
            (Lambda, [header, body @ ..]) => {
                self.parameters(header, 0)?;
                self.body(body, Part::Sequence)
            }
            (If | When | Unless | Delay | ConsStream, _) => {
                self.need_if(keyword == If && operands.len() < 3, Part::OneArmedIf);
                self.exprs(operands)
            }
            (Set, [name, value]) if self.builtin(name).is_none() => self.expr(value),
            (Rec, [_, init]) => self.expr(init),
            (Begin, [_, more @ ..]) => {
                self.need_if(more.is_empty(), Part::ShortBegin);
                self.need_if(more.len() > 1, Part::LongBegin);
                self.exprs(operands)
            }
            (And | Or, _) => {
                let [empty, single, long, any] = match keyword {
                    And => [Part::EmptyAnd, Part::SingleAnd, Part::LongAnd, Part::AndAny],
                    _ => [Part::EmptyOr, Part::SingleOr, Part::LongOr, Part::OrAny],
                };
                self.need_if(operands.is_empty(), empty);
                self.need_if(operands.len() == 1, single);
                self.need_if(operands.len() > 2, long);
                self.need_if(operands.last().is_some_and(|last| !is_boolean(last)), any);
                self.exprs(operands)
            }
            (Cond, [.., last]) => {
                self.need_if(!matches!(split(last), Some((Else, _))), Part::OpenCond);
                for clause in operands {
                    match clause.list()? {
                        [_] => self.needs.add(Part::BareClauses),
                        [_, arrow, _] if arrow.symbol() == Some(Symbol::new("=>")) => {
                            self.needs.add(Part::Arrow);
                        }
                        items => self.need_if(items.len() > 2, Part::LongClauses),
                    }
                    self.exprs(clause.list()?)?;
                }
                Some(())
            }
            (Case, [key, clauses @ ..]) if !clauses.is_empty() => {
                self.expr(key)?;
                clauses.iter().try_for_each(|clause| self.exprs(clause.list()?.get(1..)?))
            }
            (Do, [variables, exit, commands @ ..]) => {
                for variable in variables.list().filter(|all| !all.is_empty())? {
                    self.need_if(variable.list()?.len() < 3, Part::ShortDo);
                    self.exprs(variable.list()?.get(1..)?)?;
                }
                self.exprs(exit.list().filter(|items| items.len() > 1)?)?;
                self.exprs(commands)
            }
            (Let | LetStar, [bindings, body @ ..]) if let Some([]) = bindings.list() => {
                let [empty, sequence] = match keyword {
                    Let => [Part::EmptyLet, Part::LetSequence],
                    _ => [Part::EmptyLetStar, Part::LetStarSequence],
                };
                self.needs.add(empty);
                self.body(body, sequence)
            }
            (Let, [_, rest @ ..]) if is_named_let(keyword, operands) => {
                self.needs.add(Part::NamedLet);
                self.block(rest, Part::Parameters, Part::LetSequence)
            }
            (Let, _) => self.block(operands, Part::LetBindings, Part::LetSequence),
            (Letrec, _) => self.block(operands, Part::LetrecBindings, Part::LetrecSequence),
            (LetStar, _) => self.block(operands, Part::LetStar, Part::LetStarSequence),
            (LetrecStar, _) => self.block(operands, Part::LetrecStar, Part::LetrecSequence),
            _ => None,
        }
    }

    fn template(&mut self, datum: &Datum) -> Option<()> {
        match (split(datum), datum.list()) {
            (Some((keyword @ (Keyword::Unquote | Keyword::UnquoteSplicing), inside)), _) => {
                self.need_if(keyword == Keyword::UnquoteSplicing, Part::Splicing);
                self.exprs(inside)
            }
            (_, Some(items)) => items.iter().try_for_each(|item| self.template(item)),
            _ => Some(()),
        }
    }

    /// Bindings and a body. More than one binding needs `several`.
    fn block(&mut self, operands: &[Datum], several: Part, sequence: Part) -> Option<()> {
        let (bindings, body) = operands.split_first()?;
        let bindings = bindings.list().filter(|bindings| !bindings.is_empty())?;
        self.need_if(bindings.len() > 1, several);
        bindings.iter().try_for_each(|binding| self.exprs(binding.list()?.get(1..)?))?;
        self.body(body, sequence)
    }

    /// The first `skipped` names are no parameters.
    fn parameters(&mut self, header: &Datum, skipped: usize) -> Option<()> {
        match &header.kind {
            DatumKind::List(names) => {
                self.need_if(names.len() == skipped, Part::Thunks);
                self.need_if(names.len() > skipped + 1, Part::Parameters);
            }
            DatumKind::Dotted(names) if names.len() > skipped + 1 => self.needs.add(Part::Rest),
            DatumKind::Dotted(_) => self.needs.add(Part::OnlyRestShorthand),
            DatumKind::Symbol(_) => self.needs.add(Part::OnlyRest),
            _ => return None,
        }
        Some(())
    }

    /// Two expressions in a row need `sequence`.
    fn body(&mut self, forms: &[Datum], sequence: Part) -> Option<()> {
        let is_definition = |form: &Datum| matches!(split(form), Some((Keyword::Define, _)));
        if let [only] = forms
            && let Some((Keyword::Begin, inside @ [_, .., last])) = split(only)
            && inside[..inside.len() - 1].iter().all(is_definition)
            && !is_definition(last)
        {
            self.needs = self.needs | Part::Begin | Part::BeginDefine;
            self.need_if(inside.len() > 2, Part::LongBegin);
            return inside.iter().try_for_each(|form| self.form(form));
        }
        // An interpreter whose `let` has one form for a body has no room there for a definition either.
        self.need_if(forms.len() > 1 && sequence != Part::Sequence, sequence);
        for pair in forms.windows(2) {
            self.needs.add(match (is_definition(&pair[0]), is_definition(&pair[1])) {
                (true, _) => Part::InnerDefine,
                (false, true) => Part::LateDefine,
                (false, false) => sequence,
            });
        }
        forms.iter().try_for_each(|form| self.form(form))
    }
}

/// A special form's keyword and operands.
fn split(datum: &Datum) -> Option<(Keyword, &[Datum])> {
    let (head, operands) = super::split(datum)?;
    Some((Keyword::from_name(head)?, operands))
}

fn is_named_let(keyword: Keyword, operands: &[Datum]) -> bool {
    keyword == Keyword::Let && operands.first().is_some_and(|name| name.symbol().is_some())
}

/// Whether its text alone shows that its value, if it has one, is a boolean.
fn is_boolean(datum: &Datum) -> bool {
    let is_a_test = |name: &str| {
        name.ends_with('?') || ["<", "=", ">", "<=", ">=", "not", "and", "or"].contains(&name)
    };
    match super::split(datum) {
        Some(("begin", [.., last])) => is_boolean(last),
        Some((name, _)) => is_a_test(name),
        None => matches!(datum.kind, DatumKind::Bool(_)),
    }
}
