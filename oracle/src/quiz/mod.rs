//! Quizzes: teachable programs that together tell some models apart.
//!
//! `candidate` shrinks programs until they are fit to set, `choose` picks a sheet from those,
//! `own` takes an instructor's programs instead, and `mark` fits models to a student's answers.

mod candidate;
mod choose;
mod mark;
mod own;

use candidate::Candidate;
use evaldiff_models::{End, Outcome, Run};
use evaldiff_syntax::{Document, Program};
pub use mark::{Mark, Response};
pub use own::Unfit;

use crate::answer::Written;
use crate::classroom::Dice;
use crate::compare::pairs;
use crate::teach::question::Audience;
use crate::teach::{COLUMNS, LIMITS};
use crate::{Cause, Model};

pub struct Request {
    /// In table order.
    pub models: Vec<Model>,
    /// The model whose answers are the right ones. It need not be among the others.
    pub taught: Model,
    pub seed: u64,
    /// Without a number, the sheet has the fewest that separate the models.
    pub questions: Option<usize>,
    pub topic: Option<Cause>,
    /// Programs to set in place of generated ones.
    pub own: Option<Vec<Program>>,
}

pub struct Quiz {
    pub models: Vec<Model>,
    pub taught: Model,
    pub questions: Vec<Question>,
    /// The pairs of models, by position, that no question separates.
    pub inseparable: Vec<[usize; 2]>,
    /// The positions of the instructor's programs that could not be set, with why.
    pub unfit: Vec<(usize, Unfit)>,
}

pub struct Question {
    /// Read from the text that the sheet shows.
    pub document: Document,
    pub cause: Cause,
    /// One for each model.
    pub outcomes: Vec<Outcome>,
    /// The different ones, in the order in which a sheet offers them.
    pub answers: Vec<Answer>,
    /// The position among them of the taught model's.
    pub right: usize,
}

/// What some models would write down. Errors of all kinds on one line are one answer.
pub struct Answer {
    pub outcome: Outcome,
    /// Where the error is.
    pub line: Option<usize>,
    /// Those that differ least from the taught model first.
    pub models: Vec<Model>,
}

pub fn quiz(request: &Request) -> Quiz {
    let Request { models, taught, topic, seed, .. } = request;
    let audience = Audience { models, taught: *taught, topic: *topic };
    let (chosen, unfit) = match &request.own {
        Some(programs) => own::sheet(programs, audience, request.questions, *seed),
        None => (choose::generated(audience, request.questions, *seed), Vec::new()),
    };
    let mut dice = Dice(*seed);
    let questions: Vec<Question> =
        chosen.iter().filter_map(|it| Question::of(it, audience, &mut dice)).collect();
    let is_together =
        |pair: &[usize; 2]| !questions.iter().any(|it| it.separates(pair.map(|at| models[at])));
    let inseparable = pairs(models.len()).filter(is_together).collect();
    Quiz { models: models.clone(), taught: *taught, questions, inseparable, unfit }
}

impl Question {
    fn of(candidate: &Candidate, audience: Audience<'_>, dice: &mut Dice) -> Option<Question> {
        let (program, taught) = (&candidate.program, audience.taught);
        let document =
            Document::parse("question", &program.listing(COLUMNS), program.notation).ok()?;
        let run = |model: Model| model.run(&document.program, LIMITS, None);
        let runs: Vec<Run> = audience.models.iter().copied().map(run).collect();
        let mut all: Vec<(Model, Run)> =
            audience.models.iter().copied().zip(runs.clone()).collect();
        all.retain(|(model, _)| *model != taught);
        all.insert(0, (taught, run(taught)));
        all.sort_by_key(|(model, _)| model.distance_from(taught));
        let mut answers: Vec<Answer> = Vec::new();
        for (model, Run { outcome, failure, .. }) in all {
            let line = failure
                .filter(|_| outcome.end != End::Unsupported)
                .map(|it| document.sources.place(it.span).line);
            let new = Answer { outcome, line, models: vec![model] };
            match answers.iter_mut().find(|known| known.is_same(&new)) {
                Some(known) => known.models.push(model),
                None => answers.push(new),
            }
        }
        dice.shuffle(&mut answers);
        // Nobody is offered a refusal, so it takes no letter from the others.
        answers.sort_by_key(Answer::is_a_refusal);
        let right = answers.iter().position(|it| it.models[0] == taught)?;
        let outcomes = runs.into_iter().map(|run| run.outcome).collect();
        Some(Question { document, cause: candidate.lesson.cause, outcomes, answers, right })
    }

    /// Whoever holds a model that refuses the program would write `error`, if anything.
    fn separates(&self, pair: [Model; 2]) -> bool {
        let [Some(a), Some(b)] =
            pair.map(|it| self.answers.iter().find(|answer| answer.models.contains(&it)))
        else {
            return false;
        };
        let stops = |it: &Answer| it.outcome.end != End::Ok;
        !a.is_same(b) && !((a.is_a_refusal() || b.is_a_refusal()) && stops(a) && stops(b))
    }

    pub fn text(&self) -> &str {
        &self.document.sources.files()[0].text
    }

    /// The answers that a student could give, in the order of their letters.
    pub fn offered(&self) -> &[Answer] {
        &self.answers[..self.answers.partition_point(|it| !it.is_a_refusal())]
    }

    /// The positions of the answers that this is. An error without a line is each error.
    pub fn matching(&self, written: &Written) -> Vec<usize> {
        let fits = |&at: &usize| written.fits(&self.answers[at].outcome, self.answers[at].line);
        (0..self.answers.len()).filter(fits).collect()
    }
}

impl Answer {
    /// Whether the models cannot express the program.
    pub fn is_a_refusal(&self) -> bool {
        self.outcome.end == End::Unsupported
    }

    fn is_same(&self, other: &Answer) -> bool {
        let (own, theirs) = (&self.outcome, &other.outcome);
        if self.is_a_refusal() || other.is_a_refusal() {
            return own.end == theirs.end;
        }
        (&own.values, &own.output, self.line) == (&theirs.values, &theirs.output, other.line)
    }
}
