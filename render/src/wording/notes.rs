//! Notes, which change no verdict: agreement by accident, and runs that do not finish.

use std::collections::HashSet;

use evaldiff_oracle::claims::{Accident, Conduct, Deed, Found, Subject, Unfinished};
use evaldiff_runtime::{End, Resource};
use evaldiff_syntax::Symbol;

use super::proof::answer;
use super::{Passage, Wording};
use crate::Prose;
use crate::text::{counted, grouped, listed};

const BY_ACCIDENT: &str = "by-accident";
pub(crate) const UNFINISHED: &str = "unfinished";

/// The last note says how many more there are.
const MAX_ACCIDENTS: usize = 10;

impl Wording<'_> {
    pub(super) fn accidents(self, accidents: &[Accident]) -> Vec<Passage> {
        // A name that goes the same ways at several places gets one note.
        let ways = |accident: &Accident| {
            let found = |side: &Conduct| (side.model, side.deed().and_then(Deed::found));
            (name_at(accident), accident.sides.iter().map(found).collect::<Vec<_>>())
        };
        let mut seen = HashSet::new();
        let distinct = accidents.iter().filter(|accident| seen.insert(ways(accident)));
        let mut notes: Vec<Passage> =
            distinct.take(MAX_ACCIDENTS).filter_map(|it| self.accident(it)).collect();
        let more = accidents.len() - notes.len();
        if let Some(last) = notes.last_mut().filter(|_| more > 0) {
            last.closing = Prose::new(&format!(
                "The bindings differ at {} too.",
                counted(more, "other place")
            ));
        }
        notes
    }

    fn accident(self, accident: &Accident) -> Option<Passage> {
        let (Accident { site, sides }, name) = (accident, name_at(accident)?);
        let finding = |side: &Conduct| {
            Some(((side.deed().and_then(Deed::found)?, self.when(side)), side.model))
        };
        let groups = grouped(sides.iter().filter_map(finding));
        let side = |((found, when), models): ((Found, Option<String>), Vec<_>)| {
            (listed(&models), self.finds(name, found, when, models.len()))
        };
        Some(Passage {
            label: BY_ACCIDENT,
            opening: Prose::new("These models have the same outcome, although ")
                .then(self.placed(name, site.span))
                .say(" does not find the same binding in all of them."),
            sides: groups.into_iter().map(side).collect(),
            closing: Prose::default(),
            place: Some(site.span),
        })
    }

    fn finds(self, name: Symbol, found: Found, when: Option<String>, models: usize) -> Prose {
        let when = when.map(|when| format!(" ({when})")).unwrap_or_default();
        Prose::new(if models == 1 { "finds " } else { "find " })
            .then(self.found(name, found))
            .text(&when)
            .say(".")
    }

    pub(super) fn unfinished(self, unfinished: &Unfinished) -> Passage {
        let Unfinished { finishers, outcome, running, proofs, contrast } = unfinished;
        let s = if finishers.len() == 1 { "s" } else { "" };
        let finish = if finishers.len() == 1 { "finishes" } else { "finish" };
        let names = listed(finishers);
        let mut sentences = vec![match (finishers.is_empty(), outcome.end, answer(outcome)) {
            (true, ..) => Prose::new("No model finishes."),
            (_, _, Some(answer)) => {
                Prose::new(&format!("{names} {finish}, and answer{s} ")).then(answer).say(".")
            }
            (_, End::Ok, _) => Prose::new(&format!("{names} {finish}.")),
            (_, end, _) => Prose::new(&format!("{names} stop{s} with an error ({}).", end.name())),
        }];
        for ((steps, resource), models) in
            grouped(running.iter().map(|it| ((it.steps, it.resource), it.model)))
        {
            let was = if models.len() == 1 { "was" } else { "were" };
            let (names, steps) = (listed(models), counted(steps as usize, "step"));
            sentences.push(Prose::new(&format!(
                "{names} {was} still running after {steps}{}.",
                limit(resource)
            )));
        }
        let mut sides = Vec::new();
        if let Some(contrast) = contrast {
            let situation;
            (situation, sides) = self.contrast(contrast, &[]);
            sentences.push(situation);
        }
        Passage {
            label: UNFINISHED,
            opening: Prose::join(sentences, " "),
            sides,
            closing: self.proved(proofs),
            place: contrast.as_ref().map(|it| it.site.span).or(running.first().map(|it| it.span)),
        }
    }
}

fn name_at(accident: &Accident) -> Option<Symbol> {
    match accident.site.subject {
        Subject::Read(name) | Subject::Assignment(name) => Some(name),
        _ => None,
    }
}

fn limit(resource: Resource) -> &'static str {
    match resource {
        Resource::Steps => "",
        Resource::Depth => ", at the limit on depth",
        Resource::Memory => ", at the limit on memory",
        Resource::Work => ", at the limit on work",
        Resource::NumberSize => ", at the limit on a number's size",
        Resource::Output => ", at the limit on output",
        Resource::Cycle => ", going round cyclic data for ever",
    }
}
