//! All of a program's units, as one sequence of top-level forms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declaration::Types;
use super::expand::Expander;
use crate::dialect::{Fit, Rules};
use crate::error::Result;
use crate::language::Findings;
use crate::load::Linker;
use crate::{Caveat, Datum, Dialect, Form, Objection, Program, Span, Symbol};

/// What the units' expansions add to.
pub(super) struct Whole {
    pub dialect: &'static Dialect,
    pub types: Types,
    pub built_ins: FxHashSet<Symbol>,
    pub lenders: FxHashMap<Symbol, &'static Dialect>,
    pub has_larger_forms: bool,
    /// The first reason for which Racket would refuse the program.
    pub refusal: Option<Caveat>,
    refused_check: Option<Caveat>,
    forms: Vec<Form>,
}

pub(crate) fn expand(linker: &Linker) -> Result<Program> {
    let dialect = linker.units[0].dialect;
    let (types, built_ins, lenders, has_larger_forms, refusal, refused_check, forms) =
        Default::default();
    let mut whole = Whole {
        dialect,
        types,
        built_ins,
        lenders,
        has_larger_forms,
        refusal,
        refused_check,
        forms,
    };
    expand_unit(linker, 0, &mut whole)?;
    let mut caveats: Vec<Caveat> =
        linker.units.iter().filter_map(|unit| unit.caveat(dialect)).collect();
    caveats.dedup_by(|later, earlier| {
        std::mem::discriminant(later) == std::mem::discriminant(earlier)
    });
    caveats.extend(whole.refusal.or(whole.refused_check));
    let built_ins = whole.built_ins.into_iter().collect();
    let has_larger_forms =
        whole.has_larger_forms || linker.units.len() > 1 || !whole.lenders.is_empty();
    let language =
        Findings { dialect, built_ins, lenders: whole.lenders, caveats, has_larger_forms }.into();
    Ok(Program { language, ..Program::new(whole.forms) })
}

fn expand_unit(linker: &Linker, number: usize, whole: &mut Whole) -> Result<()> {
    let unit = &linker.units[number];
    let mut modules = unit.runs_before.iter().peekable();
    let mut run_modules = |position: usize, whole: &mut Whole| {
        std::iter::from_fn(|| modules.next_if(|&&(before, _)| before <= position))
            .try_for_each(|&(_, module)| expand_unit(linker, module, whole))
    };
    run_modules(0, whole)?;
    let mut expander = Expander::new(linker, number, whole);
    expander.foresee_types(&unit.data);
    let mut checks: Vec<&Datum> = Vec::new();
    let mut definitions = FxHashSet::default();
    for (position, datum) in unit.data.iter().enumerate() {
        run_modules(position, expander.whole)?;
        if unit.runs_late(datum) {
            checks.push(datum);
        } else if unit.runs_checks(datum) {
            expander.add_checks(std::mem::take(&mut checks))?;
        } else {
            expander.add_top_level(datum, &mut definitions)?;
        }
    }
    run_modules(usize::MAX, expander.whole)?;
    expander.add_checks(checks)?;
    unit.runs_last.iter().try_for_each(|&submodule| expand_unit(linker, submodule, whole))
}

impl Expander<'_> {
    /// Racket fails a check that it cannot compile, and does not refuse the file for it.
    fn add_checks(&mut self, checks: Vec<&Datum>) -> Result<()> {
        let refusal = self.whole.refusal.clone();
        for check in checks {
            let forms = self.top_level(check)?;
            self.whole.forms.extend(forms);
        }
        if let (None, Some(Caveat::Refused { dialect, objection, place })) =
            (&refusal, self.whole.refusal.clone())
        {
            self.whole.refused_check.get_or_insert(Caveat::CheckRefused {
                dialect,
                objection,
                place,
            });
        }
        self.whole.refusal = refusal;
        Ok(())
    }

    /// In a dialect that evaldiff does not have in full, what it cannot read need not be wrong.
    fn top_level_or_refusal(&mut self, datum: &Datum) -> Result<Vec<Form>> {
        match self.top_level(datum) {
            Err(error) if self.unit.dialect.fit != Fit::Followed => {
                (self.bound, self.bodies) = Default::default();
                let (dialect, message) = (self.unit.dialect_name(), error.message);
                let message =
                    format!("this may be right in {dialect}, but as evaldiff reads it, {message}");
                Ok(self.refusal(message, datum).at(error.span).into_body())
            }
            forms => forms,
        }
    }

    /// `definitions` has each name that the unit has defined so far.
    fn add_top_level(&mut self, datum: &Datum, definitions: &mut FxHashSet<Symbol>) -> Result<()> {
        for mut form in self.top_level_or_refusal(datum)? {
            if let Form::Define(binding) = &mut form {
                let (name, span) = (binding.name, binding.span);
                if !definitions.insert(name) && name.unreserved().is_none() {
                    self.object(Rules::Module, Objection::DefinedTwice(name), span);
                } else if self.unit.dialect.exports(name.as_str()) {
                    self.object(Rules::Advanced, Objection::Redefined(name), span);
                }
                binding.name = self.linker.global(self.number, name);
            }
            self.whole.forms.push(form);
        }
        Ok(())
    }

    /// Notes what Racket refuses in a dialect that has these rules.
    pub fn object(&mut self, rules: Rules, objection: Objection, place: Span) {
        let dialect = self.unit.dialect;
        if dialect.rules >= rules {
            self.whole.refusal.get_or_insert(Caveat::Refused {
                dialect: dialect.name,
                objection,
                place,
            });
        }
    }
}
