//! Macros: defining them, and expanding their uses.
//!
//! `rules` reads a `syntax-rules`, `pattern` matches a use against it, and `template` builds the result. `prelude`
//! has the macros that come with evaldiff. What makes them hygienic is in `resolve`.

mod pattern;
mod prelude;
mod rules;
mod template;

use std::sync::Arc;

use evaldiff_prose::{Prose, prose};
pub(super) use prelude::prelude_macro;

use rustc_hash::FxHashMap;

use self::rules::SyntaxRules;
use self::template::{Instantiation, Misfit};
use super::census::{defined_macro, defined_syntax};
use super::resolve::{MacroScope, Resolution};
use super::scope::outline;
use super::{Expander, Keyword, KeywordUse, Local, NameCensus, check_binders, defined_name};
use crate::load::Linker;
use crate::naming::FreshNames;
use crate::{
    Datum, DatumKind, ExpansionStep, Expr, MAX_NESTING, Program, Result, Symbol, SyntaxError,
    descend, fail,
};

/// How many names, constants and lists a program's macros may look at and build, beyond some for each that it has itself.
const MAX_EXPANSION_WORK: usize = 2_000_000;
const WORK_PER_DATUM: usize = 20;

/// A trace shows no more expansions than this.
const MAX_RECORDED_STEPS: usize = 200;

#[derive(Clone)]
pub(super) enum Macro {
    Rules(Arc<SyntaxRules>, MacroScope),
    Prelude(&'static SyntaxRules),
    /// One that runs code to expand, as with `syntax-case` or `define-macro`.
    Foreign,
}

pub(super) fn foreign_macro(name: Symbol) -> Prose {
    prose!("`{name}` is a macro that runs code, and evaldiff has only those of `syntax-rules`")
}

/// What the expansion of a whole program has to remember about macros.
#[derive(Default)]
pub(super) struct Macros {
    /// By unit and name, the top-level macros that are defined by now.
    pub top_level: FxHashMap<(usize, Symbol), Macro>,
    /// The top-level names that macros wrote themselves, and that nothing else can mention.
    pub introduced: FxHashMap<Symbol, Local>,
    /// For each expansion, by its number, where its macro was defined.
    pub scope_of_expansion: Vec<MacroScope>,
    /// How many definitions of macros have been read.
    pub definitions: usize,
    /// The top-level names that each unit has once its macros are expanded.
    pub found_names: Vec<(usize, NameCensus)>,
    steps: Vec<ExpansionStep>,
    work_left: usize,
    made_nodes: u32,
}

impl Macros {
    pub fn new(linker: &Linker) -> Macros {
        let size = linker.units.iter().flat_map(|unit| &unit.data).flat_map(Datum::nodes).count();
        Macros { work_left: MAX_EXPANSION_WORK + WORK_PER_DATUM * size, ..Macros::default() }
    }

    /// Takes the marks of expansions out of the program, and gives the steps for a trace.
    pub fn finish(mut self, program: &mut Program, linker: &Linker) -> Vec<ExpansionStep> {
        if self.scope_of_expansion.is_empty() {
            return Vec::new();
        }
        let is_taken = |name: Symbol| linker.censuses.iter().any(|it| it.symbols.contains(&name));
        let new_names = program.resolve_marks(&mut FreshNames::new(&is_taken));
        let mut shown = |name: Symbol| new_names.get(&name).copied().unwrap_or(name.unmarked());
        for step in &mut self.steps {
            step.before.rename(&mut shown);
            step.after.rename(&mut shown);
        }
        self.steps
    }
}

impl<'a> Expander<'a> {
    /// What the form becomes in one step, if it is the use of a macro that can be expanded.
    pub fn expand_once(&mut self, datum: &Datum) -> Result<Option<&'a Datum>> {
        let is_a_form = matches!(datum.kind, DatumKind::List(_) | DatumKind::Dotted(_));
        let Some(name) = datum.first_or_self().symbol().filter(|_| is_a_form) else {
            return Ok(None);
        };
        let found = self.macro_named(name);
        let (rules, scope): (&SyntaxRules, MacroScope) = match &found {
            Some(Macro::Rules(rules, scope)) => (rules, *scope),
            Some(Macro::Prelude(rules)) if !self.is_lazy() => {
                (rules, MacroScope { depth: 0, ..self.here() })
            }
            _ => return Ok(None),
        };
        if let Some(&known) = self.expansions.get(&std::ptr::from_ref(datum)) {
            return Ok(Some(known));
        }
        let is_of_the_prelude = matches!(found, Some(Macro::Prelude(_)));
        let is_literal = |literal: Symbol, given: Symbol| {
            self.mean_the_same(self.resolve_in(scope, literal), self.resolve(given))
        };
        let macros = &self.program.macros;
        let mut instantiation = Instantiation::new(
            macros.scope_of_expansion.len(),
            datum.span,
            macros.work_left,
            macros.made_nodes,
        );
        let built = instantiation.of_first_fit(rules, datum, &is_literal);
        self.program.macros.work_left = instantiation.work_left;
        self.program.macros.made_nodes = instantiation.made;
        let expansion = match built {
            Ok(expansion) => &*self.arena.alloc(expansion),
            // The real form may well have more syntax than the prelude's.
            Err(Misfit::NoRule) if is_of_the_prelude => return Ok(None),
            Err(misfit) => return Err(misfit.as_error(name, rules, datum.span)),
        };
        if is_of_the_prelude {
            self.reject_if_unbound(name, datum.first_or_self().span);
        }
        self.program.has_larger_forms = true;
        self.program.macros.scope_of_expansion.push(scope);
        self.expansions.insert(datum, expansion);
        Ok(Some(expansion))
    }

    /// Goes on with what `usage` has expanded to. An error in that is put down to the outermost macro.
    pub fn inside_expansion<T>(
        &mut self,
        usage: &Datum,
        go_on: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let name = usage.first_or_self();
        if self.open_expansions >= MAX_NESTING {
            let message = prose!("macros expand to each other more than {MAX_NESTING} levels deep");
            return fail(usage.span, message, template::ENDLESS);
        }
        self.record_step(usage);
        self.open_expansions += 1;
        let result = descend(|| go_on(self));
        self.open_expansions -= 1;
        let is_written = name.symbol().is_some_and(|it| it.mark().is_none());
        result.map_err(|error| {
            match error.span.range() == usage.span.range()
                && is_written
                && error.hint != template::ENDLESS.into()
            {
                true => SyntaxError {
                    message: prose!("in what `{name}` expands to, ").then(error.message),
                    ..error
                },
                false => error,
            }
        })
    }

    fn record_step(&mut self, usage: &Datum) {
        let is_own = usage.first_or_self().symbol().is_some_and(|name| self.is_own_macro(name));
        let macros = &mut self.program.macros;
        if is_own
            && macros.steps.len() < MAX_RECORDED_STEPS
            && self.recorded_expansions.insert(usage)
        {
            let (before, after) =
                (outline(usage, 6), outline(self.expansions[&std::ptr::from_ref(usage)], 6));
            macros.steps.push(ExpansionStep {
                place: usage.span,
                before,
                after,
                form: self.program.forms.len(),
            });
        }
    }

    /// Obeys the form if it defines a macro, and says whether it does.
    pub fn define_syntax(&mut self, datum: &Datum) -> Result<bool> {
        let keyword = self
            .keyword_use(datum)
            .filter(|it| matches!(it.keyword, Keyword::DefineSyntax | Keyword::DefineSyntaxRule));
        let is_older_form = || {
            matches!(datum.split(), Some(("define-macro" | "defmacro", _)))
                && datum.head().is_some_and(|it| !self.is_bound(it) && !self.is_own_macro(it))
        };
        let Some(name) = defined_syntax(datum).filter(|_| keyword.is_some() || is_older_form())
        else {
            return keyword.map_or(Ok(false), |form| Err(form.malformed(form.span)));
        };
        self.program.has_larger_forms = true;
        self.program.macros.definitions += 1;
        keyword.into_iter().for_each(|form| self.check_keyword_use(form));
        if defined_macro(datum).is_none() {
            return Ok(true);
        }
        let scope = MacroScope {
            depth: if self.bodies == 0 { 0 } else { self.scopes.depth() },
            ..self.here()
        };
        let defined = match keyword.map(|form| (form, form.operands)) {
            Some((form, [pattern, template])) if form.keyword == Keyword::DefineSyntaxRule => {
                let rules = SyntaxRules::of_one_rule(pattern, template, &|it| !self.is_local(it))?;
                Macro::Rules(Arc::new(rules), scope)
            }
            Some((form, _)) if form.keyword == Keyword::DefineSyntaxRule => {
                return Err(form.malformed(form.span));
            }
            Some((_, [named, transformer])) if named.symbol().is_some() => {
                self.transformer(transformer, scope)?
            }
            _ => Macro::Foreign,
        };
        match self.bodies {
            0 => self.define_at_top_level(name, Local::Macro(defined)),
            _ => self.scopes.bind(name, Local::Macro(defined)),
        }
        Ok(true)
    }

    pub fn define_at_top_level(&mut self, name: Symbol, meaning: Local) {
        let macros = &mut self.program.macros;
        match meaning {
            _ if name.mark().is_some() => _ = macros.introduced.insert(name, meaning),
            Local::Macro(defined) => _ = macros.top_level.insert((self.unit_id, name), defined),
            _ => {
                macros.top_level.remove(&(self.unit_id, name));
                self.defined_so_far.insert(name);
            }
        }
    }

    fn transformer(&mut self, datum: &Datum, scope: MacroScope) -> Result<Macro> {
        if let Some(expansion) = self.expand_once(datum)? {
            return self.inside_expansion(datum, |this| this.transformer(expansion, scope));
        }
        let is_free = |name: Symbol| !matches!(self.resolve(name), Resolution::Local(..));
        Ok(match datum.split() {
            Some(("syntax-rules", _)) if datum.head().is_some_and(is_free) => {
                Macro::Rules(Arc::new(SyntaxRules::read(datum, &is_free)?), scope)
            }
            _ => Macro::Foreign,
        })
    }

    /// `let-syntax` and `letrec-syntax`. As in R7RS, the body is a scope of its own.
    pub fn let_syntax(
        &mut self,
        form: KeywordUse<'_>,
        bindings: &Datum,
        body: &[Datum],
    ) -> Result<Expr> {
        let (names, transformers) = form.binding_list(bindings)?;
        check_binders(&names)?;
        if body.last().is_some_and(|last| self.is_definition(last)) {
            let message = prose!(
                "evaldiff does not let the definitions inside `{}` out of it",
                form.keyword.name()
            );
            self.program.may_have_unseen_names = true;
            return Ok(self.unsupported(message, form.source));
        }
        let depth = self.scopes.depth() + usize::from(form.keyword == Keyword::LetrecSyntax);
        let scope = MacroScope { depth, ..self.here() };
        let macros = transformers
            .into_iter()
            .map(|it| self.transformer(it, scope))
            .collect::<Result<Vec<_>>>()?;
        self.scopes.enter();
        names
            .into_iter()
            .zip(macros)
            .for_each(|((name, _), it)| self.scopes.bind(name, Local::Macro(it)));
        let expr = self.sequence(form, body);
        self.scopes.leave();
        expr
    }

    /// The unit's top-level forms, with macros expanded until it shows what each defines. Errors wait for their turn.
    pub fn survey(&mut self) -> Vec<&'a Datum> {
        let (mut forms, mut pending) = (Vec::new(), Vec::from_iter(self.unit.data.iter().rev()));
        let before = self.expansions.len();
        while let Some(datum) = pending.pop() {
            if !matches!(self.define_syntax(datum), Ok(false)) {
                forms.push(datum);
            } else if let Ok(Some(expansion)) = self.expand_once(datum) {
                pending.push(expansion);
            } else if let Some(KeywordUse { keyword: Keyword::Begin, operands, .. }) =
                self.keyword_use(datum)
            {
                pending.extend(operands.iter().rev());
            } else {
                defined_name(datum)
                    .into_iter()
                    .for_each(|it| self.define_at_top_level(it, Local::Variable));
                forms.push(datum);
            }
        }
        if self.expansions.len() > before {
            let census = NameCensus::of_forms(self.unit, forms.clone());
            let introduced = census.top_level.iter().filter(|name| name.mark().is_some());
            self.program.macros.introduced.extend(introduced.map(|&name| (name, Local::Variable)));
            self.program.macros.found_names.push((self.unit_id, census));
        }
        self.defined_so_far.clear();
        // A module's macros are in scope in all of it. Elsewhere each form sees only those before it.
        if !self.unit.dialect.is_of_racket() {
            self.program.macros.top_level.retain(|&(unit, _), _| unit != self.unit_id);
        }
        forms
    }
}
