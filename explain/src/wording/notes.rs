//! Notes, which change no verdict: agreement by accident, and runs that do not finish.

use std::collections::HashSet;

use evaldiff_prose::{Prose, counted, grouped, listed, prose};
use evaldiff_runtime::{End, Resource};
use evaldiff_syntax::{Caveat, Document, Symbol};

use super::proof::answer;
use super::{Passage, Wording};
use crate::claims::{
    AccidentalAgreement, Action, Behaviour, Claims, FoundBinding, SiteKind, UnfinishedRuns,
};

const BY_ACCIDENT: &str = "by-accident";
pub const UNFINISHED: &str = "unfinished";

/// The last note says how many more there are.
const MAX_ACCIDENTS: usize = 10;

/// One for each dialect of the program that evaldiff does not follow in full.
pub fn dialect_notes(document: &Document) -> Vec<Passage> {
    let note = |Caveat { dialect, lacks, place }: &Caveat| {
        let opening = match lacks {
            None => prose!(
                "evaldiff does not know the dialect `{dialect}`, and reads it as `racket`. Its own system may give other results."
            ),
            Some(lacks) => prose!(
                "evaldiff follows the dialect `{dialect}` only in part: it reads it as `racket`, without {}.",
                Prose::new(lacks)
            ),
        };
        let (sides, closing) = Default::default();
        Passage { label: "dialect", opening, sides, closing, place: *place }
    };
    document.program.language.caveats().iter().map(note).collect()
}

impl Wording<'_> {
    pub(crate) fn notes(self, account: &Claims) -> Vec<Passage> {
        let mut notes = dialect_notes(self.document);
        notes.extend(self.accidents(&account.accidents));
        notes.extend(account.unfinished.iter().map(|unfinished| self.unfinished(unfinished)));
        notes
            .extend(account.real_ocaml.iter().map(|claim| self.real_ocaml(claim, &account.models)));
        notes.into_iter().map(|note| note.in_words_of(self.document.program.notation)).collect()
    }

    pub(super) fn accidents(self, accidents: &[AccidentalAgreement]) -> Vec<Passage> {
        // A name that goes the same ways at several places gets one note.
        let ways = |accident: &AccidentalAgreement| {
            let found = |side: &Behaviour| (side.model, side.deed().and_then(Action::found));
            (name_at(accident), accident.sides.iter().map(found).collect::<Vec<_>>())
        };
        let mut seen = HashSet::new();
        let distinct = accidents.iter().filter(|accident| seen.insert(ways(accident)));
        let mut notes: Vec<Passage> =
            distinct.take(MAX_ACCIDENTS).filter_map(|it| self.accident(it)).collect();
        let more = accidents.len() - notes.len();
        if let Some(last) = notes.last_mut().filter(|_| more > 0) {
            last.closing = prose!("The bindings differ at {} too.", counted(more, "other place"));
        }
        notes
    }

    fn accident(self, accident: &AccidentalAgreement) -> Option<Passage> {
        let (AccidentalAgreement { site, sides }, name) = (accident, name_at(accident)?);
        let finding = |side: &Behaviour| {
            Some(((side.deed().and_then(Action::found)?, self.when(side)), side.model))
        };
        let groups = grouped(sides.iter().filter_map(finding));
        let side = |((found, when), models): ((FoundBinding, Option<Prose>), Vec<_>)| {
            (listed(&models), self.finds(name, found, when, models.len()))
        };
        Some(Passage {
            label: BY_ACCIDENT,
            opening: prose!(
                "These models have the same outcome, although {} does not find the same binding in all of them.",
                self.placed(name, site.span)
            ),
            sides: groups.into_iter().map(side).collect(),
            closing: Prose::default(),
            place: Some(site.span),
        })
    }

    fn finds(self, name: Symbol, found: FoundBinding, when: Option<Prose>, models: usize) -> Prose {
        let when = when.map(|when| prose!(" ({when})")).unwrap_or_default();
        Prose::new(if models == 1 { "finds " } else { "find " })
            .then(prose!("{}{when}.", self.found(name, found)))
    }

    pub(super) fn unfinished(self, unfinished: &UnfinishedRuns) -> Passage {
        let UnfinishedRuns { finishers, outcome, running, proofs, contrast } = unfinished;
        let s = if finishers.len() == 1 { "s" } else { "" };
        let finish = if finishers.len() == 1 { "finishes" } else { "finish" };
        let names = listed(finishers);
        let mut sentences = vec![match (finishers.is_empty(), outcome.end, answer(outcome)) {
            (true, ..) => Prose::new("No model finishes."),
            (_, _, Some(answer)) => {
                prose!("{names} {finish}, and answer{s} {answer}.")
            }
            (_, End::Ok, _) => prose!("{names} {finish}."),
            (_, end, _) => prose!("{names} stop{s} with an error ({}).", end.name()),
        }];
        for ((steps, resource), models) in
            grouped(running.iter().map(|it| ((it.steps, it.resource), it.model)))
        {
            let was = if models.len() == 1 { "was" } else { "were" };
            let (names, steps) = (listed(models), counted(steps as usize, "step"));
            sentences.push(prose!("{names} {was} still running after {steps}{}.", limit(resource)));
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

fn name_at(accident: &AccidentalAgreement) -> Option<Symbol> {
    match accident.site.subject {
        SiteKind::Read(name) | SiteKind::Assignment(name) => Some(name),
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
