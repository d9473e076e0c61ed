//! Two traces side by side, around the first step where they part.

use std::ops::Range;

use evaldiff_models::Limits;
use evaldiff_oracle::Model;
use evaldiff_oracle::claims::{Outline, Parting, Recording, Together};
use evaldiff_syntax::Document;
use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::{Drawing, Entry, Line, Traced};
use crate::Prose;
use crate::wording::Wording;

/// At least this many steps after the parting are searched for ones that match again.
const LOOKAHEAD: usize = 200;

/// A longer stretch of one model's own bookkeeping is folded, unless the window is wider.
const MAX_BOOKKEEPING: usize = 8;

/// How much of the traces to keep, around the parting.
#[derive(Clone, Copy)]
pub struct Window {
    pub rows_before: usize,
    pub rows_after: usize,
    pub drawing: Drawing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Each model does its own housekeeping, which is not compared.
    Bookkeeping,
    Same,
    Parting,
    Different,
}

pub struct Row {
    pub relation: Relation,
    pub lines: [Option<Line>; 2],
}

pub struct Aligned {
    pub models: [Model; 2],
    pub rows: Vec<Entry<Row>>,
    /// The number of steps that they share before they part, or as far as they were followed.
    pub shared: usize,
    pub conclusion: Prose,
}

impl Aligned {
    pub fn parting(&self) -> Option<&Row> {
        self.shown().find(|row| row.relation == Relation::Parting)
    }

    fn shown(&self) -> impl Iterator<Item = &Row> {
        self.rows
            .iter()
            .filter_map(|entry| if let Entry::Shown(row) = entry { Some(row) } else { None })
    }
}

/// A row before it is described: the numbers of its events.
type Plan = Entry<(Relation, [Option<usize>; 2])>;

pub fn aligned(document: &Document, models: [Model; 2], limits: Limits, window: Window) -> Aligned {
    let outline = Outline::of(&document.program);
    let traced = models.map(|model| Traced { document, outline: &outline, model, limits });
    let runs = traced.map(Traced::record);
    let parting = Parting::of(models, &runs);
    let plan = plan(&runs, parting.shared, matches!(parting.then, Together::Until(_)), window);
    let mut lines = [0, 1].map(|side| {
        let wanted: Vec<usize> = plan
            .iter()
            .filter_map(
                |entry| if let Entry::Shown((_, events)) = entry { events[side] } else { None },
            )
            .collect();
        traced[side]
            .describe(|moment| wanted.binary_search(&moment.event).is_ok(), window.drawing)
            .into_iter()
    });
    let wording = Wording::new(document);
    let row = |entry: Plan| match entry {
        Entry::Folded(steps) => Some(Entry::Folded(steps)),
        Entry::Shown((relation, events)) => {
            let mut lines = [0, 1].map(|side| events[side].and_then(|_| lines[side].next()));
            if let (Relation::Parting, [Some(a), Some(b)]) = (relation, &mut lines)
                && a.remark == b.remark
            {
                for (line, source) in [a, b].into_iter().zip(wording.sources_at(&parting)) {
                    line.remark = std::mem::take(&mut line.remark).then(source);
                }
            }
            // A line that rewrites nothing is shown only beside a step that it is compared with.
            let is_compared = relation == Relation::Parting
                || (relation != Relation::Bookkeeping
                    && lines.iter().all(Option::is_some)
                    && lines.iter().flatten().any(|line| !line.is_silent));
            let lines = lines.map(|line| line.filter(|line| is_compared || !line.is_silent));
            lines.iter().any(Option::is_some).then_some(Entry::Shown(Row { relation, lines }))
        }
    };
    let results = [0, 1].map(|side| traced[side].conclusion(&runs[side].run).say("."));
    Aligned {
        models,
        rows: plan.into_iter().filter_map(row).collect(),
        shared: parting.shared,
        conclusion: Prose::join([wording.parting(&parting)].into_iter().chain(results), " "),
    }
}

fn plan(runs: &[Recording; 2], shared: usize, parts: bool, window: Window) -> Vec<Plan> {
    let first = shared.saturating_sub(window.rows_before);
    let mut pairs: Vec<(Relation, [Option<usize>; 2])> =
        (first..shared).map(|step| (Relation::Same, [Some(step); 2])).collect();
    if parts {
        pairs.push((
            Relation::Parting,
            runs.each_ref().map(|run| (shared < run.steps.len()).then_some(shared)),
        ));
        pairs.extend(realign(runs, shared + 1, LOOKAHEAD.max(window.rows_after)));
    }
    let mut next =
        runs.each_ref().map(|run| first.checked_sub(1).map_or(0, |step| run.steps[step].event + 1));
    let mut rows: Vec<Plan> = Vec::from_iter((first > 0).then_some(Entry::Folded(first)));
    for (relation, steps) in pairs {
        let events = [0, 1].map(|side| steps[side].map(|step| runs[side].steps[step].event));
        let gaps = [0, 1].map(|side| next[side]..events[side].unwrap_or(next[side]));
        rows.extend(bookkeeping(gaps, window));
        rows.push(Entry::Shown((relation, events)));
        next = [0, 1].map(|side| events[side].map_or(next[side], |event| event + 1));
    }
    let has_ended =
        |side: usize| runs[side].steps.last().is_none_or(|last| last.event < next[side]);
    if has_ended(0) && has_ended(1) {
        rows.extend(bookkeeping([0, 1].map(|side| next[side]..runs[side].events), window));
    }
    trim(rows, runs, window)
}

/// The two stretches end together, just before the step that they lead to.
fn bookkeeping(gaps: [Range<usize>; 2], window: Window) -> impl Iterator<Item = Plan> {
    let longest = gaps[0].len().max(gaps[1].len());
    let most = if window.drawing == Drawing::None {
        MAX_BOOKKEEPING
    } else {
        MAX_BOOKKEEPING.max(window.rows_before)
    };
    let folded = longest.saturating_sub(most);
    let from_end =
        move |back: usize| gaps.clone().map(|gap| (back <= gap.len()).then(|| gap.end - back));
    let shown = (1..=longest - folded)
        .rev()
        .map(move |back| Entry::Shown((Relation::Bookkeeping, from_end(back))));
    (folded > 0).then_some(Entry::Folded(folded)).into_iter().chain(shown)
}

/// Matches up the steps from `from` on.
fn realign(runs: &[Recording; 2], from: usize, most: usize) -> Vec<(Relation, [Option<usize>; 2])> {
    let [old, new] = runs
        .each_ref()
        .map(|run| run.steps.iter().skip(from).take(most).map(|step| step.key).collect::<Vec<_>>());
    let rows_of = |operation: &similar::DiffOp| {
        let (tag, old, new) = operation.as_tag_tuple();
        let relation = if tag == DiffTag::Equal { Relation::Same } else { Relation::Different };
        (0..old.len().max(new.len())).map(move |offset| {
            (
                relation,
                [old.clone(), new.clone()]
                    .map(|mut range| range.nth(offset).map(|step| from + step)),
            )
        })
    };
    capture_diff_slices(Algorithm::Myers, &old, &new).iter().flat_map(rows_of).collect()
}

/// Cuts the rows down to the window around the parting, or around the end if there is none.
fn trim(mut rows: Vec<Plan>, runs: &[Recording; 2], window: Window) -> Vec<Plan> {
    let centre = rows
        .iter()
        .position(|row| matches!(row, Entry::Shown((Relation::Parting, _))))
        .unwrap_or(rows.len());
    rows.truncate(centre + 1 + window.rows_after);
    let hidden = centre.saturating_sub(window.rows_before);
    if hidden > 0 {
        let steps = rows
            .drain(..hidden)
            .map(|row| if let Entry::Folded(steps) = row { steps } else { 1 })
            .sum();
        rows.insert(0, Entry::Folded(steps));
    }
    let last_shown = |side: usize| {
        rows.iter()
            .rev()
            .find_map(|row| if let Entry::Shown((_, events)) = row { events[side] } else { None })
    };
    let left = [0, 1].map(|side| runs[side].events - last_shown(side).map_or(0, |event| event + 1));
    rows.extend((left != [0, 0]).then_some(Entry::Folded(left[0].max(left[1]))));
    rows
}
