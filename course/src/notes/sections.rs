//! The numbered sections: one for each cause that has an example, and one for each other program.

use evaldiff_oracle::{Cause, Model, Severity};
use evaldiff_prose::{Prose, prose, visible};
use evaldiff_syntax::Notation;

use super::exhibit::{AnalysedExample, ExampleSource, verdict_in_words};
use super::lessons;
use crate::document::{Block, MatrixRow, Section};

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
        mut examined: Vec<AnalysedExample>,
        unread: &[String],
        notation: Notation,
    ) -> NumberedSections {
        let mut body = NumberedSections {
            sections: Vec::new(),
            taught: Vec::new(),
            rows: Vec::new(),
            notation,
        };
        // A silent difference is the worst, so those come first.
        let severity_of = |cause: Cause| -> Option<Severity> {
            examined
                .iter()
                .flat_map(|it| &it.lessons)
                .find(|it| it.cause == cause)
                .map(|it| it.severity)
        };
        let mut causes: Vec<(Severity, Cause)> =
            Cause::ALL.iter().filter_map(|&it| Some((severity_of(it)?, it))).collect();
        causes.sort();
        let mut listed_under: Vec<Option<Cause>> = vec![None; examined.len()];
        for (_, cause) in causes {
            body.add_lesson(cause, models, &mut examined, &mut listed_under);
        }
        let others = examined.into_iter().filter(|it| !it.listing.is_empty());
        for (number, program) in (1..).zip(others) {
            body.sections.push(own_section(program, number, models));
        }
        if !unread.is_empty() {
            let names = unread.iter().map(|name| Prose::code(name)).collect();
            let blocks = vec![
                Block::say("These inputs were not read, and these notes say nothing of them:"),
                Block::List(names),
            ];
            body.sections.push(Section {
                id: "not-read".to_owned(),
                title: "Programs that were not read".to_owned(),
                blocks,
            });
        }
        body
    }

    fn add_lesson(
        &mut self,
        cause: Cause,
        models: &[Model],
        examined: &mut [AnalysedExample],
        listed_under: &mut [Option<Cause>],
    ) {
        let title = lessons::title(cause, self.notation);
        let stated_under =
            self.taught.iter().copied().find(|earlier| earlier.choice() == cause.choice());
        let mut blocks = lessons::lesson(cause, models, stated_under, self.notation);
        for (program, home) in examined.iter_mut().zip(listed_under) {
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
            match *home {
                Some(earlier) => said.push(Block::say(prose!(
                    "It is listed under “{}”.",
                    lessons::title(earlier, self.notation)
                ))),
                None => *home = Some(cause),
            }
            said.append(&mut program.listing);
            said.extend(lesson.explanation);
            blocks.extend(with_figures(said, lesson.figures));
            blocks.append(&mut program.remarks);
        }
        self.sections.push(Section {
            id: cause.name().to_owned(),
            title: format!("{title} ({})", cause.name()),
            blocks,
        });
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
