//! All of a program's units, as one sequence of top-level forms.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashSet;

use super::declaration::Types;
use super::derived::built_in_call;
use super::expand::Expander;
use super::{lazy, single};
use crate::dialect::{CompileRules, FormSet, Library, SupportLevel};
use crate::error::Result;
use crate::language::ReaderFindings;
use crate::load::{Linker, SourceUnit, TopLevelMeaning};
use crate::{
    BuiltinImport, CompileError, CompileErrorKind, Datum, DatumKind, Dialect, Expr, Form, Program,
    Span, Symbol,
};

/// What the units' expansions add to.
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
    pub forms: Vec<Form>,
}

pub(crate) fn expand(linker: &Linker) -> Result<Program> {
    let dialect = linker.units[0].dialect;
    let mut whole = ExpandedProgram {
        dialect,
        types: Types::default(),
        built_ins: FxHashSet::default(),
        has_larger_forms: linker.units.len() > 1,
        may_have_unseen_names: linker.surveys.iter().any(|it| it.has_macros)
            || linker
                .units
                .iter()
                .any(|it| it.has_chez_init || it.dialect.fit != SupportLevel::Followed),
        makes_several_values: false,
        compile_error: None,
        forms: Vec::new(),
    };
    expand_unit(linker, 0, &mut whole)?;
    if let Some((message, place)) = beyond_the_models(linker, &whole) {
        let source = Datum { kind: DatumKind::Void, span: place };
        let refusal = Expander::new(linker, 0, &mut whole).refusal(message, &source);
        whole.forms.insert(0, Form::Expr(refusal));
    }
    if whole.makes_several_values && dialect.is_of_racket() {
        single::demand_in_forms(&mut whole.forms, false);
    }
    let mut caveats: Vec<_> = linker.units.iter().filter_map(|unit| unit.caveat()).collect();
    caveats.dedup_by(|later, earlier| later.lacks == earlier.lacks);
    let ExpandedProgram {
        built_ins,
        has_larger_forms,
        may_have_unseen_names,
        compile_error,
        forms,
        ..
    } = whole;
    let built_ins = built_ins.into_iter().collect();
    let findings = ReaderFindings {
        dialect,
        built_ins,
        caveats,
        compile_error,
        may_have_unseen_names,
        has_larger_forms,
    };
    Ok(Program { language: findings.into(), ..Program::new(forms) })
}

/// Why no model can give the real system's result for the program, and where.
fn beyond_the_models(linker: &Linker, whole: &ExpandedProgram) -> Option<(Prose, Span)> {
    let dialect = whole.dialect;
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
    } else if let Some(CompileError { objection, place }) = whole.compile_error {
        let why = "Racket refuses this module, and the model `lazy` makes no such check";
        return Some((prose!("{why}: {}", objection.message()), place));
    }
    let why =
        "Racket reads a right side that is only a name at once, and the model `lazy` does not";
    lazy::early_alias(&whole.forms).map(|place| (why.into(), place))
}

fn expand_unit(linker: &Linker, number: usize, whole: &mut ExpandedProgram) -> Result<()> {
    let unit = &linker.units[number];
    let mut modules = unit.runs_before.iter().peekable();
    let mut run_modules = |position: usize, whole: &mut ExpandedProgram| {
        std::iter::from_fn(|| modules.next_if(|&&(before, _)| before <= position))
            .try_for_each(|&(_, module)| expand_unit(linker, module, whole))
    };
    run_modules(0, whole)?;
    let mut expander = Expander::new(linker, number, whole);
    if let Some(bracket) = unit.other_bracket {
        expander.object(
            CompileRules::Module,
            CompileErrorKind::Form("all brackets are round"),
            bracket,
        );
    }
    expander.foresee_types(&unit.data);
    let mut checks: Vec<&Datum> = Vec::new();
    let mut signature = None;
    for (position, datum) in unit.data.iter().enumerate() {
        run_modules(position, expander.whole)?;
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
    run_modules(usize::MAX, expander.whole)?;
    let before_the_checks = expander.whole.forms.len();
    expander.add_checks(checks)?;
    // Outside the student languages only a `(test)` runs them, though another module's will do.
    let runs_them = |other: &SourceUnit| {
        !std::ptr::eq(other, unit) && other.data.iter().any(|datum| other.runs_checks(datum))
    };
    if expander.whole.forms.len() > before_the_checks
        && unit.dialect.is_of_racket()
        && unit.dialect.forms != FormSet::Student
        && !linker.units.iter().any(runs_them)
    {
        expander.whole.forms.truncate(before_the_checks);
    }
    expander.check_links();
    // Racket reports a broken signature only at the end, as it does a failed check.
    if let Some(signature) = signature {
        let refusal = expander.refusal("evaldiff does not check signatures".into(), signature);
        expander.whole.forms.push(Form::Expr(refusal));
    }
    unit.runs_last.iter().try_for_each(|&submodule| expand_unit(linker, submodule, whole))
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
            if let Some(CompileError { objection, place }) =
                self.running_check.take().and_then(|it| it.compile_error)
            {
                let message =
                    Expr::literal(DatumKind::String(objection.message().verbatim().into()))
                        .at(place);
                let refused = built_in_call("refused-check", vec![message], place);
                forms = match check.split() {
                    // That is an error, which is all that this check asks for.
                    Some(("check-error", [_])) => Vec::new(),
                    Some(("check-error", _)) => self
                        .refusal("evaldiff does not know Racket's message here".into(), check)
                        .into_body(),
                    _ => refused.into_body(),
                };
            }
            self.whole.forms.extend(forms);
        }
        Ok(())
    }

    /// What Racket refuses among a module's `require`s and `provide`s.
    fn check_links(&mut self) {
        if let Some((place, name)) = self.linker.clash(self.number) {
            self.object(CompileRules::Module, CompileErrorKind::ImportedTwice(name), place);
        }
        for &(name, place) in &self.unit.directives {
            self.object_if_foreign(name, place);
        }
        let is_plain = |spec: &&Datum| matches!(spec.split(), None | Some(("lib" | "planet", _)));
        if self.has_the_students("require")
            && let Some(spec) = self.unit.requires.iter().find(|it| !is_plain(it))
        {
            self.object(
                CompileRules::Advanced,
                CompileErrorKind::Form("`require` takes all of a module"),
                spec.span,
            );
        }
        if let Some((place, name)) = self.linker.missing_import(self.number)
            && !self.whole.may_have_unseen_names
            && self.whole.types.named(name).is_none()
        {
            self.object(CompileRules::Module, CompileErrorKind::NotProvided(name), place);
        }
        for provided in &self.unit.provides {
            if let Some(name) = provided.symbol()
                && self.linker.meaning(self.number, name) == TopLevelMeaning::Nothing
                && self.whole.types.named(name).is_none()
            {
                self.object_if_foreign(name, provided.span);
            }
        }
    }

    /// In a dialect that evaldiff does not have in full, what it cannot read need not be wrong.
    fn top_level_or_refusal(&mut self, datum: &Datum) -> Result<Vec<Form>> {
        match self.top_level(datum) {
            Err(error) if self.unit.dialect.fit != SupportLevel::Followed => {
                (self.scopes, self.bodies) = Default::default();
                let (dialect, message) = (self.unit.dialect_name(), error.message);
                let message =
                    prose!("this may be right in {dialect}, but as evaldiff reads it, {message}");
                Ok(self.refusal(message, datum).at(error.span).into_body())
            }
            forms => forms,
        }
    }

    fn add_top_level(&mut self, datum: &Datum) -> Result<()> {
        for mut form in self.top_level_or_refusal(datum)? {
            if let Form::Define(binding) = &mut form {
                if self.has_the_students("define") && self.is_given(binding.name) {
                    self.object(
                        CompileRules::Advanced,
                        CompileErrorKind::Redefined(binding.name),
                        binding.span,
                    );
                }
                binding.name = self.linker.global(self.number, binding.name);
            }
            self.show_only_if_forced(&mut form, datum);
            self.whole.forms.push(form);
        }
        Ok(())
    }

    /// Whether the language, or something that the unit requires, surely has the name.
    fn is_given(&self, name: Symbol) -> bool {
        match self.linker.imported(self.number, name) {
            TopLevelMeaning::Defined(..) | TopLevelMeaning::Macro => self.unit.parent.is_none(),
            TopLevelMeaning::FromLibrary(library, _) if Library::has_a_list(&library) => true,
            _ => self.unit.dialect.exports(name.as_str()),
        }
    }

    /// Notes what Racket refuses in a dialect that has these rules.
    pub fn object(&mut self, rules: CompileRules, objection: CompileErrorKind, place: Span) {
        if self.unit.dialect.rules >= rules {
            let first_error = match &mut self.running_check {
                Some(check) if check.tested.is_some_and(|it| it.contains(place)) => {
                    &mut check.compile_error
                }
                _ => &mut self.whole.compile_error,
            };
            first_error.get_or_insert(CompileError { objection, place });
        }
    }
}
