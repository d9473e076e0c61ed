//! Slides for beamer. Each section is a file of frames that needs only `\usepackage{tikz}`.
//!
//! Every frame is drawn on a `canvas` of one size, which TeX shrinks to the deck that it finds
//! itself in. `question`, `steps` and `text` each lay out one kind of frame, with `code` for listings
//! and `viewport` for diagrams.

mod canvas;
mod code;
mod question;
mod steps;
mod steps_layout;
mod text;
mod viewport;

use evaldiff_prose::latex::{MACROS, escape_text, prose};
use evaldiff_prose::{Prose, clip};
use itertools::Itertools;

use super::latex::LAYOUT_MACROS;
use super::{Block, File, Page};

const SLIDE_MACROS: &str = include_str!("../../../assets/slide-macros.tex");

/// A longer title would have to shrink too far to stay on one line.
const MAX_TITLE_COLUMNS: usize = 90;

pub(super) fn files(page: &Page) -> Vec<File> {
    let stem = if page.stem == "index" { "slides" } else { page.stem };
    let file = |(id, frames)| (format!("{stem}-{id}.tex"), format!("{}\n{frames}", macros()));
    let mut files = parts(page).map(file).collect_vec();
    let input = |(name, _): &File| format!("\\input{{{}}}\n", name.trim_end_matches(".tex"));
    let main = deck(page, &files.iter().map(input).join(""));
    files.insert(0, (format!("{stem}.tex"), main));
    files
}

pub(super) fn one_file(page: &Page) -> String {
    deck(page, &parts(page).map(|(_, frames)| frames).join(""))
}

fn macros() -> String {
    [MACROS, LAYOUT_MACROS, SLIDE_MACROS].concat()
}

fn deck(page: &Page, frames: &str) -> String {
    // One section needs no slide to announce it, if that would only repeat its title.
    let is_repeated = matches!(&page.sections[..], [only] if only.title == page.title);
    let title = format!("\\evaldifftitleslide{{{}}}\n", prose(&Prose::text(&page.title)));
    let title = if is_repeated { "" } else { &title };
    let preamble = include_str!("../../../assets/slides.tex");
    format!("{preamble}\\begin{{document}}\n{}{title}{frames}\\end{{document}}\n", macros())
}

/// The opening and each section, as an id and frames.
fn parts(page: &Page) -> impl Iterator<Item = (&str, String)> {
    let opening =
        (!page.opening.is_empty()).then(|| ("opening", frames(&page.title, &page.opening)));
    let sections = page.headed_sections().map(|(_, it)| (&*it.id, frames(&it.title, &it.blocks)));
    opening.into_iter().chain(sections)
}

/// A heading gives its title to the text that follows it.
fn frames(section: &str, blocks: &[Block]) -> String {
    let is_slide = |block: &Block| matches!(block, Block::Question(_) | Block::Steps(_));
    let is_one_text =
        |a: &&Block, b: &&Block| !is_slide(a) && !is_slide(b) && !matches!(b, Block::Heading(_));
    let mut written = String::new();
    for run in blocks.iter().flat_map(Block::leaves).collect_vec().chunk_by(is_one_text) {
        let (title, bodies) = match run {
            [Block::Question(slide)] => (section.to_owned(), question::bodies(slide)),
            [Block::Steps(slide)] => (section.to_owned(), steps::bodies(slide)),
            [Block::Heading(title), rest @ ..] => (title.bare(), text::bodies(rest)),
            _ => (section.to_owned(), text::bodies(run)),
        };
        let title = escape_text(&clip(&title, MAX_TITLE_COLUMNS));
        for body in bodies {
            written += &format!(
                "\\begin{{frame}}[t]\n\\frametitle{{\\evaldiffoneline{{{title}}}}}\n{body}\\end{{frame}}\n\n"
            );
        }
    }
    written
}
