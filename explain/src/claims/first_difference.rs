//! The claim that two models' results first differ at one top-level form.

use evaldiff_oracle::Model;
use evaldiff_runtime::End;
use evaldiff_syntax::Span;

use super::{CheckResult, Checker, Claim, NameOutline, RunLog, ensure};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FirstDifference {
    pub models: [Model; 2],
    /// The form, or if it is a definition, its name.
    pub place: Span,
    pub is_definition: bool,
    pub results: [FormResult; 2],
}

/// What one top-level form adds to an outcome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormResult {
    pub value: Option<String>,
    pub output: String,
    /// How the run ends, if it stops in this form, and where.
    pub stop: Option<(End, Span)>,
}

type Borrowed<'l> = (&'l [String], &'l str, Option<End>);

fn results(log: &RunLog) -> impl Iterator<Item = Borrowed<'_>> {
    let (outcome, mut printed) = (&log.run.outcome, 0);
    let mut later_values = outcome.values.as_slice();
    log.forms.iter().enumerate().map(move |(number, form)| {
        let output = &outcome.output[std::mem::replace(&mut printed, form.output)..form.output];
        let values = later_values.split_off(..form.values).unwrap_or_default();
        (values, output, (number == log.run.form).then_some(outcome.end))
    })
}

pub(super) fn first_differing_form([a, b]: [&RunLog; 2]) -> Option<usize> {
    results(a).zip(results(b)).position(|(a, b)| a != b)
}

impl FirstDifference {
    pub(super) fn of(
        outline: &NameOutline<'_>,
        models: [Model; 2],
        logs: [&RunLog; 2],
    ) -> Option<Self> {
        let form = first_differing_form(logs)?;
        let result = |log: &RunLog| {
            let (values, output, end) = results(log).nth(form)?;
            let stop = end.zip(log.run.failure.as_ref().map(|failure| failure.span));
            Some(FormResult {
                value: (!values.is_empty()).then(|| values.join(" ")),
                output: output.to_owned(),
                stop,
            })
        };
        Some(FirstDifference {
            models,
            place: outline.place_of_form(form),
            is_definition: outline.owner(form).is_some(),
            results: [result(logs[0])?, result(logs[1])?],
        })
    }
}

impl Claim for FirstDifference {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let [a, b] = self.models.map(|model| checker.log(model));
        let fresh = FirstDifference::of(checker.outline, self.models, [&a, &b]);
        ensure(self, fresh.as_ref() == Some(self), "the results first differ there, and so")
    }
}
