//! The sheet as a page. In HTML it marks itself, and explains the answer that a student gave.

use std::iter::once;

use evaldiff_diagram::FrameLimits;
use evaldiff_explain::trace::{self, Window};
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, prose};
use itertools::Itertools;

use super::{ASK, FrontMatter, QuizPaper, beliefs, key, worded};
use crate::diagnosis::Misconception;
use crate::document::{
    AnswerReply, Block, CodeLanguage, Figure, Format, Page, SelfMarkingQuestion,
    TypedAnswerMarking, blocks_of,
};
use crate::languages;
use crate::notes::figures::FigureMaker;
use crate::notes::{Example, ExampleSource};
use crate::quiz::{AnswerOption, Question};

/// A longer run is folded in the middle.
const WORKED_STEPS: usize = 36;

impl QuizPaper<'_> {
    pub fn sheet(&self, format: Format) -> Page {
        // Steppers would make a page of a dozen questions too heavy.
        let figure_maker = &mut FigureMaker::new(Format::Markdown, FrameLimits::DEFAULT);
        let marks_itself = format == Format::Html;
        let section = |(position, question): (usize, &Question)| {
            let (document, limits) = (question.document.clone(), question.limits);
            let language = CodeLanguage::of(document.program.notation);
            let example = Example { document, limits, origin: ExampleSource::Expression };
            let mut writer = QuestionWriter { paper: self, question, example, figure_maker };
            let answer = match self.options(question) {
                _ if marks_itself => Block::Ask(writer.self_marking()),
                none if none.is_empty() => Block::say("Answer:"),
                options => Block::List(options),
            };
            let listing = Block::Listing(language, question.text().to_owned());
            let translations = languages::listings(&self.translations(question));
            let blocks = once(listing).chain(translations).chain([answer]);
            self.front.section(position, ASK, blocks.collect())
        };
        let sections = self.quiz.questions.iter().enumerate().map(section).collect();
        // A sheet that marks itself is not handed in.
        let name = (!marks_itself).then(FrontMatter::name_line);
        self.front
            .sheet(name.into_iter().chain([Block::say(self.instructions())]).collect(), sections)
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
    /// The beliefs that give this answer, where each goes wrong, and a figure for the simplest.
    fn how_it_goes_wrong(&mut self, answer: &AnswerOption) -> Vec<Block> {
        let misconceptions = self.paper.misconceptions(self.question, answer);
        let item = |(belief, models): (Prose, Vec<Model>)| {
            prose!(
                "{} {belief}.",
                Prose::strong(format!("{}:", self.paper.names().listed(&models)))
            )
        };
        let items: Vec<Prose> = beliefs(&misconceptions).into_iter().map(item).collect();
        let lead = match items.len() {
            1 => "The wrong answer follows from this belief:",
            _ => "The wrong answer follows from any one of these beliefs:",
        };
        let mut blocks = vec![Block::say(lead), Block::List(items)];
        for (position, misconception) in
            misconceptions.iter().unique_by(|it| &it.belief).enumerate()
        {
            blocks.extend(misconception.passages.iter().flat_map(blocks_of));
            if position == 0 {
                blocks.extend(self.figure(misconception).unwrap_or_default());
            }
        }
        blocks
    }

    fn figure(&mut self, misconception: &Misconception) -> Option<Vec<Block>> {
        let (model, taught) = (misconception.model, self.paper.quiz.taught);
        if self.paper.names().has_variant(&[taught, model]) {
            return self.divergence_of_variants([taught, model]);
        }
        let is_delay = misconception.causes == [Cause::LazyDefinitions] && !taught.is_a_belief();
        // The runs diverge at the first delay, which has nothing to show yet, and may be harmless.
        match misconception.passages.first().and_then(|it| it.place).filter(|_| is_delay) {
            Some(place) => Some(self.figure_maker.evaluation_of(&self.example, model, place)),
            None => self.figure_maker.divergence(&self.example, [taught, model], "wrong"),
        }
    }

    /// The figures of the notes would call a variant by its settings.
    fn divergence_of_variants(&self, models: [Model; 2]) -> Option<Vec<Block>> {
        let (Question { document, limits, .. }, names) = (self.question, self.paper.names());
        let aligned =
            trace::aligned(document, models, *limits, Window::drawn(0, FrameLimits::DEFAULT));
        let figure = |(line, model): (&Option<trace::Line>, Model)| {
            let drawn = line.as_ref()?.figure.clone()?;
            let caption = prose!("{}: {}", Prose::strong(names.of(model)), drawn.caption);
            // In HTML, a figure has no file to be named.
            Some(Figure { id: String::new(), caption, diagram: drawn.diagram })
        };
        let figures = aligned.divergence()?.lines.iter().zip(models).filter_map(figure).collect();
        Some(vec![Block::say("The first step at which they diverge:"), Block::Figures(figures)])
    }

    fn verdict(&self, word: &str) -> Block {
        let right = worded(&self.question.answers[self.question.right]);
        let taught = self.paper.names().of(self.paper.quiz.taught);
        Block::say(prose!("{} {taught} gives: {right}.", Prose::strong(word)))
    }

    fn reply_to_no_models_answer(&self) -> Vec<Block> {
        let lead = Block::say("None of the models gives your answer. These are the steps:");
        vec![
            self.verdict("No."),
            lead,
            key::steps(self.question, self.paper.quiz.taught, WORKED_STEPS),
        ]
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
