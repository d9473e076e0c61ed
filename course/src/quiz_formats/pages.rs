//! The sheet and the key as pages.

use std::iter::once;

use evaldiff_diagram::FrameLimits;
use evaldiff_explain::trace::{self, DiagramOption, Line, ShownOrFolded};
use evaldiff_oracle::Cause;
use evaldiff_prose::{Prose, counted, prose};
use itertools::Itertools;

use super::{QuizPaper, beliefs, names, worded, wrong};
use crate::diagnosis::Misconception;
use crate::document::{
    AnswerReply, Block, CodeLanguage, Format, Page, Section, SelfMarkingQuestion,
    TypedAnswerMarking, blocks_of,
};
use crate::notes::figures::FigureMaker;
use crate::notes::{Example, ExampleSource};
use crate::quiz::{AnswerOption, Question};

/// A longer run is folded in the middle.
const WORKED_STEPS: usize = 36;

impl QuizPaper<'_> {
    pub fn sheet(&self, format: Format) -> Page {
        let sections = self.sections(|writer| match self.options(writer.question) {
            _ if format == Format::Html => vec![Block::Ask(writer.self_marking())],
            none if none.is_empty() => vec![Block::say("Answer:")],
            options => vec![Block::List(options)],
        });
        let title = format!("Quiz {}", self.seed);
        let opening = vec![Block::say(self.instructions())];
        Page { title, stem: "quiz", opening, sections, closing: Vec::new(), appendix: None }
    }

    pub fn key(&self) -> Page {
        let title = format!("Key to quiz {}", self.seed);
        let opening = self.key_opening().into_iter().map(Block::Paragraph).collect();
        let sections = self.sections(|writer| writer.worked_answer());
        Page { title, stem: "key", opening, sections, closing: Vec::new(), appendix: None }
    }

    fn sections(&self, rest: impl Fn(&mut QuestionWriter<'_>) -> Vec<Block>) -> Vec<Section> {
        // Steppers would make a page of a dozen questions too heavy, and Markdown has none.
        let figure_maker = &mut FigureMaker::new(Format::Markdown, FrameLimits::DEFAULT);
        let section = |(number, question): (usize, &Question)| {
            let (document, limits) = (question.document.clone(), question.limits);
            let language = CodeLanguage::of(document.program.notation);
            let example = Example { document, limits, origin: ExampleSource::Expression };
            let mut blocks = vec![Block::Listing(language, question.text().to_owned())];
            let mut writer = QuestionWriter { paper: self, question, example, figure_maker };
            blocks.extend(rest(&mut writer));
            Section::new(format!("question-{number}"), "What does this program give?", blocks)
        };
        (1..).zip(&self.quiz.questions).map(section).collect()
    }
}

/// Writes what follows one question's listing.
struct QuestionWriter<'a> {
    paper: &'a QuizPaper<'a>,
    question: &'a Question,
    example: Example,
    figure_maker: &'a mut FigureMaker,
}

impl QuestionWriter<'_> {
    fn worked_answer(&mut self) -> Vec<Block> {
        let QuestionWriter { paper, question, .. } = *self;
        let (models, taught) = (names(&question.answers[question.right].models), paper.quiz.taught);
        let mut blocks = vec![
            Block::Heading(prose!("Right: {}", paper.label(question, question.right))),
            Block::say(prose!("It is given by {models}. These are the steps of {taught}:")),
            self.steps(),
        ];
        blocks.extend(self.figure_maker.ending(&self.example, taught));
        for (position, answer) in wrong(question) {
            blocks.push(match answer.is_a_refusal() {
                true => Block::heading("No answer"),
                false => Block::heading(prose!("Wrong: {}", paper.label(question, position))),
            });
            blocks.extend(self.how_it_goes_wrong(answer));
        }
        blocks
    }

    fn steps(&self) -> Block {
        let (Question { document, limits, .. }, taught) = (self.question, self.paper.quiz.taught);
        let trace = trace::single(document, taught, *limits, WORKED_STEPS, DiagramOption::None);
        let row = |entry: ShownOrFolded<Line>| match entry {
            ShownOrFolded::Shown(line) => [Prose::text(line.step), line.code, line.remark],
            ShownOrFolded::Folded(steps) => {
                ["".into(), prose!("({} not shown)", counted(steps, "step")), "".into()]
            }
        };
        let heading = if trace.rewrites_terms { "term" } else { "expression | frame" };
        Block::table(&["step", heading, "what happens"], trace.entries.into_iter().map(row))
    }

    /// The beliefs that give this answer, where each goes wrong, and a figure for the simplest.
    fn how_it_goes_wrong(&mut self, answer: &AnswerOption) -> Vec<Block> {
        let misconceptions = self.paper.misconceptions(self.question, answer);
        let item = |(belief, models)| prose!("{} {belief}.", Prose::strong(format!("{models}:")));
        let items: Vec<Prose> = beliefs(&misconceptions).into_iter().map(item).collect();
        let lead = match items.len() {
            _ if answer.is_a_refusal() => "These models give no answer:",
            1 => "The wrong answer follows from this belief:",
            _ => "The wrong answer follows from any one of these beliefs:",
        };
        let mut blocks = vec![Block::say(lead), Block::List(items)];
        let explained = misconceptions.iter().filter(|_| !answer.is_a_refusal());
        for (position, misconception) in explained.unique_by(|it| &it.belief).enumerate() {
            blocks.extend(misconception.passages.iter().flat_map(blocks_of));
            if position == 0 {
                blocks.extend(self.figure(misconception).unwrap_or_default());
            }
        }
        blocks
    }

    fn figure(&mut self, misconception: &Misconception) -> Option<Vec<Block>> {
        let (model, taught) = (misconception.model, self.paper.quiz.taught);
        let is_delay = misconception.causes == [Cause::LazyDefinitions] && !taught.is_a_belief();
        // The runs diverge at the first delay, which has nothing to show yet, and may be harmless.
        match misconception.passages.first().and_then(|it| it.place).filter(|_| is_delay) {
            Some(place) => Some(self.figure_maker.evaluation_of(&self.example, model, place)),
            None => self.figure_maker.divergence(&self.example, [taught, model], "wrong"),
        }
    }

    fn verdict(&self, word: &str) -> Block {
        let right = worded(&self.question.answers[self.question.right]);
        Block::say(prose!("{} {} gives: {right}.", Prose::strong(word), self.paper.quiz.taught))
    }

    fn reply_to_no_models_answer(&self) -> Vec<Block> {
        let lead = Block::say("None of the models gives your answer. These are the steps:");
        vec![self.verdict("No."), lead, self.steps()]
    }

    fn self_marking(&mut self) -> SelfMarkingQuestion {
        let QuestionWriter { paper, question, .. } = *self;
        let reply = |(position, answer): (usize, &AnswerOption)| {
            let is_right = position == question.right;
            let blocks = match answer.models[..] {
                _ if is_right => vec![self.verdict("Right.")],
                [] => self.reply_to_no_models_answer(),
                _ => once(self.verdict("No.")).chain(self.how_it_goes_wrong(answer)).collect(),
            };
            AnswerReply { is_right, blocks }
        };
        let replies = question.offered().iter().enumerate().map(reply).collect();
        let typed = (!paper.quiz.has_choices).then(|| TypedAnswerMarking {
            marker: question.as_set(false).marker(),
            otherwise: self.reply_to_no_models_answer(),
        });
        SelfMarkingQuestion { options: paper.options(question), replies, typed }
    }
}
