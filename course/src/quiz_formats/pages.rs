//! The sheet and the key as pages.

use evaldiff_diagram::FrameLimits;
use evaldiff_explain::trace::{self, DiagramOption, Line, ShownOrFolded};
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, prose};

use super::{QuizPaper, beliefs, language, names, worded, wrong};
use crate::diagnosis::Misconception;
use crate::document::{
    AnswerReply, Block, Format, Page, Section, SelfMarkingQuestion, TypedAnswerMarking, blocks_of,
};
use crate::notes::figures::FigureMaker;
use crate::notes::{Example, ExampleSource};
use crate::quiz::{Answer, Question};

/// A longer run is folded in the middle.
const WORKED_STEPS: usize = 36;

/// Draws one question's figures.
struct QuestionFigures<'i> {
    exhibit: Example,
    illustrator: &'i mut FigureMaker,
}

impl QuestionFigures<'_> {
    fn draw(&mut self, taught: Model, misstep: &Misconception) -> Option<Vec<Block>> {
        // The runs part at the first delay, which has nothing to show yet, and may be harmless.
        match misstep.passages.first().and_then(|it| it.place) {
            Some(place) if misstep.causes == [Cause::LazyDefinitions] && !taught.is_a_belief() => {
                Some(self.illustrator.evaluation_of(&self.exhibit, misstep.model, place))
            }
            _ => self.illustrator.parting(&self.exhibit, [taught, misstep.model], "wrong"),
        }
    }
}

impl QuizPaper<'_> {
    pub fn sheet(&self, format: Format) -> Page {
        let ask =
            |question: &Question, easel: &mut QuestionFigures<'_>| match self.options(question) {
                _ if format == Format::Html => vec![Block::Ask(self.ask(question, easel))],
                none if none.is_empty() => vec![Block::say("Answer:")],
                options => vec![Block::List(options)],
            };
        Page {
            title: format!("Quiz {}", self.seed),
            stem: "quiz",
            opening: vec![Block::Paragraph(self.instructions())],
            sections: self.sections(ask),
            appendix: None,
        }
    }

    pub fn key(&self) -> Page {
        let work_through = |question: &Question, easel: &mut QuestionFigures<'_>| {
            let (right, taught) = (&question.answers[question.right], self.quiz.taught);
            let mut blocks = vec![
                Block::Heading(prose!("Right: {}", self.label(question, question.right))),
                Block::say(prose!(
                    "It is given by {}. These are the steps of {taught}:",
                    names(&right.models)
                )),
                self.steps(question),
            ];
            blocks.extend(easel.illustrator.ending(&easel.exhibit, taught));
            for (position, answer) in wrong(question) {
                let verdict = if answer.is_a_refusal() { "No answer" } else { "Wrong: " };
                let label = (!answer.is_a_refusal()).then(|| self.label(question, position));
                blocks.push(Block::Heading(Prose::new(verdict).then(label.unwrap_or_default())));
                blocks.extend(self.how_it_goes_wrong(question, answer, easel));
            }
            blocks
        };
        Page {
            title: format!("Key to quiz {}", self.seed),
            stem: "key",
            opening: self.key_opening().into_iter().map(Block::Paragraph).collect(),
            sections: self.sections(work_through),
            appendix: None,
        }
    }

    fn sections(
        &self,
        rest: impl Fn(&Question, &mut QuestionFigures<'_>) -> Vec<Block>,
    ) -> Vec<Section> {
        // Steppers would make a page of a dozen questions too heavy, and Markdown has none.
        let mut illustrator = FigureMaker::new(Format::Markdown, FrameLimits::DEFAULT);
        let section = |(number, question): (usize, &Question)| {
            let (document, limits) = (question.document.clone(), question.limits);
            let exhibit = Example { document, limits, origin: ExampleSource::Expression };
            let mut blocks = vec![Block::Listing(language(question), question.text().to_owned())];
            blocks.extend(rest(
                question,
                &mut QuestionFigures { exhibit, illustrator: &mut illustrator },
            ));
            Section {
                id: format!("question-{number}"),
                title: "What does this program give?".to_owned(),
                blocks,
            }
        };
        (1..).zip(&self.quiz.questions).map(section).collect()
    }

    fn steps(&self, question: &Question) -> Block {
        let trace = trace::single(
            &question.document,
            self.quiz.taught,
            question.limits,
            WORKED_STEPS,
            DiagramOption::None,
        );
        let row = |entry: ShownOrFolded<Line>| match entry {
            ShownOrFolded::Shown(line) => vec![Prose::text(line.step), line.code, line.remark],
            ShownOrFolded::Folded(steps) => {
                let folded = format!("({} not shown)", evaldiff_prose::counted(steps, "step"));
                vec![Prose::default(), Prose::text(folded), Prose::default()]
            }
        };
        let heading = if trace.rewrites_terms { "term" } else { "expression | frame" };
        Block::table(["step", heading, "what happens"], trace.entries.into_iter().map(row))
    }

    /// The beliefs that give this answer, where each goes wrong, and a figure for the simplest.
    fn how_it_goes_wrong(
        &self,
        question: &Question,
        answer: &Answer,
        easel: &mut QuestionFigures<'_>,
    ) -> Vec<Block> {
        let missteps = self.missteps(question, answer);
        let item = |(belief, models): (Prose, String)| {
            prose!("{} {belief}.", Prose::strong(format!("{models}:")))
        };
        let items: Vec<Prose> = beliefs(&missteps).into_iter().map(item).collect();
        let lead = match items.len() {
            _ if answer.is_a_refusal() => "These models give no answer:",
            1 => "The wrong answer follows from this belief:",
            _ => "The wrong answer follows from any one of these beliefs:",
        };
        let mut blocks = vec![Block::say(lead), Block::List(items)];
        if !answer.is_a_refusal() {
            for (position, misstep) in missteps.iter().enumerate() {
                if missteps[..position].iter().all(|it| it.belief != misstep.belief) {
                    blocks.extend(misstep.passages.iter().flat_map(blocks_of));
                }
                if position == 0 {
                    blocks.extend(easel.draw(self.quiz.taught, misstep).unwrap_or_default());
                }
            }
        }
        blocks
    }

    fn ask(&self, question: &Question, easel: &mut QuestionFigures<'_>) -> SelfMarkingQuestion {
        let right =
            prose!("{} gives: {}.", self.quiz.taught, worded(&question.answers[question.right]));
        let verdict = |word: &str| Block::Paragraph(prose!("{} {right}", Prose::strong(word)));
        let otherwise = || {
            let lead = Block::say("None of the models gives your answer. These are the steps:");
            vec![verdict("No."), lead, self.steps(question)]
        };
        let reply = |(position, answer): (usize, &Answer)| {
            let is_right = position == question.right;
            let blocks = match answer.models[..] {
                _ if is_right => vec![verdict("Right.")],
                [] => otherwise(),
                _ => std::iter::once(verdict("No."))
                    .chain(self.how_it_goes_wrong(question, answer, easel))
                    .collect(),
            };
            AnswerReply { is_right, blocks }
        };
        SelfMarkingQuestion {
            options: self.options(question),
            replies: question.offered().iter().enumerate().map(reply).collect(),
            typed: (!self.quiz.has_choices).then(|| TypedAnswerMarking {
                marker: question.as_set(false).marker(),
                otherwise: otherwise(),
            }),
        }
    }
}
