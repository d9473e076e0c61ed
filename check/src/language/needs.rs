//! Which parts a program's text uses. This reads the text as it is sent, derived forms and all.

use evaldiff_models::builtins::BuiltinScope;
use evaldiff_syntax::{Datum, DatumKind, Form, Keyword, Kind, Number, Program, Symbol};

use super::{Part, Parts};

/// `None` if the text uses something that no part stands for, so that an interpreter may fairly refuse
/// it. A shrinker makes such programs, as `(letrec () 0)` and `(lambda x x)` are.
pub fn static_needs(program: &Program) -> Option<Parts> {
    let [definitions @ .., Form::Expr(_)] = program.forms.as_slice() else { return None };
    let defined: Vec<Symbol> = program.definitions().map(|binding| binding.name).collect();
    if defined.len() < definitions.len() {
        return None;
    }
    let mut walk = Walk { needs: Parts::default(), bound: program.binders().collect() };
    for (position, (form, datum)) in program.forms.iter().zip(program.to_data()).enumerate() {
        walk.form(&datum)?;
        for name in form.expr().free_names() {
            let is_defined_later = defined[position..].contains(&name);
            match BuiltinScope::is_builtin(name) {
                // Interpreters differ in whether code that came before sees a built-in's new definition.
                true if is_defined_later => return None,
                true if !defined.contains(&name) => walk.needs.add(Part::of_word(name.as_str())?),
                false if !defined.contains(&name) => walk.needs.add(Part::DeadNames),
                _ => {}
            }
        }
    }
    walk.need_if(!defined.is_empty(), Part::Define);
    let is_repeat = |later: usize| defined[..later].contains(&defined[later]);
    walk.need_if((0..defined.len()).any(is_repeat), Part::Redefinition);
    walk.need_if(program.binders().any(BuiltinScope::is_builtin), Part::Rebinding);
    Some(walk.needs)
}

/// Whether it has a call that is wrong on its face, as `(1 2)` and `(car 1 2)` are. An interpreter may
/// refuse such a program without running it.
pub fn has_evident_error(program: &Program) -> bool {
    program.nodes().any(|node| match &node.kind {
        Kind::Call(parts) => match &parts[0].kind {
            Kind::Literal(_) => true,
            Kind::Lambda(lambda) => {
                parts.len() - 1 < lambda.required()
                    || (!lambda.variadic && parts.len() - 1 > lambda.required())
            }
            &Kind::Var(name) => {
                BuiltinScope::named(name).is_some_and(|builtin| !builtin.takes(parts.len() - 1))
                    && program.binders().all(|bound| bound != name)
            }
            _ => false,
        },
        _ => false,
    })
}

/// What a call of this built-in needs, with this many operands.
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
        ("map", 3..) => Part::LongMap,
        ("apply", 3..) => Part::LongApply,
        // Schemes differ on these: some take them, and some do not.
        ("<" | "=", 0 | 1) | ("apply", 1) | ("display", 2) => return None,
        _ => Part::of_word(name)?,
    };
    Some(Parts::of(&[Part::of_word(name)?, extension]))
}

struct Walk {
    needs: Parts,
    /// Every name that the program binds anywhere.
    bound: Vec<Symbol>,
}

impl Walk {
    fn need_if(&mut self, is_needed: bool, part: Part) {
        if is_needed {
            self.needs.add(part);
        }
    }

    fn builtin(&self, datum: &Datum) -> Option<&'static str> {
        let is_builtin =
            |name: &Symbol| BuiltinScope::is_builtin(*name) && !self.bound.contains(name);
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
            DatumKind::Symbol(name) if name.unreserved().is_none() => {
                self.need_if(self.builtin(datum).is_some(), Part::BuiltinValues);
            }
            DatumKind::List(parts) => {
                let (operator, operands) = parts.split_first()?;
                match self.builtin(operator) {
                    Some(name) => self.needs = self.needs | needs_of_call(name, operands.len())?,
                    None => self.call(operator, operands.len())?,
                }
                self.exprs(operands)?;
            }
            _ => return None,
        }
        Some(())
    }

    fn call(&mut self, operator: &Datum, operands: usize) -> Option<()> {
        self.need_if(operands == 0, Part::Thunks);
        self.need_if(operands > 1, Part::Parameters);
        self.expr(operator)
    }

    fn special(&mut self, keyword: Keyword, operands: &[Datum]) -> Option<()> {
        if keyword != Keyword::Lambda && !is_named_let(keyword, operands) {
            self.needs.add(Part::of_word(keyword.name())?);
        }
        match (keyword, operands) {
            (Keyword::Quote, [quoted]) => {
                self.need_if(quoted.to_string().contains(char::is_alphabetic), Part::Symbols);
                Some(())
            }
            (Keyword::Lambda, [header, body @ ..]) => {
                self.parameters(header, 0)?;
                self.body(body, Part::Sequence)
            }
            (Keyword::If | Keyword::When, _) => {
                self.need_if(keyword == Keyword::If && operands.len() < 3, Part::OneArmedIf);
                self.exprs(operands)
            }
            (Keyword::Set, [name, value]) if self.builtin(name).is_none() => self.expr(value),
            (Keyword::Rec, [_, init]) => self.expr(init),
            (Keyword::Begin, [_, _, more @ ..]) => {
                self.need_if(!more.is_empty(), Part::LongBegin);
                self.exprs(operands)
            }
            (Keyword::And | Keyword::Or, [_, more @ .., last]) => {
                let [long, any] = match keyword {
                    Keyword::And => [Part::LongAnd, Part::AndAny],
                    _ => [Part::LongOr, Part::OrAny],
                };
                self.need_if(!more.is_empty(), long);
                self.need_if(!is_boolean(last), any);
                self.exprs(operands)
            }
            (Keyword::Cond, [.., last]) => {
                self.need_if(!matches!(split(last), Some((Keyword::Else, _))), Part::OpenCond);
                for clause in operands {
                    self.need_if(clause.list()?.len() > 2, Part::LongClauses);
                    self.exprs(clause.list()?)?;
                }
                Some(())
            }
            (Keyword::Let, [bindings, body @ ..])
                if bindings.list().is_some_and(<[Datum]>::is_empty) =>
            {
                self.needs.add(Part::EmptyLet);
                self.body(body, Part::LetSequence)
            }
            (Keyword::Let, [_, rest @ ..]) if is_named_let(keyword, operands) => {
                self.needs.add(Part::NamedLet);
                self.block(rest, Part::Parameters, Part::LetSequence)
            }
            (Keyword::Let, _) => self.block(operands, Part::LetBindings, Part::LetSequence),
            (Keyword::Letrec, _) => {
                self.block(operands, Part::LetrecBindings, Part::LetrecSequence)
            }
            (Keyword::LetStar, _) => self.block(operands, Part::LetStar, Part::LetStarSequence),
            (Keyword::LetrecStar, _) => {
                self.block(operands, Part::LetrecStar, Part::LetrecSequence)
            }
            _ => None,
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
            _ => return None,
        }
        Some(())
    }

    /// Two expressions in a row need `sequence`.
    fn body(&mut self, forms: &[Datum], sequence: Part) -> Option<()> {
        let is_definition = |form: &Datum| matches!(split(form), Some((Keyword::Define, _)));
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
pub fn split(datum: &Datum) -> Option<(Keyword, &[Datum])> {
    let (head, operands) = datum.list()?.split_first()?;
    Some((Keyword::from_name(head.symbol()?.as_str())?, operands))
}

fn is_named_let(keyword: Keyword, operands: &[Datum]) -> bool {
    keyword == Keyword::Let && operands.first().is_some_and(|name| name.symbol().is_some())
}

/// Whether its text alone shows that its value, if it has one, is a boolean.
fn is_boolean(datum: &Datum) -> bool {
    let head = datum.list().and_then(<[Datum]>::first).and_then(Datum::symbol);
    matches!(datum.kind, DatumKind::Bool(_))
        || head.is_some_and(|name| {
            ["<", "=", "not", "eq?", "null?", "and", "or"].contains(&name.as_str())
        })
}
