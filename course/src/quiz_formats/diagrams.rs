//! A sheet of diagram questions and its key, as pages and as text.

use evaldiff_oracle::choices::{
    Arguments, Choice, ClosureIdentity, Definitions, EarlyUse, Scoping,
};
use evaldiff_prose::terminal::{paragraph, table};
use evaldiff_prose::{Prose, prose};
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::terminal::{KEY_RULE, listing};
use super::{FrontMatter, ModelNames};
use crate::document::{Block, CodeLanguage, Figure, Page, Section};
use crate::quiz::diagrams::{DiagramQuestion, DiagramQuiz, FrameAnswer};

const ASK: &str = "Complete the environment diagram";
const MAKER_COLUMNS: [&str; 2] = ["frame", "made by"];
const ANSWER_COLUMNS: [&str; 3] = ["frame", "parent", "values"];

/// A quiz of diagrams, with how it is to be set.
pub struct DiagramPaper<'q> {
    pub quiz: &'q DiagramQuiz,
    pub front: &'q FrontMatter,
}

impl DiagramPaper<'_> {
    /// These depend on the model alone, so that they say nothing about any one answer.
    fn instructions(&self) -> Vec<Prose> {
        let rules = self.quiz.taught.choices();
        let task = prose!(
            "Fill in each diagram as it is at the moment stated, under {}. Give each name's value, and each frame's parent, which is the frame that encloses it.",
            ModelNames::introduced(self.quiz.taught)
        );
        let frames = prose!(
            "GE is the global frame, and built-ins are not shown. E1, E2 and so on are all the other frames made by then, in the order of their making, even those that are no longer in use. A table says what made each, and nothing else has made one. Assume that {}.",
            rules.meaning(Choice::OperandOrder)
        );
        let mut values = Prose::new(match rules.scope() {
            Scoping::Lexical => {
                "For a $procedure, give the line on which its text begins and the frame that it points to, or draw it."
            }
            Scoping::Dynamic => "For a $procedure, give the line on which its text begins.",
        });
        let delays = matches!(rules.arguments(), Arguments::Name | Arguments::Need)
            || rules.early_use() == EarlyUse::Lazy
            || rules.definitions() == Definitions::Delay;
        let shares =
            rules.arguments() == Arguments::Reference || rules.definitions() == Definitions::Alias;
        for (applies, sentence) in [
            (
                rules.closure_identity() == ClosureIdentity::Rebuilt,
                " If it is stored as code, write “code” and its line.",
            ),
            (delays, " For an expression that is unevaluated, give it and its frame."),
            (shares, " For a name that shares another's variable, give that name and its frame."),
            (true, " If a name has no value yet, say so."),
        ] {
            if applies {
                values = values.then(sentence);
            }
        }
        let mut notations = self.quiz.questions.iter().map(|it| it.document.program.notation);
        let notation = notations.all_equal_value().unwrap_or(Notation::Scheme);
        [task, frames, values].map(|it| notation.word(it)).into()
    }

    fn key_opening(&self) -> Vec<Prose> {
        vec![prose!(
            "The answers are those of {}. In a figure, a dead frame is one that the program can no longer reach, and a waiting frame has more to do when the current one has its value. Students are not asked which are which.",
            ModelNames::introduced(self.quiz.taught)
        )]
    }

    pub fn sheet(&self) -> Page {
        let instructions = self.instructions().into_iter().map(Block::Paragraph);
        let opening = std::iter::once(FrontMatter::name_line()).chain(instructions).collect();
        let sections = self.sections("blank", |id, question| {
            let figure = Figure { id, caption: task(question), diagram: question.blank() };
            vec![Block::Figures(vec![figure])]
        });
        self.front.sheet(opening, sections)
    }

    pub fn key(&self) -> Page {
        let sections = self.sections("solution", |id, question| {
            let caption = worded(question, prose!("The environment {}:", question.when));
            let figure = Figure { id, caption, diagram: question.solution.clone() };
            vec![Block::Figures(vec![figure]), Block::table(&ANSWER_COLUMNS, answers(question))]
        });
        self.front.key(self.key_opening(), sections)
    }

    /// `rest` gets the name for its figure, and gives what follows the program and the table of frames.
    fn sections(
        &self,
        stem: &str,
        rest: impl Fn(String, &DiagramQuestion) -> Vec<Block>,
    ) -> Vec<Section> {
        let section = |(position, question): (usize, &DiagramQuestion)| {
            let language = CodeLanguage::of(question.document.program.notation);
            let listing = Block::Listing(language, question.text().to_owned());
            let mut blocks = vec![match makers(question) {
                none if none.is_empty() => listing,
                rows => Block::Beside(Box::new([listing, Block::table(&MAKER_COLUMNS, rows)])),
            }];
            blocks.extend(rest(format!("{stem}-{}", position + 1), question));
            self.front.section(position, ASK, vec![Block::Together(blocks)])
        };
        self.quiz.questions.iter().enumerate().map(section).collect()
    }

    /// Both, with the key after a rule, and with tables in place of figures.
    pub fn text(&self) -> String {
        let paragraphs = |all: Vec<Prose>| all.iter().map(|it| paragraph(it, 0)).join("\n");
        let mut text = self.front.opening_text() + &paragraphs(self.instructions());
        for (position, question) in self.quiz.questions.iter().enumerate() {
            let makers = question.makers.iter().map(|it| worded(question, it.clone()).bare());
            let row = |(frame, maker): (&FrameAnswer, String)| {
                let names = frame.bindings.iter().map(|(name, _)| Prose::code(name).bare());
                [frame.name.clone(), maker, names.format(", ").to_string()]
            };
            let rows = question.frames.iter().zip([String::new()].into_iter().chain(makers));
            text += &(self.front.heading_text(position) + &listing(question.text()));
            text += &paragraph(task(question), 0);
            text += &table(&["frame", "made by", "names"], rows.map(row));
        }
        text += &format!("\n{KEY_RULE:-^60}\n");
        for (position, question) in self.quiz.questions.iter().enumerate() {
            let rows = answers(question).into_iter().map(|row| row.map(|cell| cell.bare()));
            text += &(self.front.heading_text(position) + &table(&ANSWER_COLUMNS, rows));
        }
        text
    }
}

fn worded(question: &DiagramQuestion, prose: Prose) -> Prose {
    question.document.program.notation.word(prose)
}

fn task(question: &DiagramQuestion) -> Prose {
    worded(question, prose!("Show the environment {}.", question.when))
}

fn makers(question: &DiagramQuestion) -> Vec<[Prose; 2]> {
    let row = |(frame, maker): (&FrameAnswer, &Prose)| {
        [Prose::text(&frame.name), worded(question, maker.clone())]
    };
    question.frames.iter().skip(1).zip(&question.makers).map(row).collect()
}

fn answers(question: &DiagramQuestion) -> Vec<[Prose; 3]> {
    let row = |frame: &FrameAnswer| {
        let bindings = frame.bindings.iter().map(|(name, value)| prose!("`{name}`: {value}"));
        let parent = frame.parent.as_deref().unwrap_or("none");
        [Prose::text(&frame.name), Prose::text(parent), Prose::join(bindings, "; ")]
    };
    question.frames.iter().map(row).collect()
}
