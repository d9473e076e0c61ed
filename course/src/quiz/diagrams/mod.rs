//! Questions that ask for the environment at one moment of a run.
//!
//! `timeline` finds the moments that a student can identify, and what made each frame. `wording`
//! says both in words, `state` reads the answers off the machine, and `generate` finds programs.

mod generate;
mod state;
mod timeline;
mod wording;

use evaldiff_diagram::{BlankFrame, Diagram};
use evaldiff_oracle::Model;
use evaldiff_prose::Prose;
use evaldiff_syntax::Document;
pub use state::FrameAnswer;
use timeline::{FrameMaker, Moment, MomentKind, Timeline};

use super::own::{self, UnfitReason};

/// A step that nobody chose has at most this many frames, and if possible at least this many.
const MOST_FRAMES: usize = 9;
const SEVERAL_FRAMES: usize = 3;

const DEFAULT_QUESTIONS: usize = 3;

pub struct DiagramRequest {
    /// It must have environments.
    pub taught: Model,
    pub seed: u64,
    pub questions: Option<usize>,
    /// Programs to set in place of generated ones, each with the step to ask about.
    pub own: Option<Vec<(Document, StepChoice)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepChoice {
    /// Whichever shows most, and still fits on a page.
    Instructive,
    /// As a trace numbers it. A step that changes nothing stands for the latest that did.
    Step(usize),
    /// After the top-level form that has this line, counted with any comments.
    Line(usize),
    End,
}

pub struct DiagramQuiz {
    pub taught: Model,
    pub questions: Vec<DiagramQuestion>,
    /// The positions of the instructor's programs that could not be set, with why.
    pub unfit: Vec<(usize, UnfitReason)>,
}

pub struct DiagramQuestion {
    /// Read from the text that the sheet shows.
    pub document: Document,
    /// The moment, as a phrase such as "just after line 5 has run".
    pub when: Prose,
    /// The steps that a trace has numbered by then.
    pub step: usize,
    /// In the order of their making, from the global frame on.
    pub frames: Vec<FrameAnswer>,
    /// What made each frame after the global one.
    pub makers: Vec<Prose>,
    pub solution: Diagram,
}

pub fn diagram_quiz(request: &DiagramRequest) -> DiagramQuiz {
    let DiagramRequest { taught, seed, questions: wanted, .. } = *request;
    let Some(own) = &request.own else {
        let questions = generate::questions(taught, seed, wanted.unwrap_or(DEFAULT_QUESTIONS));
        return DiagramQuiz { taught, questions, unfit: Vec::new() };
    };
    let (mut questions, mut unfit) = (Vec::new(), Vec::new());
    for (position, (document, step)) in own.iter().enumerate() {
        let question = match wanted == Some(questions.len()) {
            true => Err(UnfitReason::NoRoom),
            false => DiagramQuestion::from_own(document, taught, *step),
        };
        match question {
            Ok(question) => questions.push(question),
            Err(reason) => unfit.push((position, reason)),
        }
    }
    DiagramQuiz { taught, questions, unfit }
}

impl DiagramQuestion {
    fn from_own(own: &Document, model: Model, step: StepChoice) -> Result<Self, UnfitReason> {
        let (shown, _) = own::as_shown(own, model)?;
        let timeline = Timeline::of(&shown, model);
        let chosen = match step {
            StepChoice::Instructive => {
                return DiagramQuestion::at_first(
                    &shown,
                    model,
                    &timeline,
                    most_instructive_first(&timeline),
                );
            }
            StepChoice::Step(number) if number > timeline.steps => {
                Err(UnfitReason::NoSuchStep { steps: timeline.steps })
            }
            StepChoice::Step(number) => {
                timeline.moments.iter().rfind(|it| it.step <= number).ok_or(UnfitReason::NothingYet)
            }
            // Without its comments the program has other lines, but the same events.
            StepChoice::Line(line) => {
                let position = Timeline::of(own, model).after_line(line).map(|it| it.position);
                let mut ends = timeline
                    .moments
                    .iter()
                    .filter(|it| matches!(it.kind, MomentKind::FormDone { .. }));
                ends.find(|it| position.is_some_and(|at| it.position >= at))
                    .ok_or(UnfitReason::LineNotReached)
            }
            StepChoice::End => timeline.moments.last().ok_or(UnfitReason::NothingYet),
        };
        DiagramQuestion::at_first(&shown, model, &timeline, [chosen?])
    }

    /// Asks about the first of these moments that can be drawn whole.
    fn at_first<'t>(
        document: &Document,
        model: Model,
        timeline: &Timeline,
        moments: impl IntoIterator<Item = &'t Moment>,
    ) -> Result<Self, UnfitReason> {
        let ask = |moment: &Moment| {
            let (frames, solution) = state::at(document, model, moment)?;
            let makers = wording::makers(document, timeline, frames.len());
            let makers = makers.ok_or(UnfitReason::HiddenFrame)?;
            let (when, step) = (wording::when(document, timeline, moment, &makers), moment.step);
            Ok(DiagramQuestion { document: document.clone(), when, step, frames, makers, solution })
        };
        let mut first_failure = None;
        for moment in moments {
            match ask(moment) {
                Ok(question) => return Ok(question),
                Err(reason) => first_failure = first_failure.or(Some(reason)),
            }
        }
        Err(first_failure.unwrap_or(UnfitReason::MakesNoFrame))
    }

    pub fn text(&self) -> &str {
        &self.document.sources.files()[0].text
    }

    pub fn blank(&self) -> Diagram {
        let blank = |(position, frame): (usize, &FrameAnswer)| BlankFrame {
            name: frame.name.clone(),
            variables: frame.bindings.iter().map(|(name, _)| name.clone()).collect(),
            asks_for_parent: position > 0,
        };
        Diagram::blank(&self.frames.iter().enumerate().map(blank).collect::<Vec<_>>())
    }
}

/// A later moment has more to show. The end of a top-level form is the easiest to identify, so it
/// is worth a frame or two.
fn most_instructive_first(timeline: &Timeline) -> Vec<&Moment> {
    let worth = |moment: &Moment| match moment.kind {
        MomentKind::FormDone { .. } if moment.frames >= SEVERAL_FRAMES => Some(moment.frames + 2),
        MomentKind::FormDone { .. } => Some(moment.frames),
        MomentKind::FrameMade => {
            let has_a_body =
                matches!(timeline.newest_maker(moment)?, FrameMaker::Call | FrameMaker::Let);
            has_a_body.then_some(moment.frames)
        }
        _ => None,
    };
    let fits = |it: &&Moment| (2..=MOST_FRAMES).contains(&it.frames) && worth(it).is_some();
    let mut moments: Vec<&Moment> = timeline.moments.iter().filter(fits).collect();
    moments.sort_by_key(|it| std::cmp::Reverse((worth(it), it.position)));
    moments
}
