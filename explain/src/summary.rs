//! What a reader is told first: what their own language does, and then the one difference that matters most.

use evaldiff_oracle::{Cause, Model, Severity, Verdict};
use evaldiff_prose::{Prose, listed, prose};
use evaldiff_runtime::{End, Limits, Outcome, Problem, Run};
use evaldiff_syntax::Document;
use itertools::Itertools;

use crate::claims::{
    BehaviourKind, CheckResult, Checker, Claim, Claims, Derivation, Evidence, Explanation,
    FailureClaim, FormResult, NameOutline, OutcomePart, RealOcamlClaim,
};
use crate::repair::{Repair, RepairSearch};
use crate::wording::{Detail, Passage, Wording};
use crate::{Analysis, verdict};

/// The run under the model that the reader goes by, and if it fails, all that is known of why.
#[derive(Clone, Debug)]
pub struct OwnRun {
    pub model: Model,
    pub run: Run,
    pub ending: Option<FailureClaim>,
    pub derivation: Option<Derivation>,
    pub repair: Option<Repair>,
}

impl OwnRun {
    pub fn of(
        document: &Document,
        outline: &NameOutline<'_>,
        model: Model,
        run: Run,
        limits: Limits,
    ) -> OwnRun {
        let ending = FailureClaim::of(outline, model, &run);
        let (mut derivation, mut repair) = (None, None);
        if !matches!(run.outcome.end, End::Ok | End::Unsupported) {
            derivation = Derivation::of(outline, model, OutcomePart::Failure, limits);
            let limits = limits.for_trials_beside(&run);
            repair = RepairSearch { document, outline, model, run: &run, limits }.of_failure();
        }
        OwnRun { model, run, ending, derivation, repair }
    }
}

impl Claim for OwnRun {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        checker.all(&self.ending)?;
        checker.all(&self.derivation)?;
        checker.all(&self.repair)
    }
}

pub struct Summary {
    /// The reader's language, unless they have asked about other models, and those diverge.
    pub own: Option<OwnRun>,
    /// A clause.
    pub headline: Prose,
    /// Whether the headline and `failure` say all that there is to say of the outcomes.
    pub has_every_outcome: bool,
    /// Why the own run does not finish.
    pub failure: Option<Passage>,
    /// The positions of the models that have not differed when they come to a form that they lack.
    pub unable: Vec<usize>,
    /// The main difference, and then a line for each lack.
    pub differences: Vec<Passage>,
    pub notes: Vec<Passage>,
    /// The causes that `differences` leaves out.
    pub further_causes: Vec<Cause>,
}

impl Analysis<'_> {
    pub fn summary(&self) -> Summary {
        let (runs, claims) = (&self.comparison.runs, self.claims());
        let wording = Wording::new(self.document).with_detail(Detail::Brief);
        let own = self.own_run();
        let fullest =
            own.as_ref().map(|it| &it.run).or(runs.iter().find(|run| lack_of(run).is_none()));
        let is_unable = |run: &Run| {
            lack_of(run).is_some()
                && fullest
                    .is_some_and(|it| lack_of(it).is_none() && begins(&run.outcome, &it.outcome))
        };
        let unable = runs.iter().positions(is_unable).collect_vec();
        let all_able = |test: fn(&Run, &Run) -> bool| {
            own.as_ref()
                .is_some_and(|own| runs.iter().all(|run| is_unable(run) || test(run, &own.run)))
        };
        let are_alike =
            all_able(|a, b| a.outcome == b.outcome && place_of_failure(a) == place_of_failure(b));
        let stop_together = all_able(stop_at_one_mistake);
        let main = claims.explanations.iter().find(|it| is_a_real_difference(it));
        let main = main.filter(|it| !(stop_together && it.severity == Severity::ErrorKind));
        let lacks = claims
            .endings
            .iter()
            .flatten()
            .filter(|it| Cause::of_lack(&it.failure.problem).is_some());
        let mut differences =
            wording.lacks(lacks.filter(|it| unable.iter().any(|&at| self.models[at] == it.model)));
        differences.splice(..0, main.map(|it| wording.explanation(it)));
        let mut further_causes = self.comparison.causes();
        // That Racket finds a slip before the run, and the other models during it, is not worth a second look.
        further_causes.retain(|&cause| !(stop_together && cause == Cause::CompileError));
        further_causes.retain(|cause| differences.iter().all(|it| it.label != cause.name()));
        let has_every_outcome = own.as_ref().is_some_and(|own| {
            (are_alike || stop_together) && wording.results_in_brief(&own.run.outcome).is_some()
        });
        let failure = own.as_ref().and_then(|own| wording.own_failure(own));
        let mut notes =
            wording.notes(&notes_worth_a_first_look(claims, own.as_ref(), main.is_some()));
        // One place is shown once.
        for later in differences.iter_mut().chain(&mut notes) {
            later
                .place
                .take_if(|place| failure.as_ref().is_some_and(|it| it.place == Some(*place)));
        }
        Summary {
            headline: self.headline(own.as_ref(), are_alike, stop_together),
            has_every_outcome,
            failure,
            notes,
            own,
            unable,
            differences,
            further_causes,
        }
    }

    fn own_run(&self) -> Option<OwnRun> {
        let (program, runs) = (&self.document.program, &self.comparison.runs);
        let taught = Model::taught_for(program);
        let (model, run) = match self.models.iter().position(|&model| model == taught) {
            Some(position) => (taught, runs[position].clone()),
            None if self.models == Model::defaults_for(program) => {
                (taught, taught.run(program, self.limits, None))
            }
            None if self.comparison.verdict() == Verdict::Agree => {
                (self.models[0], runs[0].clone())
            }
            None => return None,
        };
        Some(OwnRun::of(self.document, &self.outline, model, run, self.limits))
    }

    fn headline(&self, own: Option<&OwnRun>, are_alike: bool, stop_together: bool) -> Prose {
        let comparison = &self.comparison;
        let verdict = verdict::of_comparison(comparison);
        let Some(own) = own else { return Prose::text(verdict) };
        let does = Wording::new(self.document).own_outcome(own);
        match comparison.verdict() {
            Verdict::Inconclusive
                if own.run.outcome.end == End::Limit || own.run.hit_missing_feature() =>
            {
                prose!("{does}, so this is inconclusive")
            }
            Verdict::Inconclusive => prose!("{does}, but the comparison is {verdict}"),
            _ if self.models == [own.model] => does,
            Verdict::Agree
                if !are_alike
                    && !stop_together
                    && comparison.runs[0].outcome != own.run.outcome =>
            {
                prose!("{does}, which none of the models does")
            }
            Verdict::Agree if own.ending.is_some() => prose!("{does}, and so does every model"),
            Verdict::Agree => prose!("{does}, and {verdict}"),
            Verdict::Diverge if are_alike => {
                let causes = listed(comparison.causes().iter().map(|cause| cause.name()));
                prose!("{does}, and the models diverge only in what they can run ({causes})")
            }
            Verdict::Diverge if stop_together => {
                prose!("{does}, and every model stops at the same place")
            }
            Verdict::Diverge if own.ending.is_some() => prose!("{does}, and {verdict}"),
            Verdict::Diverge => prose!("{does}, but {verdict}"),
        }
    }
}

fn lack_of(run: &Run) -> Option<Cause> {
    Cause::of_lack(&run.failure.as_ref()?.problem)
}

fn begins(start: &Outcome, whole: &Outcome) -> bool {
    whole.values.starts_with(&start.values) && whole.output.starts_with(&start.output)
}

fn place_of_failure(run: &Run) -> Option<evaldiff_syntax::Span> {
    run.failure.as_ref().filter(|_| run.outcome.end != End::Limit).map(|failure| failure.span)
}

/// Whether both stop at one place, and differ at most in what they call the error, and in how early they find it.
fn stop_at_one_mistake(run: &Run, own: &Run) -> bool {
    let is_refused =
        matches!(own.failure.as_ref().map(|it| &it.problem), Some(Problem::NotCompiled(_)));
    let shows_the_same =
        (&run.outcome.values, &run.outcome.output) == (&own.outcome.values, &own.outcome.output);
    place_of_failure(own).is_some()
        && place_of_failure(run) == place_of_failure(own)
        && (is_refused || shows_the_same)
}

/// False for a lack, and for a rule that a model would show only if it did not stop at a lack first.
fn is_a_real_difference(explanation: &Explanation) -> bool {
    let mut sides = explanation.contrast().into_iter().flat_map(|it| it.sides.iter().take(2));
    let stops_at_a_lack = |[own, other]: [&FormResult; 2]| {
        matches!(own.stop, Some((End::Unsupported, _))) && other.output.starts_with(&own.output)
    };
    let only_stops = match &explanation.evidence {
        Evidence::Results(difference) => {
            let [a, b] = &difference.results;
            stops_at_a_lack([a, b]) || stops_at_a_lack([b, a])
        }
        _ => false,
    };
    !explanation.cause.is_a_lack()
        && !only_stops
        && !sides.any(|side| matches!(side.kind, BehaviourKind::Never(Some((End::Unsupported, _)))))
}

fn notes_worth_a_first_look(
    claims: &Claims,
    own: Option<&OwnRun>,
    has_a_difference: bool,
) -> Claims {
    let mut notes = claims.clone();
    if has_a_difference {
        notes.accidents.clear();
    }
    // The headline has said what OCaml does.
    if own.is_some_and(|own| own.model == Model::ocaml()) {
        notes.real_ocaml.retain(|it| matches!(it, RealOcamlClaim::AcceptsData(_)));
    }
    notes
}
