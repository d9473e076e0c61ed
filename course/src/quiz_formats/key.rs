//! The key as a page: for each question the right answer and why, one figure, and the belief behind each wrong answer.

use evaldiff_diagram::FrameLimits;
use evaldiff_explain::trace::{self, DiagramOption, Line, ShownOrFolded};
use evaldiff_explain::wording::Wording;
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, counted, grouped, prose};
use evaldiff_runtime::End;
use itertools::Itertools;

use super::wrong_answers::WrongAnswer;
use super::{ASK, QuizPaper};
use crate::diagnosis::Misconception;
use crate::document::{Block, CodeLanguage, Figure, Page};
use crate::languages;
use crate::quiz::Question;

/// These keep a question to about a page. A longer run is folded in the middle.
const MAX_REASONS: usize = 3;
const KEY_STEPS: usize = 24;
const MAX_FIGURE_SIZE: (i32, i32) = (1_050, 560);
const FRAMES_TO_TRY: [usize; 3] = [8, 5, 3];

impl QuizPaper<'_> {
    pub fn key(&self) -> Page {
        let section = |(position, question): (usize, &Question)| {
            self.front.section(position, ASK, self.worked_answer(position, question))
        };
        let sections = self.quiz.questions.iter().enumerate().map(section).collect();
        self.front.key(self.key_opening(), sections)
    }

    fn worked_answer(&self, position: usize, question: &Question) -> Vec<Block> {
        let wrong = self.wrong_answers(question);
        let models = self.names().listed(&question.answers[question.right].models);
        let mut blocks = vec![
            Block::Listing(
                CodeLanguage::of(question.document.program.notation),
                question.text().to_owned(),
            ),
            Block::Heading(prose!("Right: {}", self.label(question, question.right))),
        ];
        match self.reasons(question, &wrong) {
            none if none.is_empty() => blocks.extend([
                Block::say(prose!("It is given by {models}. These are the steps:")),
                steps(question, self.quiz.taught, KEY_STEPS),
            ]),
            reasons => blocks.extend([
                Block::say(prose!("It is given by {models}. This is what decides it:")),
                Block::List(reasons),
            ]),
        }
        blocks.extend(self.last_state(position, question));
        if !wrong.is_empty() {
            let items = wrong.iter().map(|it| self.beliefs_behind(question, it)).collect();
            blocks.extend([
                Block::heading("Other answers, and the beliefs behind them"),
                Block::List(items),
            ]);
        }
        let translations = self.translations(question);
        let mut others = languages::listings(&translations);
        let sentences = languages::sentences(&translations, question.cause);
        others.extend((!sentences.is_empty()).then_some(Block::List(sentences)));
        std::iter::once(Block::Together(blocks)).chain(others).collect()
    }

    /// What the taught model does at the places where others diverge from it, in the order of the text.
    fn reasons(&self, question: &Question, wrong: &[WrongAnswer<'_>]) -> Vec<Prose> {
        let taught = self.names().of(self.quiz.taught);
        let answers = wrong.iter().filter(|it| !it.answer.is_a_refusal());
        let nearest = answers.filter_map(|it| it.misconceptions.first());
        let is_off_topic =
            |it: &&Misconception| !question.cause.is_some_and(|c| it.causes.contains(&c));
        let passages = nearest.sorted_by_key(is_off_topic).flat_map(|it| &it.passages);
        let reasons = passages.filter_map(|passage| {
            let (_, does) = passage.sides.iter().find(|(subject, _)| *subject == taught)?;
            Some((passage.place, prose!("{} {} {does}", passage.opening, Prose::strong(&taught))))
        });
        let chosen = reasons.unique_by(|(place, _)| *place).take(MAX_REASONS);
        chosen.sorted_by_key(|(place, _)| *place).map(|(_, reason)| reason).collect()
    }

    /// The taught model at its last step, with as many frames as there is room for.
    fn last_state(&self, position: usize, question: &Question) -> Option<Block> {
        let (document, taught) = (&question.document, self.quiz.taught);
        let draw = |frames: usize| {
            let trim = FrameLimits { frames, ..FrameLimits::DEFAULT };
            let (line, run) = trace::step(document, taught, question.limits, None, trim).ok()?;
            let figure = line.figure.filter(|_| run.outcome.end != End::Limit)?;
            let (width, height) = MAX_FIGURE_SIZE;
            (figure.diagram.width <= width && figure.diagram.height <= height).then_some(figure)
        };
        let drawn = FRAMES_TO_TRY.into_iter().find_map(draw)?;
        let place = Wording::new(document).place(drawn.progress.span);
        let caption = prose!("The last step, on {place}: {}", drawn.caption);
        let id = format!("program-{}", position + 1);
        Some(Block::Figures(vec![Figure { id, caption, diagram: drawn.diagram }]))
    }

    fn beliefs_behind(&self, question: &Question, wrong: &WrongAnswer<'_>) -> Prose {
        let clause = |(belief, holders): (&Prose, Vec<&Misconception>)| {
            let models = self.names().listed(&holders.iter().map(|it| it.model).collect_vec());
            match holders[0].passages.first().and_then(|it| it.place) {
                Some(span) => prose!(
                    "{belief} ({models}; see {})",
                    Wording::new(&question.document).place(span)
                ),
                None => prose!("{belief} ({models})"),
            }
        };
        let beliefs = grouped(wrong.misconceptions.iter().map(|it| (&it.belief, it)));
        let label = match wrong.answer.is_a_refusal() {
            true => Prose::strong("No answer"),
            false => self.label(question, wrong.position).stressed(),
        };
        prose!("{label} follows if {}.", Prose::join(beliefs.into_iter().map(clause), "; or if "))
    }
}

/// A model's run as a table of at most `most` steps.
pub(super) fn steps(question: &Question, model: Model, most: usize) -> Block {
    let trace =
        trace::single(&question.document, model, question.limits, most, DiagramOption::None);
    let row = |entry: ShownOrFolded<Line>| match entry {
        ShownOrFolded::Shown(line) => [Prose::text(line.step), line.code, line.remark],
        ShownOrFolded::Folded(steps) => {
            ["".into(), prose!("({} not shown)", counted(steps, "step")), "".into()]
        }
    };
    let heading = if trace.rewrites_terms { "term" } else { "expression | frame" };
    Block::table(&["step", heading, "what happens"], trace.entries.into_iter().map(row))
}
