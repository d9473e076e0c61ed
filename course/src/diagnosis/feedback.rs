//! What a student is told about their answer: the verdict, and the one likeliest reason for a wrong one.

use evaldiff_explain::wording::{Detail, Passage, Wording, dialect_notes};
use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::{Prose, clip, prose, visible};
use evaldiff_runtime::{End, Outcome};
use itertools::Itertools;

use super::advice::advice;
use super::{AnswerAnalysis, Misconception};
use crate::answer::Departure;

pub struct AnswerFeedback {
    /// A clause.
    pub verdict: Prose,
    pub passages: Vec<Passage>,
    /// Sentences on other reasons, on how to answer, and on why the real system may give something else.
    pub remarks: Vec<Prose>,
}

const HOW_TO_ANSWER: &str = "An answer lists what the program prints, then the value of each top-level expression, \
    and then `error` if the run fails. It has no other words, and a line or a reason that it names must be the error's.";

impl AnswerAnalysis<'_> {
    pub fn feedback(&self) -> AnswerFeedback {
        let (diagnosis, outcome) = (&self.diagnosis, &self.own.run.outcome);
        let wording = Wording::new(self.document).for_student_of(self.taught);
        let (given, does) =
            (Prose::code(clip(&visible(self.answer), 60)), wording.own_outcome(&self.own));
        let verdict = match outcome.end {
            End::Ok if diagnosis.is_right && !is_respelled(self.answer, outcome) => {
                prose!("{given} is right")
            }
            _ if diagnosis.is_right => prose!("{given} is right: {does}"),
            _ if diagnosis.is_inconclusive && self.repair.is_none() => {
                prose!("{does}, and the check of {given} is inconclusive")
            }
            _ if diagnosis.is_unreadable && self.repair.is_none() => {
                prose!("{given} cannot be read as an answer; {does}")
            }
            End::Ok if wording.results_in_brief(outcome).is_none() => {
                prose!("{} does not give {given}", wording.language(self.taught))
            }
            _ => prose!("{does}, but you expected {given}"),
        };
        let mut passages = Vec::from_iter(wording.long_outcome(&self.own));
        passages.extend(wording.own_failure(&self.own));
        let mut beliefs = self
            .misconceptions
            .iter()
            .filter(|it| self.is_worth_naming(it))
            .unique_by(|it| it.needed.choices.iter().collect_vec());
        let (mut rank, mut remarks) = ((1, Some(Departure::Local)), Vec::new());
        match &self.repair {
            // A repair of the failure has been given with the error.
            Some(repair)
                if self.own.repair.as_ref().is_some_and(|it| it.proposal == repair.proposal) => {}
            Some(repair) => passages.push(wording.repair(repair)),
            None if let Some(first) = beliefs.next() => {
                let (places, lesson) = self.lesson(wording, first);
                passages.extend(places);
                remarks = lesson;
                rank = first.needed.implausibility();
            }
            None => {
                let step = self.derivation.as_ref().and_then(|it| wording.derivation(it, outcome));
                let has_no_rival = diagnosis.fitting.is_empty() && !self.has_chosen_rivals;
                let preface = if has_no_rival {
                    "No common mistake or other set of rules gives your answer, so here is how the real one comes about. "
                } else {
                    ""
                };
                passages.extend(
                    step.map(|it| Passage { opening: Prose::new(preface).then(it.opening), ..it }),
                );
            }
        }
        // One answer cannot tell two beliefs apart that are as likely as each other.
        let rival = beliefs
            .find(|it| it.needed.implausibility() == rank)
            .filter(|_| self.own.repair.is_none());
        remarks
            .extend(rival.map(|it| prose!("Your answer also fits the belief that {}.", it.belief)));
        if diagnosis.is_unreadable && self.repair.is_none() || self.has_only_the_last_value() {
            remarks.push(Prose::new(HOW_TO_ANSWER));
        }
        remarks.extend(dialect_notes(self.document).into_iter().map(|it| it.opening));
        remarks.extend(wording.doubt_about_types(&self.own));
        AnswerFeedback { verdict, passages, remarks }
    }

    /// An error, or one misread place, is reason enough. A far-fetched belief would only distract from it.
    fn is_worth_naming(&self, misconception: &Misconception) -> bool {
        let (rules, departure) = misconception.needed.implausibility();
        let is_far_fetched = rules > 1 || departure >= Some(Departure::Sweeping);
        let has_a_plainer_reason = self.own.ending.is_some() || self.repair.is_some();
        self.has_chosen_rivals || !(is_far_fetched && has_a_plainer_reason)
    }

    /// The place where the belief goes wrong, and then what is so instead.
    fn lesson(
        &self,
        wording: Wording<'_>,
        misconception: &Misconception,
    ) -> (Vec<Passage>, Vec<Prose>) {
        let (needed, notation) = (misconception.needed, self.document.program.notation);
        let is_alone = needed.choices.iter().count() == 1;
        let believed = needed
            .choices
            .iter()
            .filter(|&it| it != Choice::CompileCheck || is_alone)
            .collect_vec();
        let nearest = Misconception::worded(
            wording.with_detail(Detail::Brief),
            self.taught,
            needed.model,
            self.diagnosis.limits,
        );
        let places = nearest
            .passages
            .into_iter()
            .take(believed.len())
            .map(|it| Passage { label: "why", ..it });
        let (taught, language) = (self.taught.choices(), wording.language(self.taught));
        let truth = |&choice: &Choice| {
            let is_standard = taught.get(choice) == Model::standard().choices().get(choice);
            let advice = advice(choice, needed.model.choices()).filter(|_| is_standard);
            advice.map_or_else(|| prose!("In {language}, {}.", taught.meaning(choice)), Prose::new)
        };
        let belief =
            Prose::join(believed.iter().map(|&it| needed.model.choices().meaning(it)), "; and ");
        // A composed model's name is made of settings, which would mean nothing to a student.
        let has_a_name =
            misconception.model.distance_from(needed.model) == 0 && misconception.model.is_named();
        let name = if has_a_name {
            format!(" The model {} works that way.", misconception.model)
        } else {
            String::new()
        };
        let remarks = [
            Prose::join(believed.iter().map(truth), " "),
            prose!("Your answer fits the belief that {belief}.{name}"),
        ];
        (places.collect(), remarks.map(|it| notation.word(it)).to_vec())
    }

    /// Whether the student may know the last value, and only have left out what comes before it.
    fn has_only_the_last_value(&self) -> bool {
        let outcome = &self.own.run.outcome;
        let is_the_last =
            outcome.values.last().is_some_and(|last| squeezed(last) == squeezed(self.answer));
        !self.diagnosis.is_right && outcome.end == End::Ok && is_the_last
    }
}

/// The text without what students put between values, and before quoted data.
fn squeezed(text: &str) -> String {
    text.replace(|c: char| c.is_whitespace() || c == ',' || c == '\'', "")
}

/// Whether an answer that fits is not, space and commas aside, what the run prints and gives.
fn is_respelled(answer: &str, outcome: &Outcome) -> bool {
    squeezed(answer) != squeezed(&(outcome.output.clone() + &outcome.values.concat()))
}
