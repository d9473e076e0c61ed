//! One step of a run or of two, with its diagrams.

use evaldiff_course::notes::how_to_read;
use evaldiff_diagram::{Diagram, FrameLimits};
use evaldiff_explain::trace::{Line, RowContents, StepRelation, SteppableTrace};
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, Term, thousands};
use evaldiff_runtime::Limits;
use serde::{Deserialize, Serialize};

use crate::job::{Job, Problem};
use crate::words::{Place, Words};

/// As in `evaldiff trace`.
const TRACED_STEPS: u64 = 100_000;

/// Whatever the step limit, since every step of a trace takes memory.
const MOST_TRACED_STEPS: u64 = 1_000_000;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
pub enum StepAddress {
    Row(usize),
    /// As a link has it: `7`, `7,9`, `end`, `parting`, or nothing.
    Named(String),
}

/// Keeps the latest trace, since the next request is most often for a step beside this one.
#[derive(Default)]
pub struct Stepper(Option<(Job, SteppableTrace)>);

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Step {
    rows: usize,
    row: usize,
    divergence: Option<usize>,
    /// What a link calls this row.
    name: String,
    status: String,
    /// Why this is not the step that was asked for.
    apology: Option<String>,
    panels: Vec<Panel>,
    legend: Words,
    conclusion: Words,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Panel {
    model: String,
    steps: usize,
    /// Whether it takes a step in this row.
    moves: bool,
    /// Its latest step, unless it has yet to begin.
    state: Option<MachineState>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct MachineState {
    step: usize,
    code: Words,
    remark: Words,
    place: Place,
    calls: Vec<String>,
    output: String,
    description: String,
    svg: String,
    files: DiagramFiles,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DiagramFiles {
    svg: String,
    tikz: String,
}

impl Stepper {
    /// `None` if the program takes no steps.
    pub fn step(
        &mut self,
        job: Job,
        at: &StepAddress,
        frames: FrameLimits,
    ) -> Result<Option<Step>, Problem> {
        let kept = self.0.take().filter(|(known, _)| *known == job);
        let trace = kept.map_or_else(|| trace_of(&job), |(_, trace)| Ok(trace))?;
        let (_, trace) = self.0.insert((job, trace));
        Ok((trace.rows() > 0).then(|| Step::of(trace, at, frames)))
    }
}

fn trace_of(job: &Job) -> Result<SteppableTrace, Problem> {
    let limits = job.limits(TRACED_STEPS)?;
    let limits = Limits { steps: limits.steps.min(MOST_TRACED_STEPS), ..limits };
    let (document, _) = job.read()?;
    match job.models_as_given()?[..] {
        [only] => Ok(SteppableTrace::of_one(document, only, limits)),
        [a, b] => Ok(SteppableTrace::of_two(document, [a, b], limits)),
        _ => Err(Problem::new("the stepper shows one model or two", "choose them again")),
    }
}

impl Step {
    fn of(trace: &SteppableTrace, at: &StepAddress, frames: FrameLimits) -> Step {
        let (row, apology) = match at {
            StepAddress::Row(row) => ((*row).min(trace.rows() - 1), None),
            StepAddress::Named(name) => row_named(trace, name),
        };
        let contents = trace.at(row, frames);
        let figures = contents.lines.iter().flatten().filter_map(|line| line.figure.as_ref());
        let diagrams: Vec<&Diagram> = figures.map(|figure| &figure.diagram).collect();
        let panel = |(side, (model, steps)): (usize, (Model, usize))| Panel {
            model: model.to_string(),
            steps,
            moves: contents.moves[side],
            state: contents.lines[side].as_ref().and_then(|line| MachineState::of(line, trace)),
        };
        Step {
            rows: trace.rows(),
            row,
            divergence: trace.divergence(),
            name: name_of(trace, row),
            status: status(trace, row, &contents),
            apology,
            panels: trace.models().enumerate().map(panel).collect(),
            legend: Words::of(&how_to_read(&diagrams, trace.document().program.notation)),
            conclusion: in_the_stepper(&trace.conclusion, trace),
        }
    }
}

fn in_the_stepper(prose: &Prose, trace: &SteppableTrace) -> Words {
    let is_at_the_cap = trace.limits().steps == MOST_TRACED_STEPS;
    Words::of(&prose.worded(|term| match term {
        Term::CountedSteps => Some("steps, coarser than those shown here"),
        Term::RaisingSteps if is_at_the_cap => Some("the stepper goes no further"),
        Term::RaisingSteps => Some("you can raise it under Options"),
        // More models may be chosen than are stepped through.
        Term::TheModels => Some("These two models"),
        _ => None,
    }))
}

fn row_named(trace: &SteppableTrace, name: &str) -> (usize, Option<String>) {
    let (last, start) = (trace.rows() - 1, trace.divergence().unwrap_or(0));
    let instead = |row: usize, why: &str| (row, Some(why.to_owned()));
    let (first, second) = name.split_once(',').unwrap_or((name, "0"));
    match (name, first.parse(), second.parse()) {
        ("", ..) => (start, None),
        ("end", ..) => (last, None),
        ("parting", ..) if trace.divergence().is_some() => (start, None),
        ("parting", ..) => instead(0, "There is no parting to show, so this is the first step."),
        (_, Ok(first), Ok(second)) if let Some(row) = trace.row_after([first, second]) => {
            (row, None)
        }
        (_, Ok(_), Ok(_)) => {
            instead(last, "The trace ends before the step that was asked for, so this is its last.")
        }
        _ => instead(start, "What was asked for is no step: give its number, end or parting."),
    }
}

/// Steps are numbered as `evaldiff trace` numbers them, so a link does not depend on how rows are matched.
fn name_of(trace: &SteppableTrace, row: usize) -> String {
    let [first, second] = trace.taken_at(row);
    if first > 0 && trace.row_after([first, 0]) == Some(row) {
        first.to_string()
    } else if trace.row_after([first, second]) == Some(row) {
        format!("{first},{second}")
    } else {
        // Only there can both lines be without a number of their own.
        "parting".to_owned()
    }
}

fn status(trace: &SteppableTrace, row: usize, contents: &RowContents) -> String {
    let end = if row + 1 == trace.rows() { " This is the end of the trace." } else { "" };
    let about = match contents.relation {
        _ if trace.models().count() == 1 => {
            format!("Step {} of {}.", thousands(row as u64 + 1), thousands(trace.rows() as u64))
        }
        StepRelation::Same => "Both do the same.".to_owned(),
        StepRelation::Divergence => "They diverge here.".to_owned(),
        // Before the divergence, only assignments can differ.
        StepRelation::Different if trace.divergence().is_none_or(|divergence| row < divergence) => {
            "They change different variables, but no step has read the difference yet.".to_owned()
        }
        StepRelation::Different => "They differ.".to_owned(),
        StepRelation::Bookkeeping if trace.is_matched(row) => {
            "This is a model's own bookkeeping, and is not compared.".to_owned()
        }
        StepRelation::Bookkeeping => "This far on, steps are no longer compared.".to_owned(),
    };
    about + end
}

impl MachineState {
    fn of(line: &Line, trace: &SteppableTrace) -> Option<MachineState> {
        let figure = line.figure.as_ref()?;
        let (diagram, progress) = (&figure.diagram, &figure.progress);
        Some(MachineState {
            step: line.step,
            code: Words::of(&line.code),
            remark: in_the_stepper(&line.remark, trace),
            place: Place::of(&trace.document().sources, progress.span),
            calls: progress.calls.clone(),
            output: progress.output.clone(),
            description: diagram.description.clone(),
            svg: diagram.to_inline_svg(),
            files: DiagramFiles { svg: diagram.to_svg_file(), tikz: diagram.to_tikz_file() },
        })
    }
}
