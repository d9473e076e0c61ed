//! Slides. Each program has its question and outcomes, then its steps, and then the explanation.

use evaldiff_diagram::FrameLimits;
use evaldiff_explain::Analysis;
use evaldiff_explain::wording::Wording;
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::Prose;
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::example::{AnalysedExample, DetailLevel, Example};
use super::sections::UNFINISHED_TITLE;
use super::{Options, legend, lessons, listing, outcomes, overlays};
use crate::document::{Block, MachineState, Page, QuestionSlide, Section, blocks_of};

/// The slide that asks what a program gives, and after it, any output that is too long for a table.
pub(super) fn question(
    example: &Example,
    analysis: &Analysis<'_>,
    link: Option<Block>,
) -> Vec<Block> {
    let (outcomes, below) = outcomes::table(example, analysis, DetailLevel::Example);
    let introduction = example.preface().map(|it| it.introduction).unwrap_or_default();
    let code = listing::rows(&example.document);
    let slide = QuestionSlide { code, introduction, outcomes, link };
    std::iter::once(Block::Question(Box::new(slide))).chain(below).collect()
}

/// The author's programs in the order given, and then ours, in one section for each cause.
pub(super) fn sections(
    analysed: Vec<AnalysedExample>,
    options: &Options,
    notation: Notation,
) -> Vec<Section> {
    let (authored, ours): (Vec<_>, Vec<_>) =
        analysed.into_iter().partition(|it| it.origin.is_users());
    let mut sections = Vec::new();
    for (number, program) in (1..).zip(authored) {
        let heading = program.preface.as_ref().map(|it| it.heading.clone());
        let title = heading.unwrap_or_else(|| program.origin.heading().bare());
        sections.push(Section::new(format!("program-{number}"), title, slides(program, notation)));
    }
    let cause_of = |program: &AnalysedExample| program.lessons.first().map(|it| it.cause);
    let position =
        |cause: Option<Cause>| (cause.is_none(), cause.map(|it| options.position_of(it)));
    let ours = ours.into_iter().sorted_by_key(|it| position(cause_of(it)));
    for (cause, programs) in &ours.chunk_by(cause_of) {
        let blocks = programs.flat_map(|it| slides(it, notation)).collect();
        sections.push(match cause {
            Some(cause) => Section::new(cause.name(), lessons::title(cause, notation), blocks),
            None => Section::new("unfinished", UNFINISHED_TITLE, blocks),
        });
    }
    sections
}

fn slides(program: AnalysedExample, notation: Notation) -> Vec<Block> {
    let AnalysedExample { listing: mut blocks, lessons, figures, remarks, .. } = program;
    blocks.extend(figures);
    for lesson in lessons {
        blocks.extend(lesson.figures);
        blocks.push(heading(lesson.cause, notation));
        blocks.extend(lesson.explanation);
        if !lesson.languages.is_empty() {
            blocks.push(Block::heading("In JavaScript and Python"));
            blocks.extend(lesson.languages);
        }
    }
    blocks.extend(remarks);
    blocks
}

/// A slide on the signs that the diagrams of these sections use, if they have any diagrams.
pub(super) fn legend(sections: &[Section], notation: Notation) -> Vec<Block> {
    let slides = sections.iter().flat_map(|it| &it.blocks).flat_map(Block::leaves);
    let overlays =
        slides.flat_map(|it| if let Block::Steps(it) = it { &it.overlays[..] } else { &[] });
    let states = overlays.flat_map(|it| it.steps.iter().flatten()).map(|it| &it.state);
    let diagrams = states
        .filter_map(
            |it| if let MachineState::Environment(diagram) = it { Some(diagram) } else { None },
        )
        .collect_vec();
    let signs = legend::signs_in(&diagrams).into_iter().map(|it| legend::worded(&[it], notation));
    let blocks = [Block::heading("How to read the figures"), Block::List(signs.collect())];
    blocks.into_iter().filter(|_| !diagrams.is_empty()).collect()
}

fn heading(cause: Cause, notation: Notation) -> Block {
    Block::heading(Prose::text(lessons::title(cause, notation)))
}

/// The slides of one program under one model or two, with at most `most` steps.
pub fn trace_slides(example: &Example, models: &[Model], most: usize, trim: FrameLimits) -> Page {
    let Example { document, limits, origin } = example;
    let in_table_order = Model::in_table_order(models.to_vec());
    let analysis = Analysis::of(document, &in_table_order, *limits);
    let mut blocks = question(example, &analysis, None);
    let (steps, conclusion) = match *models {
        [a, b] => overlays::of_two(document, [a, b], *limits, most, trim),
        _ => overlays::of_one(document, models[0], *limits, most, trim),
    };
    blocks.extend([Block::Steps(steps), Block::say(conclusion)]);
    for explanation in &analysis.claims().explanations {
        blocks.push(heading(explanation.cause, document.program.notation));
        blocks.extend(blocks_of(&Wording::new(document).explanation(explanation)));
    }
    let title = example.preface().map_or_else(|| origin.heading().bare(), |it| it.heading);
    let sections = vec![Section::new("frames", title.clone(), blocks)];
    let (opening, closing) = Default::default();
    Page { title, stem: "trace", opening, sections, closing, appendix: None }
}
