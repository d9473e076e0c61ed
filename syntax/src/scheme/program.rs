//! All of a program's units, as one sequence of top-level forms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declaration::Types;
use super::expand::Expander;
use crate::dialect::Rules;
use crate::error::Result;
use crate::language::Findings;
use crate::load::Linker;
use crate::{Caveat, Datum, Dialect, Form, Objection, Program, Span, Symbol};

/// What the units' expansions add to.
pub(super) struct Whole {
    pub dialect: &'static Dialect,
    pub types: Types,
    pub built_ins: FxHashSet<Symbol>,
    pub has_larger_forms: bool,
    /// The first reason for which Racket would refuse the program.
    pub refusal: Option<Caveat>,
    forms: Vec<Form>,
}

pub(crate) fn expand(linker: &Linker) -> Result<Program> {
    let dialect = linker.units[0].dialect;
    let (types, built_ins, has_larger_forms, refusal, forms) = Default::default();
    let mut whole = Whole { dialect, types, built_ins, has_larger_forms, refusal, forms };
    expand_unit(linker, 0, &mut whole)?;
    let mut caveats: Vec<Caveat> = linker.units.iter().filter_map(|unit| unit.caveat(dialect)).collect();
    caveats.dedup_by(|later, earlier| std::mem::discriminant(later) == std::mem::discriminant(earlier));
    caveats.extend(whole.refusal);
    let built_ins = whole.built_ins.into_iter().collect();
    let has_larger_forms = whole.has_larger_forms || linker.units.len() > 1;
    let language = Findings { dialect, built_ins, caveats, has_larger_forms }.into();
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
    let mut definitions = FxHashMap::default();
    for (position, datum) in unit.data.iter().enumerate() {
        run_modules(position, expander.whole)?;
        if unit.runs_late(datum) {
            checks.push(datum);
        } else {
            expander.add_top_level(datum, &mut definitions)?;
        }
    }
    run_modules(usize::MAX, expander.whole)?;
    checks.into_iter().try_for_each(|check| expander.add_top_level(check, &mut definitions))?;
    unit.runs_last.iter().try_for_each(|&submodule| expand_unit(linker, submodule, whole))
}

impl Expander<'_> {
    /// `definitions` has the place of each name that the unit has defined so far.
    fn add_top_level(&mut self, datum: &Datum, definitions: &mut FxHashMap<Symbol, Span>) -> Result<()> {
        for mut form in self.top_level(datum)? {
            if let Form::Define(binding) = &mut form {
                let (name, span) = (binding.name, binding.span);
                if definitions.insert(name, span).is_some() {
                    self.object(Rules::Module, Objection::DefinedTwice(name), span);
                } else if self.unit.dialect.exports(name.as_str()) {
                    self.object(Rules::Student, Objection::Redefined(name), span);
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
            self.whole.refusal.get_or_insert(Caveat::Refused { dialect: dialect.name, objection, place });
        }
    }
}
