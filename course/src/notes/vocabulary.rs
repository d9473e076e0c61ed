//! Defines each term, and each sign of the figures, where a page first uses it.
//!
//! Which lesson comes first depends on the models and on `--only`, so no lesson can be written to
//! define a term. Instead the finished page is read from the top, and definitions are put into it.

use std::collections::BTreeSet;

use evaldiff_prose::Prose;
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::legend::{signs_in, worded};
use super::terms::{TERMS, Text};
use crate::document::{Block, CodeLanguage, Section};

/// What the reader has been told so far.
pub(super) struct Vocabulary {
    notation: Notation,
    /// Positions in `TERMS`.
    terms: BTreeSet<usize>,
    /// Sentences of the legend.
    signs: Vec<&'static str>,
}

impl Vocabulary {
    pub fn new(notation: Notation) -> Vocabulary {
        Vocabulary { notation, terms: BTreeSet::new(), signs: Vec::new() }
    }

    pub fn introduce_in_section(&mut self, section: &mut Section) {
        let in_title = self.define_new_terms(Text::of(&Prose::text(&section.title)));
        let mut blocks = Vec::new();
        insert_aside(&mut blocks, 0, in_title);
        section.blocks = self.append(blocks, std::mem::take(&mut section.blocks));
    }

    pub fn introduce_in(&mut self, blocks: Vec<Block>) -> Vec<Block> {
        self.append(Vec::new(), blocks)
    }

    fn append(&mut self, mut done: Vec<Block>, blocks: Vec<Block>) -> Vec<Block> {
        for block in blocks {
            if let Block::Together(inside) = block {
                done.push(Block::Together(self.introduce_in(inside)));
                continue;
            }
            let legend = self.explain_new_signs(&block);
            let mut text = text_of(&block);
            text.add(&legend);
            let mut said = self.define_new_terms(text);
            said.extend((!legend.is_empty()).then_some(legend));
            let position = place_for_definitions(&done, &block);
            done.push(block);
            insert_aside(&mut done, position, said);
        }
        done
    }

    /// The definitions that this text needs and the reader lacks, each after those that it uses.
    fn define_new_terms(&mut self, mut text: Text) -> Vec<Prose> {
        let mut definitions = Vec::new();
        for (position, term) in TERMS.iter().enumerate().rev() {
            if !self.terms.contains(&position) && term.is_used_in(&text, self.notation) {
                self.terms.insert(position);
                let definition = term.definition(self.notation);
                text.add(&definition);
                definitions.insert(0, definition);
            }
        }
        definitions
    }

    fn explain_new_signs(&mut self, block: &Block) -> Prose {
        let Block::Figures(figures) = block else { return Prose::default() };
        let mut signs = signs_in(&figures.iter().map(|it| &it.diagram).collect_vec());
        signs.retain(|sign| !self.signs.contains(sign));
        self.signs.extend(&signs);
        worded(&signs, self.notation)
    }

    /// All that the page has defined, in one place to look things up.
    pub fn glossary(self) -> Option<Section> {
        let Vocabulary { notation, terms, signs } = self;
        let terms = terms.into_iter().map(|position| &TERMS[position]);
        let terms = terms.sorted_by_cached_key(|term| notation.word(term.headword).bare());
        let definitions = terms.map(|term| term.definition(notation)).collect_vec();
        let mut blocks =
            Vec::from_iter((!definitions.is_empty()).then_some(Block::List(definitions)));
        if !signs.is_empty() {
            let legend = Block::say(worded(&signs, notation));
            blocks.push(Block::Together(vec![Block::heading("How to read the figures"), legend]));
        }
        (!blocks.is_empty()).then(|| Section::new("glossary", "Glossary", blocks))
    }
}

/// Where the definitions for `next` go, once it has been added to `done`.
fn place_for_definitions(done: &[Block], next: &Block) -> usize {
    match (done.last(), next) {
        // Under a heading, or under a program and its outcomes as a footnote to them.
        (_, Block::Heading(_) | Block::Beside(_)) => done.len() + 1,
        // Not between a sentence and what it leads to.
        (Some(Block::Paragraph(_)), Block::List(_) | Block::Figures(_)) => done.len() - 1,
        (Some(Block::Paragraph(lead)), _) if lead.bare().ends_with(':') => done.len() - 1,
        _ => done.len(),
    }
}

/// Sentences that would follow another aside join it, even across a link.
fn insert_aside(blocks: &mut Vec<Block>, position: usize, sentences: Vec<Prose>) {
    if sentences.is_empty() {
        return;
    }
    let said = Prose::join(sentences, " ");
    match blocks[..position].iter_mut().rfind(|it| !matches!(it, Block::Link(_))) {
        Some(Block::Aside(earlier)) => *earlier = std::mem::take(earlier).then(" ").then(said),
        _ => blocks.insert(position, Block::Aside(said)),
    }
}

fn text_of(block: &Block) -> Text {
    let mut text = Text::default();
    for leaf in block.leaves() {
        match leaf {
            Block::Heading(prose) | Block::Paragraph(prose) => text.add(prose),
            Block::List(items) => items.iter().for_each(|item| text.add(item)),
            Block::Table(table) => table.rows.iter().flatten().for_each(|cell| text.add(cell)),
            Block::Listing(language, code) | Block::Excerpt(language, code, _) => {
                text.has_ml_program |= *language == CodeLanguage::Ml;
                code.lines().for_each(|line| text.add(&Prose::code(line)));
            }
            Block::Figures(figures) => {
                for figure in figures {
                    text.add(&figure.caption);
                    text.add(&Prose::text(&figure.diagram.description));
                }
            }
            _ => {}
        }
    }
    text
}
