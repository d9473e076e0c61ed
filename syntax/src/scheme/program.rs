//! All of a program's units, as one sequence of top-level forms.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::declaration::Types;
use super::macros::Macros;
use super::{Expander, built_in_call, lazy, single_value};
use crate::dialect::{CompileRules, FormSet, Library, SupportLevel};
use crate::language::ReaderFindings;
use crate::load::{Linker, SourceUnit, TopLevelMeaning};
use crate::{
    BuiltinImport, CompileError, CompileErrorKind, Datum, DatumKind, Dialect, Expr, Form, Program,
    Result, Span, Symbol,
};

/// What the units' expansions add to.
#[derive(Default)]
pub(super) struct ExpandedProgram {
    pub dialect: &'static Dialect,
    pub types: Types,
    pub built_ins: FxHashSet<BuiltinImport>,
    pub has_larger_forms: bool,
    /// Whether a form that evaldiff lacks may have defined names.
    pub may_have_unseen_names: bool,
    pub makes_several_values: bool,
    /// The first reason for which Racket would refuse the program.
    compile_error: Option<CompileError>,
    pub macros: Macros,
    pub forms: Vec<Form>,
}

pub(crate) fn expand(mut linker: Linker) -> Result<Program> {
    // Linking needs every top-level name, and some show only once macros have been expanded.
    loop {
        let mut program = ExpandedProgram::new(&linker);
        let expanded = expand_unit(&linker, 0, &mut program);
        if !linker.learn(std::mem::take(&mut program.macros.found_names)) {
            return expanded.map(|()| program.finish(&linker));
        }
    }
}

impl ExpandedProgram {
    fn new(linker: &Linker) -> ExpandedProgram {
        let dialect = linker.units[0].dialect;
        let is_partly_known =
            |it: &SourceUnit| it.has_chez_init || it.dialect.support != SupportLevel::Followed;
        ExpandedProgram {
            macros: Macros::new(linker),
            dialect,
            has_larger_forms: linker.units.len() > 1,
            may_have_unseen_names: linker.censuses.iter().any(|it| it.has_foreign_macros)
                || linker.units.iter().any(is_partly_known),
            ..ExpandedProgram::default()
        }
    }

    fn finish(mut self, linker: &Linker) -> Program {
        let dialect = self.dialect;
        if let Some((message, place)) = unsupported_program(linker, &self) {
            let source = DatumKind::Void.at(place);
            let unsupported =
                Expander::new(linker, 0, &mut self, &Arena::new()).unsupported(message, &source);
            self.forms.insert(0, Form::Expr(unsupported));
        }
        if self.makes_several_values && dialect.is_of_racket() {
            single_value::demand_in_forms(&mut self.forms, false);
        }
        let mut program = Program::new(self.forms);
        let top_level_macros =
            self.macros.top_level.keys().filter(|(unit, _)| *unit == 0).map(|it| it.1).collect();
        let expansions = self.macros.finish(&mut program, linker);
        let caveats = linker.units.iter().filter_map(SourceUnit::caveat);
        let findings = ReaderFindings {
            dialect,
            built_ins: self.built_ins.into_iter().collect(),
            caveats: caveats.take(1).collect(),
            compile_error: self.compile_error,
            may_have_unseen_names: self.may_have_unseen_names,
            has_larger_forms: self.has_larger_forms,
            expansions,
            top_level_macros,
        };
        Program { language: findings.into(), ..program }
    }
}

/// Why no model can give the real system's result for the program, and where.
fn unsupported_program(linker: &Linker, program: &ExpandedProgram) -> Option<(Prose, Span)> {
    let dialect = program.dialect;
    let has_other_rules = |unit: &&SourceUnit| {
        dialect.is_of_racket() && !unit.is_prelude && unit.dialect.native != dialect.native
    };
    if let Some(unit) = linker.units.iter().find(has_other_rules) {
        let (own, other) = (linker.units[0].dialect_name(), unit.dialect_name());
        let message = prose!(
            "evaldiff runs a program by one language's rules, and this one has modules in {own} and {other}"
        );
        return Some((message, unit.data.first()?.span));
    } else if !dialect.is_lazy() {
        return None;
    } else if let Some(CompileError { objection, place }) = program.compile_error {
        let why = "Racket refuses this module, and the model `lazy` makes no such check";
        return Some((prose!("{why}: {}", objection.message()), place));
    }
    let why =
        "Racket reads a right-hand side that is only a name at once, and the model `lazy` does not";
    lazy::early_alias(&program.forms).map(|place| (why.into(), place))
}

fn expand_unit(linker: &Linker, unit_id: usize, program: &mut ExpandedProgram) -> Result<()> {
    let unit = &linker.units[unit_id];
    let mut modules = unit.runs_before.iter().peekable();
    let mut run_modules = |position: usize, program: &mut ExpandedProgram| {
        std::iter::from_fn(|| modules.next_if(|&&(before, _)| before <= position))
            .try_for_each(|&(_, module)| expand_unit(linker, module, program))
    };
    run_modules(0, program)?;
    let arena = Arena::new();
    let mut expander = Expander::new(linker, unit_id, program, &arena);
    if let Some(bracket) = unit.other_bracket {
        expander.reject_form(CompileRules::Module, "all brackets are round", bracket);
    }
    let forms = expander.survey();
    expander.foresee_types(&forms);
    let mut checks: Vec<&Datum> = Vec::new();
    let mut signature = None;
    for (position, datum) in unit.data.iter().enumerate() {
        run_modules(position, expander.program)?;
        if unit.dialect.forms == FormSet::Student && matches!(datum.split(), Some((":", _))) {
            signature.get_or_insert(datum);
        } else if unit.runs_late(datum) {
            checks.push(datum);
        } else if unit.runs_checks(datum) {
            expander.add_checks(std::mem::take(&mut checks))?;
        } else {
            expander.add_top_level(datum)?;
        }
    }
    run_modules(usize::MAX, expander.program)?;
    let before_the_checks = expander.program.forms.len();
    expander.add_checks(checks)?;
    // Outside the student languages only a `(test)` runs them, though another module's will do.
    let runs_them = |other: &SourceUnit| {
        !std::ptr::eq(other, unit) && other.data.iter().any(|datum| other.runs_checks(datum))
    };
    if expander.program.forms.len() > before_the_checks
        && unit.dialect.is_of_racket()
        && unit.dialect.forms != FormSet::Student
        && !linker.units.iter().any(runs_them)
    {
        expander.program.forms.truncate(before_the_checks);
    }
    expander.check_links();
    // Racket reports a broken signature only at the end, as it does a failed check.
    if let Some(signature) = signature {
        let unsupported =
            expander.unsupported("evaldiff does not check signatures".into(), signature);
        expander.program.forms.push(Form::Expr(unsupported));
    }
    unit.runs_last.iter().try_for_each(|&submodule| expand_unit(linker, submodule, program))
}

/// The top-level check that is being expanded.
pub(super) struct RunningCheck {
    pub place: Span,
    /// The place of its first operand.
    tested: Option<Span>,
    /// Racket fails the check for an error in that operand, and does not refuse the file.
    compile_error: Option<CompileError>,
}

impl Expander<'_> {
    fn add_checks(&mut self, checks: Vec<&Datum>) -> Result<()> {
        for check in checks {
            self.check_operands_of_check(check);
            let tested = check.split().and_then(|(_, operands)| Some(operands.first()?.span));
            self.running_check =
                Some(RunningCheck { place: check.span, tested, compile_error: None });
            let mut forms = self.top_level(check)?;
            if let Some(error) = self.running_check.take().and_then(|it| it.compile_error) {
                forms = match check.split() {
                    // That is an error, which is all that this check asks for.
                    Some(("check-error", [_])) => Vec::new(),
                    Some(("check-error", _)) => {
                        let message = "evaldiff does not know Racket's message here";
                        self.unsupported(message.into(), check).into_body()
                    }
                    _ => {
                        let text = DatumKind::String(error.objection.message().verbatim().into());
                        let message = Expr::literal(text).at(error.place);
                        built_in_call("refused-check", [message], error.place).into_body()
                    }
                };
            }
            self.program.forms.extend(forms);
        }
        Ok(())
    }

    /// What Racket refuses among a module's `require`s and `provide`s.
    fn check_links(&mut self) {
        if let Some((place, name)) = self.linker.clash(self.unit_id) {
            self.reject(CompileRules::Module, CompileErrorKind::ImportedTwice(name), place);
        }
        for &(name, place) in &self.unit.directives {
            self.reject_if_unbound(name, place);
        }
        let is_plain = |spec: &&Datum| matches!(spec.split(), None | Some(("lib" | "planet", _)));
        if self.is_student_keyword("require")
            && let Some(spec) = self.unit.requires.iter().find(|it| !is_plain(it))
        {
            self.reject_form(CompileRules::Advanced, "`require` takes all of a module", spec.span);
        }
        if let Some((place, name)) = self.linker.missing_import(self.unit_id)
            && !self.program.may_have_unseen_names
            && self.program.types.named(name).is_none()
        {
            self.reject(CompileRules::Module, CompileErrorKind::NotProvided(name), place);
        }
        for provided in &self.unit.provides {
            if let Some(name) = provided.symbol()
                && self.meaning(name) == TopLevelMeaning::Nothing
                && self.program.types.named(name).is_none()
            {
                self.reject_if_unbound(name, provided.span);
            }
        }
    }

    /// In a dialect that evaldiff does not have in full, what it cannot read need not be wrong.
    fn top_level_or_unsupported(&mut self, datum: &Datum) -> Result<Vec<Form>> {
        match self.top_level(datum) {
            Err(error) if self.unit.dialect.support != SupportLevel::Followed => {
                (self.scopes, self.bodies, self.open_expansions) = Default::default();
                let (dialect, message) = (self.unit.dialect_name(), error.message);
                let message =
                    prose!("this may be right in {dialect}, but as evaldiff reads it, {message}");
                Ok(self.unsupported(message, datum).at(error.span).into_body())
            }
            forms => forms,
        }
    }

    fn add_top_level(&mut self, datum: &Datum) -> Result<()> {
        for mut form in self.top_level_or_unsupported(datum)? {
            if let Form::Define(binding) = &mut form {
                if self.is_student_keyword("define") && self.is_given(binding.name) {
                    let error = CompileErrorKind::Redefined(binding.name);
                    self.reject(CompileRules::Advanced, error, binding.span);
                }
                binding.name = self.linker.global(self.unit_id, binding.name);
            }
            self.show_only_if_forced(&mut form, datum);
            self.program.forms.push(form);
        }
        Ok(())
    }

    /// Whether the language, or something that the unit requires, surely has the name.
    fn is_given(&self, name: Symbol) -> bool {
        match self.linker.imported(self.unit_id, name) {
            TopLevelMeaning::Defined(..) | TopLevelMeaning::Macro(..) => self.unit.parent.is_none(),
            TopLevelMeaning::FromLibrary(library, _) if Library::has_a_list(&library) => true,
            _ => self.unit.dialect.exports(name.as_str()),
        }
    }

    pub fn reject_form(&mut self, rules: CompileRules, rule: &'static str, place: Span) {
        self.reject(rules, CompileErrorKind::Form(rule), place);
    }

    /// Records a compile error, if the dialect has at least these rules and it is the first.
    pub fn reject(&mut self, rules: CompileRules, objection: CompileErrorKind, place: Span) {
        if self.unit.dialect.rules >= rules {
            let first_error = match &mut self.running_check {
                Some(check) if check.tested.is_some_and(|it| it.contains(place)) => {
                    &mut check.compile_error
                }
                _ => &mut self.program.compile_error,
            };
            first_error.get_or_insert(CompileError { objection, place });
        }
    }
}
