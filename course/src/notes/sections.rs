//! The numbered sections: one for each of the author's programs, in the order given, then one for
//! each cause that has another example, and one for each program that is left.

use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, prose, visible};
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::example::{AnalysedExample, ExampleSource, verdict_in_words};
use super::preface::{Preface, without_folders};
use super::{Edition, Options, lessons};
use crate::document::{Block, MatrixRow, Section};
use crate::languages;

pub(super) const UNFINISHED_TITLE: &str = "A program that some models do not finish";

#[derive(Default)]
pub(super) struct NumberedSections {
    pub sections: Vec<Section>,
    /// Each cause that has a lesson, with the position of the section that holds it.
    pub taught: Vec<(Cause, usize)>,
    pub rows: Vec<MatrixRow>,
    /// The author's words, for each of the first sections. No definition of ours may come before them.
    pub introductions: Vec<Vec<Block>>,
    /// Whose words the general prose has.
    notation: Notation,
}

impl NumberedSections {
    pub fn of(
        models: &[Model],
        options: &Options,
        analysed: Vec<AnalysedExample>,
        unread: &[String],
        notation: Notation,
    ) -> NumberedSections {
        let mut numbered = NumberedSections { notation, ..NumberedSections::default() };
        let (authored, mut analysed): (Vec<_>, Vec<_>) =
            analysed.into_iter().partition(|it| it.preface.is_some());
        let (count, names) = (authored.len(), authored.iter().filter_map(file_name).counts());
        for program in authored {
            let has_a_namesake = file_name(&program).is_some_and(|name| names[&name] > 1);
            numbered.add_authored(program, has_a_namesake, models);
        }
        let causes = analysed.iter().flat_map(|it| &it.lessons).map(|it| it.cause).unique();
        for cause in causes.sorted_by_key(|&cause| options.position_of(cause)) {
            numbered.add_lesson(cause, models, options, &mut analysed);
        }
        let others = analysed.into_iter().filter(|it| !it.listing.is_empty());
        for (number, program) in (count + 1..).zip(others) {
            numbered.sections.push(own_section(program, number, models));
        }
        numbered.sections.extend(not_read(unread));
        numbered
    }

    fn add_authored(&mut self, program: AnalysedExample, has_a_namesake: bool, models: &[Model]) {
        let verdict = verdict_in_words(&program, models);
        let AnalysedExample { origin, preface, listing, lessons, remarks, figures, groups, .. } =
            program;
        let Preface { heading, mut introduction, .. } = preface.unwrap_or_default();
        // A class hands in one file from each folder, and the headings do not tell them apart.
        if let ExampleSource::File { name, .. } = origin
            && has_a_namesake
        {
            introduction.push(prose!("This is `{name}`."));
        }
        let section = self.sections.len();
        let mut said = verdict.into_iter().chain(listing).collect_vec();
        let mut blocks;
        if lessons.is_empty() {
            said.extend(remarks);
            blocks = with_figures(said, figures);
        } else {
            blocks = vec![Block::Together(said)];
            for lesson in lessons {
                let mut said = vec![Block::heading(Prose::text(self.title(lesson.cause)))];
                said.extend(lesson.explanation);
                blocks.extend(with_figures(said, lesson.figures));
                blocks.extend(lesson.languages);
                blocks.extend(self.teach(lesson.cause, models));
            }
            blocks.extend(remarks);
        }
        self.rows.push(MatrixRow { section, title: heading.clone(), groups });
        self.introductions.push(introduction.into_iter().map(Block::Paragraph).collect());
        self.sections.push(Section::new(format!("program-{}", section + 1), heading, blocks));
    }

    fn title(&self, cause: Cause) -> String {
        lessons::title(cause, self.notation)
    }

    /// What the next section says of a cause in general, unless an earlier one has said it.
    fn teach(&mut self, cause: Cause, models: &[Model]) -> Vec<Block> {
        let mut earlier = self.taught.iter().map(|&(cause, _)| cause);
        if earlier.clone().contains(&cause) {
            return Vec::new();
        }
        let stated_under = earlier.find(|it| it.choice() == cause.choice());
        self.taught.push((cause, self.sections.len()));
        lessons::lesson(cause, models, stated_under, self.notation)
    }

    fn add_lesson(
        &mut self,
        cause: Cause,
        models: &[Model],
        options: &Options,
        analysed: &mut [AnalysedExample],
    ) {
        let (title, section) = (self.title(cause), self.sections.len());
        let mut blocks = self.teach(cause, models);
        for program in analysed {
            let Some(position) = program.lessons.iter().position(|it| it.cause == cause) else {
                continue;
            };
            let lesson = program.lessons.remove(position);
            if self.rows.len() == section {
                let groups = program.groups.clone();
                self.rows.push(MatrixRow { section, title: title.clone(), groups });
            }
            let mut said = vec![Block::Heading(program.origin.heading())];
            if let ExampleSource::Textbook { teaches, .. } = &program.origin {
                said.push(Block::say(*teaches));
            }
            if let Some(earlier) = program.listed_under {
                let title = self.title(earlier);
                said.push(Block::say(prose!("Its code is in the lesson “{title}”.")));
            }
            program.listed_under.get_or_insert(cause);
            said.append(&mut program.listing);
            said.extend(lesson.explanation);
            blocks.extend(with_figures(said, lesson.figures));
            blocks.extend(lesson.languages);
            blocks.append(&mut program.remarks);
        }
        if cause == Cause::InnerDefinition && options.edition == Edition::Full {
            blocks.extend(languages::hidden_by_its_own_definition(options, models));
        }
        self.sections.push(Section::new(cause.name(), title, blocks));
    }
}

fn file_name(program: &AnalysedExample) -> Option<String> {
    let ExampleSource::File { name, .. } = &program.origin else { return None };
    Some(without_folders(name).to_owned())
}

pub(super) fn not_read(unread: &[String]) -> Option<Section> {
    let lead = "These inputs were not read, and these notes say nothing of them:";
    let blocks = vec![Block::say(lead), Block::List(unread.iter().map(Prose::code).collect())];
    (!unread.is_empty()).then(|| Section::new("not-read", "Programs that were not read", blocks))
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
            ("unfinished".to_owned(), UNFINISHED_TITLE.to_owned(), said)
        }
        _ => {
            let title = visible(&origin.heading().bare());
            (format!("program-{number}"), title, Vec::from_iter(verdict))
        }
    };
    said.extend(listing.into_iter().chain(remarks));
    Section { id, title, blocks: with_figures(said, figures) }
}
