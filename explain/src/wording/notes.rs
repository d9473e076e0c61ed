//! Notes, which change no verdict: agreement by accident, and runs that do not finish.

use evaldiff_prose::{Prose, agreeing, counted, grouped, listed, prose};
use evaldiff_runtime::{End, Resource};
use evaldiff_syntax::{Caveat, Document, Symbol};
use itertools::Itertools;

use super::proof::answer;
use super::{Passage, Wording};
use crate::claims::{
    AccidentalAgreement, Behaviour, Claims, FoundBinding, SiteKind, UnfinishedRuns,
};

const BY_ACCIDENT: &str = "by-accident";
pub const UNFINISHED: &str = "unfinished";

/// The last note says how many more there are.
const MAX_ACCIDENTS: usize = 10;

/// One if the program is in a dialect that evaldiff does not know.
pub fn dialect_notes(document: &Document) -> Vec<Passage> {
    let note = |Caveat { dialect, place }: &Caveat| {
        let opening = prose!(
            "evaldiff does not know the dialect `{dialect}`, and reads it as `racket`. Its own system may give other results."
        );
        Passage { label: "dialect", ..Passage::new(opening, *place) }
    };
    document.program.language.caveats().iter().map(note).collect()
}

impl Wording<'_> {
    pub fn notes(self, claims: &Claims) -> Vec<Passage> {
        let mut notes = dialect_notes(self.document);
        notes.extend(self.accidents(&claims.accidents));
        notes.extend(claims.unfinished.iter().map(|unfinished| self.unfinished(unfinished)));
        notes.extend(claims.real_ocaml.iter().map(|it| self.real_ocaml(it, &claims.models)));
        notes.into_iter().map(|note| note.in_words_of(self.notation())).collect()
    }

    pub(super) fn accidents(self, accidents: &[AccidentalAgreement]) -> Vec<Passage> {
        // A name that goes the same ways at several places gets one note.
        let ways = |accident: &AccidentalAgreement| {
            let found = |side: &Behaviour| (side.model, side.found());
            (name_at(accident), accident.sides.iter().map(found).collect_vec())
        };
        let distinct = accidents.iter().unique_by(|accident| ways(accident));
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
        let finding = |side: &Behaviour| Some(((side.found()?, self.when(side)), side.model));
        let side = |((found, when), models): ((FoundBinding, Option<Prose>), Vec<_>)| {
            let when = when.map(|when| prose!(" ({when})")).unwrap_or_default();
            let finds = agreeing(models.len(), "finds", "find");
            (listed(models), prose!("{finds} {}{when}.", self.found(name, found)))
        };
        let sides = grouped(sides.iter().filter_map(finding)).into_iter().map(side).collect();
        let mention = self.placed(name, site.span);
        let opening = prose!(
            "These models have the same outcome, although {mention} does not find the same binding in all of them."
        );
        Some(Passage { label: BY_ACCIDENT, sides, ..Passage::new(opening, Some(site.span)) })
    }

    pub(super) fn unfinished(self, unfinished: &UnfinishedRuns) -> Passage {
        let UnfinishedRuns { finishers, outcome, running, proofs, contrast } = unfinished;
        let (s, finish) = agreeing(finishers.len(), ("s", "finishes"), ("", "finish"));
        let names = listed(finishers.iter().map(|&it| self.name(it)));
        let mut sentences = vec![match (finishers.is_empty(), outcome.end, answer(outcome)) {
            (true, ..) => prose!("No model finishes."),
            (_, _, Some(answer)) => prose!("{names} {finish}, and give{s} {answer}."),
            (_, End::Ok, _) => prose!("{names} {finish}."),
            (_, end, _) => prose!("{names} stop{s} with an error ({}).", end.name()),
        }];
        let stops = running.iter().map(|it| ((it.steps, it.resource), it.model));
        for ((steps, resource), models) in grouped(stops) {
            let was = agreeing(models.len(), "was", "were");
            let (names, steps) =
                (listed(models.iter().map(|&it| self.name(it))), counted(steps as usize, "step"));
            sentences.push(prose!("{names} {was} still running after {steps}{}.", limit(resource)));
        }
        let mut passage =
            Passage::new(Prose::join(sentences, " "), running.first().map(|it| it.span));
        if let Some(contrast) = contrast.as_ref().map(|it| self.contrast(it, &[])) {
            // A student has been told how each run ends.
            if self.student_of.is_some() {
                return Passage { label: UNFINISHED, ..contrast };
            }
            passage =
                Passage { opening: passage.opening.then(" ").then(contrast.opening), ..contrast };
        }
        // A student who is told of their own model has heard its rule already.
        let closing =
            if self.student_of.is_some() { Prose::default() } else { self.proved(proofs) };
        Passage { label: UNFINISHED, closing, ..passage }
    }
}

fn name_at(accident: &AccidentalAgreement) -> Option<Symbol> {
    match accident.site.kind {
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
