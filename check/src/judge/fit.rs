//! Which settings give an interpreter's answers. `check` and the library both name a model by this.

use evaldiff_oracle::choices::{ChoiceSet, Choices};
use evaldiff_oracle::reference;
use evaldiff_runtime::Limits;
use evaldiff_syntax::Program;
use itertools::Itertools;

use super::{Banner, ExpectedAnswer};
use crate::Answer;

/// One answer, held against some candidates.
pub struct AnswerFit {
    /// What each group of settings expects, if the answer is something else.
    verdicts: Vec<(Choices, ChoiceSet, Option<ExpectedAnswer>)>,
}

impl AnswerFit {
    /// `predict` also gives the choices that its run consulted, so that most candidates need no run of their own.
    pub(crate) fn new(
        answer: &Answer,
        banner: Banner,
        candidates: &[Choices],
        mut predict: impl FnMut(Choices) -> (Option<ExpectedAnswer>, ChoiceSet),
    ) -> AnswerFit {
        let mut fit = AnswerFit { verdicts: Vec::new() };
        for &choices in candidates {
            if fit.verdict(choices).is_none() {
                let (expected, consulted) = predict(choices);
                let unmet = expected.filter(|it| !it.is_met_by(answer, banner));
                fit.verdicts.push((choices, consulted, unmet));
            }
        }
        fit
    }

    /// For an interpreter that is excused nothing.
    pub fn exact(program: &Program, answer: &Answer, candidates: &[Choices]) -> AnswerFit {
        AnswerFit::new(answer, Banner::Numbers(0), candidates, |choices| {
            let (run, consulted) =
                reference::run_with_consulted_choices(program, choices, Limits::HUNT);
            (Some(ExpectedAnswer::exactly(run.outcome)), consulted)
        })
    }

    fn verdict(&self, choices: Choices) -> Option<&Option<ExpectedAnswer>> {
        let mut verdicts = self.verdicts.iter();
        verdicts.find(|(tried, consulted, _)| tried.agrees_on(*consulted, choices)).map(|it| &it.2)
    }

    /// What these settings expect, if the answer was something else.
    pub fn contradicts(&self, choices: Choices) -> Option<&ExpectedAnswer> {
        self.verdict(choices)?.as_ref()
    }
}

/// How many of the answers these settings do not give.
pub fn misfits<'o>(fits: impl IntoIterator<Item = &'o AnswerFit>, choices: Choices) -> usize {
    fits.into_iter().filter(|it| it.contradicts(choices).is_some()).count()
}

/// The candidates that give the most of the answers, in their order.
pub fn best_fitting<'o>(
    fits: impl IntoIterator<Item = &'o AnswerFit> + Clone,
    candidates: &[Choices],
) -> Vec<Choices> {
    candidates.iter().copied().min_set_by_key(|&choices| misfits(fits.clone(), choices))
}
