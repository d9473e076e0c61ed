//! The verdicts on a lecture's claims.
//!
//! A wrong "false" would send an instructor to mend what is right. So a claim is not false if it holds under any fair reading
//! of what its block sees. It is false only if the block is plain code, all that it needs is known, and the result is plainly another.
//! `trial` runs one form, `expectation` judges a claim by that run, and `values` compares the two as data.

mod expectation;
pub mod terminal;
mod trial;
mod values;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{CompileCheck, TopDefine};
use evaldiff_prose::{Prose, named_enum, prose};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Dialect, Notation, ReadOptions};
use expectation::Finding;
use itertools::Itertools;
use trial::{Reading, Trial, TrialResult};

use crate::context::{self, View};
use crate::forms::WrittenClaim;
use crate::{CodeBlock, Lecture};

named_enum! {
    pub enum Status {
        True = "true",
        False = "false",
        Skipped = "skipped",
    }
}

/// The verdict on one claim, or on a block that has none and cannot be run.
pub struct Verdict {
    pub line: usize,
    pub status: Status,
    /// The code and the result as they are written. A block has neither.
    pub code: Option<String>,
    pub claimed: Option<String>,
    /// The model that it was judged by, with what a reader calls that.
    pub model: Option<(Model, String)>,
    /// What that model does, as a predicate.
    pub actual: Option<Prose>,
    /// Why it is skipped.
    pub reason: Option<Prose>,
    /// For a false claim, and for a claim of an error: the models that do as it says.
    pub true_under: Vec<Model>,
}

#[derive(Clone, Copy)]
pub struct CheckOptions<'o> {
    /// For the blocks that name no model.
    pub models: Option<&'o [Model]>,
    pub limits: Limits,
}

impl Lecture {
    pub fn check(&self, options: CheckOptions<'_>) -> Vec<Verdict> {
        let mut verdicts = Vec::new();
        for block in &self.blocks {
            verdicts.extend(block.claims.iter().map(|claim| self.verdict(block, claim, options)));
            if block.claims.is_empty()
                && block.is_labelled
                && let Some((line, flaw)) = self.flaw_of(block)
            {
                verdicts.push(Verdict::skipped(line, flaw));
            }
        }
        verdicts
    }

    /// Why a block is no program, even with the earlier declarations that it needs.
    pub(crate) fn flaw_of(&self, block: &CodeBlock) -> Option<(usize, Prose)> {
        if block.settings.is_skipped {
            return Some((block.lines.start, prose!("a comment says to skip it")));
        }
        let unread = |position: usize| {
            let form = &self.forms[position];
            let (line, message) = context::read("", &form.text, block.reading).err()?;
            let (view, notation) = (self.view_from(block, position), block.reading.notation);
            let needed = self.definitions.needed(&self.forms, notation, &[position], view)?;
            let texts =
                needed.iter().map(|&it| self.forms[it].text.as_str()).chain([form.text.as_str()]);
            context::read("", &context::joined(texts, notation), block.reading).err()?;
            Some((form.line + line - 1, prose!("it cannot be read: {message}")))
        };
        block.flaw.clone().or_else(|| {
            block.forms.clone().filter(|&it| !self.forms[it].is_in_a_comment).find_map(unread)
        })
    }

    fn verdict(
        &self,
        block: &CodeBlock,
        claim: &WrittenClaim,
        options: CheckOptions<'_>,
    ) -> Verdict {
        let skipped = |reason: Prose| Verdict {
            claimed: Some(claim.text.clone()),
            ..Verdict::skipped(claim.line, reason)
        };
        let position = match claim.form {
            _ if block.settings.is_skipped => return skipped(prose!("a comment says to skip it")),
            Ok(position) => block.forms.start + position,
            Err(reason) => return skipped(Prose::new(reason)),
        };
        let trial = Trial { lecture: self, position, claim, limits: options.limits };
        let readings = self.readings(block, position, options);
        let (first, result) = (readings[0], trial.judge(readings[0]));
        let others = readings[1..].iter().filter(|_| result.finding != Finding::Agrees);
        let agreeing =
            others.map(|&it| (it, trial.judge(it))).find(|(_, it)| it.finding == Finding::Agrees);
        let (reading, result) = match agreeing {
            Some((Reading { doubt: Some(doubt), .. }, _)) => {
                (first, TrialResult { finding: Finding::Unknown(Prose::new(doubt)), ..result })
            }
            other => other.unwrap_or((first, result)),
        };
        let (status, reason) = match (result.finding, &block.flaw) {
            (Finding::Agrees, _) => (Status::True, None),
            (Finding::Unknown(reason), _) => (Status::Skipped, Some(reason)),
            (Finding::Contradicts, Some((_, flaw))) => (Status::Skipped, Some(flaw.clone())),
            (Finding::Contradicts, None) => match trial.failed_change(block, reading) {
                Some(line) => (Status::Skipped, Some(trial::may_need(line))),
                None => (Status::False, None),
            },
        };
        let is_of_interest = status == Status::False || status == Status::True && result.has_failed;
        let agrees =
            |&model: &Model| trial.judge(Reading { model, ..reading }).finding == Finding::Agrees;
        Verdict {
            line: claim.line,
            status,
            code: Some(self.forms[position].text.clone()),
            claimed: Some(claim.text.clone()),
            model: Some((reading.model, reading.name())),
            actual: result.actual,
            reason,
            true_under: Model::all()
                .into_iter()
                .filter(|_| is_of_interest)
                .filter(agrees)
                .collect(),
        }
    }

    /// What the author may mean a form to be run with, likeliest first.
    fn readings(
        &self,
        block: &CodeBlock,
        position: usize,
        options: CheckOptions<'_>,
    ) -> Vec<Reading> {
        let (whole, start, text) =
            (self.view_from(block, position), block.forms.start, block.reading);
        let alone = View { first_definition: start, first_change: start, ..whole };
        let mut views = vec![(whole, None), (alone, None)];
        views.extend(self.view_of_later_definitions(block, position));
        // An example may start afresh from the definitions. But one that only reads surely sees what the block before has done.
        let afresh = View { first_change: start, ..whole };
        let needed = self.definitions.needed(&self.forms, text.notation, &[position], afresh);
        let only_reads = !needed
            .into_iter()
            .flatten()
            .chain(block.forms.clone())
            .any(|it| self.forms[it].mutates);
        let before = start
            .checked_sub(1)
            .filter(|_| only_reads)
            .map(|it| self.blocks[self.forms[it].block].forms.start);
        let doubt = "that is so only without the changes that earlier blocks have made";
        views.push((View { first_change: before.unwrap_or(start), ..whole }, Some(doubt)));
        let languages = match block.settings.models.as_deref().or(options.models) {
            Some(models) => models.iter().map(|&model| (text, model)).collect(),
            None => languages_of(block),
        };
        let all = languages
            .into_iter()
            .cartesian_product(views.into_iter().unique_by(|it| it.0).collect_vec());
        all.map(|((text, model), (view, doubt))| Reading {
            view,
            text,
            model,
            is_likeliest: view == whole,
            doubt,
        })
        .sorted_by_key(|it| it.doubt.is_some())
        .collect()
    }

    /// A claim may say what is wanted of a procedure that is yet to be written.
    fn view_of_later_definitions(
        &self,
        block: &CodeBlock,
        position: usize,
    ) -> Option<(View, Option<&'static str>)> {
        let mut doubt = None;
        let later = self.forms[position].mentions.iter().filter_map(|name| {
            let (before, after) =
                self.definitions.around(block.reading.notation, name, position + 1);
            let is_new = before.last().is_none_or(|&it| it < block.forms.start);
            let next = after.first().filter(|&&it| self.forms[it].is_inert && is_new)?;
            if before.last().is_some_and(|&it| !self.forms[it].has_a_hole)
                && !block.forms.contains(next)
            {
                doubt =
                    Some("that is so only with a later definition, and not with the one before it");
            }
            Some(self.blocks[self.forms[*next].block].forms.end)
        });
        let end = later.max()?;
        Some((View { end, first_change: end, ..self.view_from(block, position) }, doubt))
    }
}

/// How a block that names no model may be read and run, likeliest first.
fn languages_of(block: &CodeBlock) -> Vec<(ReadOptions, Model)> {
    let text = block.reading;
    let native = Model::native_to(text.dialect).unwrap_or_else(Model::standard);
    // At a prompt, a name may be defined again, and need not be defined until it is used.
    let at_a_prompt =
        native.with_choices(native.choices().set(CompileCheck::None).set(TopDefine::Global));
    match text.notation {
        Notation::Ml => vec![(text, Model::ocaml())],
        Notation::Scheme if text.dialect.is_plain() => {
            // Racket's built-ins, since many courses label Racket as Scheme.
            let racket =
                Dialect::named("racket").map(|dialect| (ReadOptions { dialect, ..text }, native));
            [(text, native)].into_iter().chain(racket).collect()
        }
        Notation::Scheme if block.is_a_module => vec![(text, native), (text, at_a_prompt)],
        Notation::Scheme => vec![(text, at_a_prompt), (text, native)],
    }
}

impl Verdict {
    fn skipped(line: usize, reason: Prose) -> Verdict {
        let (code, claimed, model, actual, true_under) = Default::default();
        Verdict {
            line,
            status: Status::Skipped,
            code,
            claimed,
            model,
            actual,
            reason: Some(reason),
            true_under,
        }
    }
}
