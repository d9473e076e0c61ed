//! The numbered sections: one for each cause that has an example, and one for each other program.

use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, prose, visible};
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::example::{AnalysedExample, ExampleSource, verdict_in_words};
use super::lessons;
use super::order::teaching_position;
use crate::document::{Block, MatrixRow, Section};

#[derive(Default)]
pub(super) struct NumberedSections {
    pub sections: Vec<Section>,
    /// The causes of the first sections.
    pub taught: Vec<Cause>,
    pub rows: Vec<MatrixRow>,
    /// Whose words the general prose has.
    notation: Notation,
}

impl NumberedSections {
    pub fn of(
        models: &[Model],
        mut analysed: Vec<AnalysedExample>,
        unread: &[String],
        notation: Notation,
    ) -> NumberedSections {
        let mut numbered = NumberedSections { notation, ..NumberedSections::default() };
        let causes = analysed.iter().flat_map(|it| &it.lessons).map(|it| it.cause).unique();
        for cause in causes.sorted_by_key(|&cause| teaching_position(cause)) {
            numbered.add_lesson(cause, models, &mut analysed);
        }
        let others = analysed.into_iter().filter(|it| !it.listing.is_empty());
        for (number, program) in (1..).zip(others) {
            numbered.sections.push(own_section(program, number, models));
        }
        if !unread.is_empty() {
            let lead = "These inputs were not read, and these notes say nothing of them:";
            let blocks =
                vec![Block::say(lead), Block::List(unread.iter().map(Prose::code).collect())];
            numbered.sections.push(Section::new("not-read", "Programs that were not read", blocks));
        }
        numbered
    }

    fn add_lesson(&mut self, cause: Cause, models: &[Model], analysed: &mut [AnalysedExample]) {
        let title = lessons::title(cause, self.notation);
        let stated_under =
            self.taught.iter().copied().find(|earlier| earlier.choice() == cause.choice());
        let mut blocks = lessons::lesson(cause, models, stated_under, self.notation);
        for program in analysed {
            let Some(position) = program.lessons.iter().position(|it| it.cause == cause) else {
                continue;
            };
            let lesson = program.lessons.remove(position);
            if self.rows.len() == self.sections.len() {
                let (section, groups) = (self.sections.len(), program.groups.clone());
                self.rows.push(MatrixRow { section, title: title.clone(), groups });
            }
            let mut said = vec![Block::Heading(program.origin.heading())];
            if let ExampleSource::Textbook { teaches, .. } = &program.origin {
                said.push(Block::say(*teaches));
            }
            if let Some(earlier) = program.listed_under {
                let title = lessons::title(earlier, self.notation);
                said.push(Block::say(prose!("Its code is in the lesson “{title}”.")));
            }
            program.listed_under.get_or_insert(cause);
            said.append(&mut program.listing);
            said.extend(lesson.explanation);
            blocks.extend(with_figures(said, lesson.figures));
            blocks.append(&mut program.remarks);
        }
        self.sections.push(Section::new(cause.name(), title, blocks));
        self.taught.push(cause);
    }
}

/// Keeps a figure on the page of its text. What follows it, a stepper, is not printed.
fn with_figures(mut text: Vec<Block>, figures: Vec<Block>) -> Vec<Block> {
    let mut figures = figures.into_iter();
    text.extend(figures.next());
    std::iter::once(Block::Together(text)).chain(figures).collect()
}

fn own_section(program: AnalysedExample, number: usize, models: &[Model]) -> Section {
    let verdict = verdict_in_words(&program, models);
    let AnalysedExample { origin, listing, remarks, figures, .. } = program;
    let (id, title, mut said) = match origin {
        ExampleSource::Textbook { teaches, .. } => {
            let said = vec![Block::say(lessons::NOT_FINISHING), Block::say(teaches)];
            ("unfinished".to_owned(), "A program that some models do not finish".to_owned(), said)
        }
        _ => {
            let title = visible(&origin.heading().bare());
            (format!("program-{number}"), title, Vec::from_iter(verdict))
        }
    };
    said.extend(listing.into_iter().chain(remarks));
    Section { id, title, blocks: with_figures(said, figures) }
}
