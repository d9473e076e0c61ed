//! Two traces side by side, around the first step where they diverge.

use std::ops::Range;

use evaldiff_diagram::FrameLimits;
use evaldiff_oracle::Model;
use evaldiff_prose::Prose;
use evaldiff_runtime::{Limits, Problem};
use evaldiff_syntax::Document;
use itertools::Itertools;
use similar::DiffTag;
use similar::algorithms::{Capture, Compact, Replace, myers};

use super::contrast::contrast;
use super::{DiagramOption, EventInfo, Line, ShownOrFolded, TracedRun};
use crate::claims::{AfterSharedSteps, DelayedOperands, NameOutline, Recording, TraceDivergence};
use crate::wording::Wording;

/// At least this many steps after the divergence are searched for ones that match again.
const LOOKAHEAD: usize = 200;

/// A longer stretch of one model's own bookkeeping is folded, unless the window is wider.
const MAX_BOOKKEEPING: usize = 8;

/// How much of the traces to keep, around the divergence.
#[derive(Clone, Copy)]
pub struct Window {
    pub rows_before: usize,
    pub rows_after: usize,
    /// Runs that have no more steps than this between them are shown whole.
    pub whole_up_to: usize,
    pub drawing: DiagramOption,
}

impl Window {
    /// This many rows on either side of the divergence, each with its diagrams.
    pub fn drawn(rows: usize, frame_limits: FrameLimits) -> Window {
        let drawing = DiagramOption::Each(frame_limits);
        Window { rows_before: rows, rows_after: rows, whole_up_to: 0, drawing }
    }

    fn widened_for(self, [a, b]: &[Recording; 2]) -> Window {
        let (rows, is_short) = (a.events + b.events, a.numbered + b.numbered <= self.whole_up_to);
        if is_short { Window { rows_before: rows, rows_after: rows, ..self } } else { self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepRelation {
    /// Each model does its own housekeeping, which is not compared.
    Bookkeeping,
    Same,
    Divergence,
    Different,
}

pub struct Row {
    pub relation: StepRelation,
    pub lines: [Option<Line>; 2],
}

pub struct AlignedTrace {
    pub models: [Model; 2],
    pub rows: Vec<ShownOrFolded<Row>>,
    pub conclusion: Prose,
}

impl AlignedTrace {
    pub fn divergence(&self) -> Option<&Row> {
        let mut shown = self.rows.iter().filter_map(ShownOrFolded::shown);
        shown.find(|row| row.relation == StepRelation::Divergence)
    }
}

/// The step or event of each model that stands in one row, by its number.
type Pairing = (StepRelation, [Option<usize>; 2]);

/// A row before it is described: the numbers of its events.
pub(super) type PlannedRow = ShownOrFolded<Pairing>;

/// A place where steps may be left out. How many is known once the rows have been described.
const FOLD: PlannedRow = ShownOrFolded::Folded(0);

pub fn aligned(
    document: &Document,
    models: [Model; 2],
    limits: Limits,
    window: Window,
) -> AlignedTrace {
    let outline = NameOutline::of(&document.program);
    let traced = models.map(|model| TracedRun { document, outline: &outline, model, limits });
    let runs = traced.map(TracedRun::record);
    let divergence = TraceDivergence::of(models, &runs);
    let window = window.widened_for(&runs);
    let plan = plan(&runs, &divergence, window);
    let mut lines = [0, 1].map(|side| {
        let wanted = plan.iter().filter_map(|entry| entry.shown()?.1[side]).collect_vec();
        let is_wanted = |info: EventInfo| wanted.binary_search(&info.event).is_ok();
        traced[side].describe(is_wanted, window.drawing).into_iter()
    });
    let bindings = Wording::new(document).bindings_at(&divergence);
    let row = |entry: PlannedRow| match entry {
        ShownOrFolded::Folded(steps) => Some(ShownOrFolded::Folded(steps)),
        ShownOrFolded::Shown((relation, events)) => {
            let lines = [0, 1].map(|side| events[side].and_then(|_| lines[side].next()));
            let silences = lines.each_ref().map(|line| line.as_ref().map(|it| it.is_silent));
            let is_compared = shows_silent_lines(relation, silences);
            let mut lines = lines.map(|line| line.filter(|line| is_compared || !line.is_silent));
            let relation = match &mut lines {
                [Some(a), Some(b)] => contrast(document, relation, [a, b], &bindings),
                _ => relation,
            };
            let has_a_line = lines.iter().any(Option::is_some);
            has_a_line.then_some(ShownOrFolded::Shown(Row { relation, lines }))
        }
    };
    let mut rows: Vec<ShownOrFolded<Row>> = plan.into_iter().filter_map(row).collect();
    count_folds(&mut rows, runs.each_ref().map(|run| run.numbered));
    let mut aligned = AlignedTrace { models, rows, conclusion: Prose::default() };
    let steps =
        aligned.divergence().map(|row| row.lines.each_ref().map(|it| Some(it.as_ref()?.step)));
    aligned.conclusion = conclusion(traced, &runs, &divergence, steps.unwrap_or_default());
    aligned
}

/// Where the two diverge, at `steps`, and how each ends.
pub(super) fn conclusion(
    traced: [TracedRun<'_>; 2],
    runs: &[Recording; 2],
    divergence: &TraceDivergence,
    steps: [Option<usize>; 2],
) -> Prose {
    let computes_reads = runs.iter().any(|run| run.computes_reads);
    let verdict = Wording::new(traced[0].document).divergence(divergence, steps, computes_reads);
    let results = [0, 1].map(|side| traced[side].conclusion(&runs[side].run).then("."));
    Prose::join([verdict].into_iter().chain(results), " ")
}

/// A line that rewrites nothing is shown only beside a step that it is compared with.
/// For each side that has a line, `silences` says whether it is such a one.
pub(super) fn shows_silent_lines(relation: StepRelation, silences: [Option<bool>; 2]) -> bool {
    relation == StepRelation::Divergence
        || (relation != StepRelation::Bookkeeping
            && !silences.contains(&None)
            && silences.contains(&Some(false)))
}

/// Gives each fold the most numbered steps that either model takes in it, and drops those with none.
fn count_folds(rows: &mut Vec<ShownOrFolded<Row>>, totals: [usize; 2]) {
    fn line_in(entry: &ShownOrFolded<Row>, side: usize) -> Option<&Line> {
        entry.shown()?.lines[side].as_ref()
    }
    let mut passed = [0_usize; 2];
    for at in 0..rows.len() {
        let mut skipped = 0;
        for side in 0..2 {
            if let Some(line) = line_in(&rows[at], side) {
                passed[side] = line.step - usize::from(line.is_silent);
            } else if matches!(rows[at], ShownOrFolded::Folded(_)) {
                let next = rows[at..].iter().find_map(|entry| line_in(entry, side));
                let reached = next.map_or(totals[side], |line| line.step - 1);
                skipped = skipped.max(reached - passed[side]);
                passed[side] = reached;
            }
        }
        if let ShownOrFolded::Folded(steps) = &mut rows[at] {
            *steps = skipped;
        }
    }
    rows.retain(|entry| !matches!(entry, ShownOrFolded::Folded(0)));
}

/// The step to show for each model where they diverge. If one delays an operand, substitution has
/// rewritten nothing yet, and the rewriting that comes of it says more.
fn steps_at_divergence(runs: &[Recording; 2], shared: usize) -> [Option<usize>; 2] {
    let is_delay = |run: &Recording| {
        run.steps.get(shared).is_some_and(|it| it.passing == DelayedOperands::DelaysOne)
    };
    let looks_ahead = runs.iter().any(is_delay);
    runs.each_ref().map(|run| {
        let number = run.steps.get(shared)?.number;
        let mut leading_up =
            run.steps[shared..].iter().take_while(|it| looks_ahead && it.number == number);
        Some(shared + leading_up.position(|it| it.is_numbered).unwrap_or(0))
    })
}

pub(super) fn plan(
    runs: &[Recording; 2],
    divergence: &TraceDivergence,
    window: Window,
) -> Vec<PlannedRow> {
    let shared = divergence.shared;
    let diverges = matches!(divergence.then, AfterSharedSteps::Until(_));
    let first = shared.saturating_sub(window.rows_before);
    let mut pairs: Vec<Pairing> =
        (first..shared).map(|step| (StepRelation::Same, [Some(step); 2])).collect();
    if diverges {
        let steps = steps_at_divergence(runs, shared);
        pairs.push((StepRelation::Divergence, steps));
        let next = steps.map(|step| step.unwrap_or(shared) + 1);
        pairs.extend(realign(runs, next, LOOKAHEAD.max(window.rows_after)));
    }
    let mut next = runs.each_ref().map(|run| event_after(run, first));
    let mut rows: Vec<PlannedRow> = Vec::from_iter((first > 0).then_some(FOLD));
    let events_of = |(relation, steps): Pairing| {
        (relation, [0, 1].map(|side| steps[side].map(|step| runs[side].steps[step].event)))
    };
    let mut pairs = pairs.into_iter().map(events_of).collect_vec();
    if let Some((side, event)) = beside_a_refusal(runs, shared).filter(|_| diverges) {
        let mut later = [None; 2];
        later[side] = pairs[shared - first].1[side].replace(event);
        pairs.insert(shared - first + 1, (StepRelation::Different, later));
    }
    for (relation, events) in pairs {
        let gaps = [0, 1].map(|side| next[side]..events[side].unwrap_or(next[side]));
        rows.extend(bookkeeping(gaps, window));
        rows.push(ShownOrFolded::Shown((relation, events)));
        next = [0, 1].map(|side| events[side].map_or(next[side], |event| event + 1));
    }
    let has_ended =
        |side: usize| runs[side].steps.last().is_none_or(|last| last.event < next[side]);
    if has_ended(0) && has_ended(1) {
        rows.extend(bookkeeping([0, 1].map(|side| next[side]..runs[side].events), window));
    }
    cut_to_window(rows, window)
}

/// The number of the event that follows this many steps.
fn event_after(run: &Recording, steps: usize) -> usize {
    run.steps[..steps].last().map_or(0, |step| step.event + 1)
}

/// A belief may refuse a lambda or a definition, which is no step in the other run. That run's next step
/// may be far off, so this gives its side, and the bookkeeping that it does at that moment instead.
fn beside_a_refusal(runs: &[Recording; 2], shared: usize) -> Option<(usize, usize)> {
    let refuses = |run: &Recording| {
        let problem = run.run.failure.as_ref().map(|it| &it.problem);
        run.steps.len() == shared + 1
            && matches!(problem, Some(Problem::ProcedureAsValue | Problem::Shadows(_)))
    };
    let refuser = runs.iter().position(refuses)?;
    let other = 1 - refuser;
    let start = runs.each_ref().map(|run| event_after(run, shared));
    let event = start[other] + runs[refuser].steps[shared].event - start[refuser];
    (event < runs[other].steps.get(shared)?.event).then_some((other, event))
}

/// The two stretches end together, just before the step that they lead to.
fn bookkeeping(gaps: [Range<usize>; 2], window: Window) -> impl Iterator<Item = PlannedRow> {
    let longest = gaps[0].len().max(gaps[1].len());
    let folded = longest.saturating_sub(MAX_BOOKKEEPING.max(window.rows_before));
    let from_end =
        move |back: usize| gaps.clone().map(|gap| (back <= gap.len()).then(|| gap.end - back));
    let shown = (1..=longest - folded)
        .rev()
        .map(move |back| ShownOrFolded::Shown((StepRelation::Bookkeeping, from_end(back))));
    (folded > 0).then_some(FOLD).into_iter().chain(shown)
}

/// Matches up the steps from `from` on.
fn realign(runs: &[Recording; 2], from: [usize; 2], most: usize) -> Vec<Pairing> {
    let [old, new] = [0, 1].map(|side| {
        let steps = runs[side].steps.iter().skip(from[side]).take(most);
        steps.map(|step| (step.key, step.passing)).collect::<Vec<_>>()
    });
    let rows_of = |operation: &similar::DiffOp| {
        let (tag, old, new) = operation.as_tag_tuple();
        let relation =
            if tag == DiffTag::Equal { StepRelation::Same } else { StepRelation::Different };
        let (length, ranges) = (old.len().max(new.len()), [old, new]);
        (0..length).map(move |offset| {
            (relation, [0, 1].map(|side| Some(from[side] + ranges[side].clone().nth(offset)?)))
        })
    };
    // Naming the one algorithm keeps the crate's five others out of the page's download.
    let mut operations = Compact::new(Replace::new(Capture::new()), &old[..], &new[..]);
    let Ok(()) = myers::diff(&mut operations, &old[..], 0..old.len(), &new[..], 0..new.len());
    operations.into_inner().into_inner().ops().iter().flat_map(rows_of).collect()
}

/// Cuts the rows down to the window around the divergence, or around the end if there is none.
fn cut_to_window(mut rows: Vec<PlannedRow>, window: Window) -> Vec<PlannedRow> {
    let diverges = |row: &PlannedRow| matches!(row.shown(), Some((StepRelation::Divergence, _)));
    let centre = rows.iter().position(diverges).unwrap_or(rows.len());
    rows.truncate(centre + 1 + window.rows_after);
    let hidden = centre.saturating_sub(window.rows_before);
    if hidden > 0 {
        rows.splice(..hidden, [FOLD]);
    }
    rows.push(FOLD);
    rows
}
