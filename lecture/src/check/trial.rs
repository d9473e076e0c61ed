//! Running the one form that a claim is about, after the forms that it needs.

use evaldiff_explain::claims::{FailureClaim, NameOutline};
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::builtins::is_builtin_in;
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::{Dialect, Document, Notation, ReadOptions, Symbol};

use super::expectation::{Expectation, Finding};
use crate::context::{self, MAX_CONTEXT, View};
use crate::forms::{Form, WrittenClaim};
use crate::{CodeBlock, Lecture};

/// Put after the context, so that ML shows no value for a definition that ends it.
const END_OF_CONTEXT: &str = "0";

/// Each is run again for every false claim after it.
const MAX_TRIED_CHANGES: usize = 8;

pub(super) fn may_need(line: usize) -> Prose {
    prose!("it may need the code on line {line}, which cannot be run")
}

/// One way to take a form: what it sees, how its text is read, and the model that runs it.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub view: View,
    pub text: ReadOptions,
    pub model: Model,
    /// Whether it sees all that comes before it, and nothing else.
    pub is_likeliest: bool,
    /// Why a claim that holds only under this reading is neither true nor false.
    pub doubt: Option<&'static str>,
}

pub(super) struct Trial<'l> {
    pub lecture: &'l Lecture,
    pub position: usize,
    pub claim: &'l WrittenClaim,
    pub limits: Limits,
}

pub(super) struct TrialResult {
    pub finding: Finding,
    pub actual: Option<Prose>,
    pub has_failed: bool,
}

/// A program whose last form is the one in question.
pub(super) struct FormRun {
    pub document: Document,
    /// Its outcome has only what that form adds.
    pub run: Run,
    pub failure: Option<FailureClaim>,
}

/// The needed forms that can be run, with what they show, and those that cannot.
struct Context {
    forms: Vec<usize>,
    outcome: Outcome,
    left_out: Vec<usize>,
}

impl Reading {
    pub fn name(self) -> String {
        let (dialect, native) = (self.text.dialect, Model::native_to(self.text.dialect));
        match self.model {
            model if model == Model::ocaml() && self.text.notation == Notation::Ml => {
                "OCaml".to_owned()
            }
            model if model == Model::standard() => "standard Scheme".to_owned(),
            model if model.is_named() && Some(model) != native || native.is_none() => {
                model.to_string()
            }
            _ if dialect.name.starts_with("racket") => "Racket".to_owned(),
            _ => format!("#lang {}", dialect.name),
        }
    }
}

impl Trial<'_> {
    pub fn judge(&self, reading: Reading) -> TrialResult {
        let unknown = |reason: Prose| TrialResult {
            finding: Finding::Unknown(reason),
            actual: None,
            has_failed: false,
        };
        let Some(context) = self.context(reading) else {
            return unknown(prose!("it needs more than {MAX_CONTEXT} earlier forms"));
        };
        let form = &self.lecture.forms[self.position];
        let defined =
            form.defines.first().filter(|_| !form.is_inert || self.claim.variable.is_some());
        let variable = self.claim.variable.as_ref().or(defined);
        let mut texts = vec![form.text.as_str()];
        texts.extend(variable.map(String::as_str).filter(|_| !form.defines.is_empty()));
        let ran = match self.run_after(&context, &texts, reading) {
            Ok(ran) => ran,
            Err(message) if Expectation::is_of_a_syntax_error(&self.claim.text) => {
                return TrialResult {
                    finding: Finding::Agrees,
                    actual: Some(prose!("refuses it: {message}")),
                    has_failed: false,
                };
            }
            Err(message) => return unknown(prose!("its code cannot be read: {message}")),
        };
        let is_a_definition = !form.defines.is_empty() && self.claim.variable.is_none();
        let value_of =
            |text: &str| self.run_after(&context, &[text], reading).ok().map(|it| it.run.outcome);
        let expectation = Expectation {
            text: &self.claim.text,
            is_a_definition,
            sees_less: !reading.is_likeliest,
        };
        let finding =
            match (expectation.judge(&ran, value_of), self.missed(&context, &ran.document)) {
                (finding, Some(line)) if finding != Finding::Agrees || ran.failure.is_some() => {
                    Finding::Unknown(may_need(line))
                }
                (Finding::Contradicts, None) if let Some(doubt) = self.doubt(&context, &ran) => {
                    Finding::Unknown(doubt)
                }
                (finding, _) => finding,
            };
        TrialResult { finding, actual: Some(ran.in_words()), has_failed: ran.failure.is_some() }
    }

    /// Why the claim may be right, although the run is plainly against it.
    fn doubt(&self, context: &Context, ran: &FormRun) -> Option<Prose> {
        let (forms, language) = (&self.lecture.forms, &ran.document.program.language);
        let form = &forms[self.position];
        let is_below = self.claim.line > form.line + form.text.matches('\n').count();
        if form.is_inert && !form.defines.is_empty() && ran.failure.is_none()
            || !form.defines.is_empty()
                && is_below
                && ran.document.program.notation == Notation::Scheme
        {
            return Some(prose!("it follows a definition, and may be about other code"));
        }
        // Of plait it lacks the types.
        if !language.caveats().is_empty()
            || [Dialect::unknown().name, "plait"].contains(&language.dialect().name)
        {
            return Some(prose!("evaldiff does not have all of its language"));
        }
        let mut needed = context.forms.iter().chain([&self.position]).map(|&it| &forms[it]);
        if let Some(exercise) = needed.find(|it| it.has_a_hole) {
            return Some(prose!("the code on line {} is yet to be written", exercise.line));
        }
        // An import may hide a definition before it, or give a built-in another meaning.
        let first = context.forms.first().filter(|_| ran.failure.is_none()).map_or(0, |&it| it);
        let is_a_module_of_its_own = |it: &Form| {
            it.text.starts_with("module ")
                && it.defines.first().is_some_and(|name| {
                    ran.document.sources.files()[0].text.contains(&format!("{name}."))
                })
        };
        let imported = forms[first.min(self.position)..self.position].iter().find(|it| it.imports);
        imported
            .or(forms[..self.position].iter().find(|it| is_a_module_of_its_own(it)))
            .map(|it| may_need(it.line))
    }

    /// The line of an earlier form of the block that is meant to change something, and cannot be run. Exercises have those.
    pub fn failed_change(&self, block: &CodeBlock, reading: Reading) -> Option<usize> {
        let forms = &self.lecture.forms;
        // A form that we do not know may be what brings a claimed error about.
        let is_of_an_error = Expectation::is_of_an_error(&self.claim.text);
        let is_a_change = |&it: &usize| {
            (forms[it].mutates || is_of_an_error && self.lecture.claims_about(it).next().is_none())
                && forms[it].defines.is_empty()
                && !self.lecture.is_claimed_to_fail(it)
        };
        let fails = |&position: &usize| {
            let reading = Reading { view: View { end: position, ..reading.view }, ..reading };
            let result = Trial { position, ..*self }.judge(reading);
            result.has_failed || result.actual.is_none()
        };
        let earlier = (block.forms.start..self.position).rev().filter(is_a_change);
        earlier.take(MAX_TRIED_CHANGES).find(fails).map(|it| forms[it].line)
    }

    /// The line of a form that was left out, although the program may depend on it.
    fn missed(&self, context: &Context, document: &Document) -> Option<usize> {
        let free: Vec<Symbol> =
            document.program.forms.iter().flat_map(|it| it.expr().free_names()).collect();
        let is_missed = |&&position: &&usize| {
            let defines = &self.lecture.forms[position].defines;
            let is_used = |name: &String| {
                let name = Symbol::new(name);
                let has_a_stand_in = document.program.binders().any(|it| it == name)
                    || is_builtin_in(&document.program, name);
                free.contains(&name) || document.program.notation == Notation::Ml && has_a_stand_in
            };
            defines.iter().any(is_used)
                || defines.is_empty() && !self.lecture.is_claimed_to_fail(position)
        };
        context.left_out.iter().find(is_missed).map(|&it| self.lecture.forms[it].line)
    }

    fn context(&self, reading: Reading) -> Option<Context> {
        let Lecture { forms, blocks, definitions, .. } = self.lecture;
        let needed =
            definitions.needed(forms, reading.text.notation, &[self.position], reading.view)?;
        let (usable, mut left_out): (Vec<usize>, Vec<usize>) =
            needed.into_iter().partition(|&it| !blocks[forms[it].block].settings.is_skipped);
        let outcome_of = |forms: &[usize]| {
            let run = reading.model.run(
                &self.document(forms, &[], reading).ok()?.program,
                self.limits,
                None,
            );
            (run.outcome.end == End::Ok).then_some(run.outcome)
        };
        if let Some(outcome) = outcome_of(&usable) {
            return Some(Context { forms: usable, outcome, left_out });
        }
        // As at a prompt, a form that fails does not stop the later ones.
        let (mut kept, mut outcome) = (Vec::new(), outcome_of(&[])?);
        for position in usable {
            kept.push(position);
            match outcome_of(&kept) {
                Some(longer) => outcome = longer,
                None => left_out.extend(kept.pop()),
            }
        }
        Some(Context { forms: kept, outcome, left_out })
    }

    fn document(
        &self,
        context: &[usize],
        last: &[&str],
        reading: Reading,
    ) -> Result<Document, Prose> {
        let texts = context.iter().map(|&it| self.lecture.forms[it].text.as_str());
        let text = context::joined(
            texts.chain([END_OF_CONTEXT]).chain(last.iter().copied()),
            reading.text.notation,
        );
        context::read("", &text, reading.text).map_err(|(_, message)| message)
    }

    fn run_after(
        &self,
        context: &Context,
        last: &[&str],
        reading: Reading,
    ) -> Result<FormRun, Prose> {
        let document = self.document(&context.forms, last, reading)?;
        let mut run = reading.model.run(&document.program, self.limits, None);
        let failure = FailureClaim::of(&NameOutline::of(&document.program), reading.model, &run);
        // A compiler may refuse all of it, and then the context has shown nothing.
        let Outcome { values, output, .. } = &mut run.outcome;
        values.drain(..context.outcome.values.len().min(values.len()));
        output.drain(..output.floor_char_boundary(context.outcome.output.len()));
        Ok(FormRun { document, run, failure })
    }
}

impl Lecture {
    fn claims_about(&self, position: usize) -> impl Iterator<Item = &WrittenClaim> {
        let block = &self.blocks[self.forms[position].block];
        block.claims.iter().filter(move |it| it.form == Ok(position - block.forms.start))
    }

    fn is_claimed_to_fail(&self, position: usize) -> bool {
        self.claims_about(position).any(|it| Expectation::is_of_an_error(&it.text))
    }
}

impl FormRun {
    /// As a predicate. It names no line, since those of this program are not the lecture's.
    fn in_words(&self) -> Prose {
        let Outcome { values, output, end } = &self.run.outcome;
        let mut parts = Vec::from_iter(
            (!output.is_empty()).then(|| evaldiff_explain::outcome::printed(output)),
        );
        let shown = values.iter().take(8).map(|it| evaldiff_explain::outcome::shown_value(it));
        parts.extend((!values.is_empty()).then(|| prose!("gives {}", Prose::join(shown, ", "))));
        parts.extend(self.run.failure.iter().map(|it| match end {
            End::Limit => prose!("does not finish"),
            _ => prose!(
                "stops with an error: {}",
                self.document.program.notation.word(it.problem.message())
            ),
        }));
        if parts.is_empty() { prose!("gives no value") } else { Prose::join(parts, " and ") }
    }
}
