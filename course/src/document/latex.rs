//! LaTeX for pdflatex. Each section is a file that needs only `\usepackage{tikz}`.

use evaldiff_diagram::Diagram;
use evaldiff_prose::latex::{MACROS, breakable_code, escape_text, prose};
use evaldiff_prose::{Prose, visible_lines, width};
use itertools::Itertools;

use super::latex_tables::{NARROW_COLUMNS, matrix, table};
use super::{Block, Figure, File, Page, Section};
use crate::playground::Link;

pub(super) const LAYOUT_MACROS: &str = include_str!("../../assets/layout-macros.tex");

const LINKS: &str = "\\usepackage[colorlinks,urlcolor=blue,bookmarks=false]{hyperref}\n";

/// The main file's line width and the tallest figures, in points, and the characters in a line.
const LINE_WIDTH: f64 = 505.0;
const MAX_HEIGHT: f64 = 470.0;
const LINE_COLUMNS: usize = 112;

/// TeX measures whether blocks fit on one page, unless they seem far taller than any.
const MAX_KEPT_HEIGHT: f64 = 1_000.0;

/// The notes set figures a little smaller than they are drawn.
const FULL_SCALE: f64 = 0.92;

/// Figures that would shrink further than this side by side go one above the other.
const LEAST_SCALE: f64 = 0.68;

pub(super) fn files(page: &Page) -> Vec<File> {
    let stem = if page.stem == "index" { "report" } else { page.stem };
    let file = |id: &str, text: String| {
        (format!("{stem}-{id}.tex"), format!("{MACROS}{LAYOUT_MACROS}\n{text}"))
    };
    let mut files = vec![file("opening", blocks(&page.opening))];
    let mut add = |command: &str, section: &Section, size: &str| {
        let (title, body) = (heading(command, &section.title), blocks(&section.blocks));
        files.push(file(&section.id, format!("{title}\n\n{{{size}\n{body}}}\n")));
    };
    page.sections.iter().for_each(|it| add("\\section", it, ""));
    // These are for looking things up, so smaller type will do.
    page.closing.iter().for_each(|it| add("\\section*", it, "\\small"));
    page.appendix.iter().for_each(|it| add("\\clearpage\\section*", it, ""));
    let input = |(name, _): &File| format!("\\input{{{}}}\n", name.trim_end_matches(".tex"));
    let inputs = files.iter().map(input).join("");
    let all = page.headed_sections().flat_map(|(_, section)| &section.blocks);
    let has_links = all.flat_map(Block::leaves).any(|it| matches!(it, Block::Link(_)));
    let main = include_str!("../../assets/main.tex")
        .replace("LINKS\n", if has_links { LINKS } else { "" })
        .replace("MACROS\n", MACROS)
        .replace("INPUTS\n", &inputs)
        .replace("TITLE", &escape_text(&page.title));
    files.insert(0, (format!("{stem}.tex"), main));
    files
}

pub(super) fn fragment(all: &[Block]) -> String {
    format!("{MACROS}{LAYOUT_MACROS}\n{}", blocks(all))
}

fn heading(command: &str, title: &str) -> String {
    let full = prose(&Prose::text(title));
    // A table of contents is read before our commands are defined, so it gets a title without them.
    let is_ours = |latex: &str| latex.contains("\\evaldiff");
    if !is_ours(&full) || command.ends_with('*') {
        return format!("{command}{{{full}}}");
    }
    let plain = title.replace(|c: char| is_ours(&escape_text(&c.to_string())), "?");
    format!("{command}[{{{}}}]{{{full}}}", prose(&Prose::text(plain)))
}

fn blocks(blocks: &[Block]) -> String {
    blocks.iter().filter_map(block).map(|text| text + "\n\n").collect()
}

pub(super) fn block(block: &Block) -> Option<String> {
    Some(match block {
        Block::Heading(title) => format!(
            "\\par\\medskip{{\\noindent\\raggedright\\bfseries {}\\par}}\\nopagebreak",
            prose(title)
        ),
        Block::Paragraph(text) => format!("\\smallskip{{\\sloppy\\noindent {}\\par}}", prose(text)),
        Block::Aside(text) => format!("\\evaldiffaside{{{}}}\\smallskip", prose(text)),
        Block::List(items) => {
            let mut items = items.iter().map(|item| format!("\\evaldiffitem{{{}}}\n", prose(item)));
            format!("\\nopagebreak\\smallskip\n{}", items.join(""))
        }
        Block::Code(_, code) => code_lines(code, |_| "\\evaldiffline".to_owned()),
        Block::Listing(_, code) => code_lines(code, |line| format!("\\evaldiffnumbered{{{line}}}")),
        Block::Excerpt(_, code, numbers) => {
            code_lines(code, |line| format!("\\evaldiffnumbered{{{}}}", numbers[line - 1]))
        }
        Block::Link(it) => link(it),
        Block::Table(data) => table(data, [LINE_COLUMNS, NARROW_COLUMNS]),
        Block::Matrix(data) => matrix(data),
        Block::Figures(figures) => {
            rows(figures).map(|(row, scale)| side_by_side(row, scale)).join("\n")
        }
        Block::Beside(pair) => beside(pair),
        Block::Together(inside) if height(block) <= MAX_KEPT_HEIGHT => {
            format!("\\evaldifftogether{{%\n{}}}", blocks(inside))
        }
        Block::Together(inside) => blocks(inside),
        Block::Contents | Block::Stepper(..) | Block::Ask(_) => return None,
        Block::Question(_) | Block::Steps(_) => return None,
    })
}

fn link(link: &Link) -> String {
    let address = link.address().replace('%', "\\%").replace('#', "\\#").replace('&', "\\&");
    let label = escape_text(link.label);
    format!("\\ifdefined\\href{{\\noindent\\small\\href{{{address}}}{{{label}}}\\par}}\\fi")
}

/// An estimate in points, on the high side.
fn height(block: &Block) -> f64 {
    let lines = |text: &Prose, columns: usize| 12.0 * (1 + width(&text.bare()) / columns) as f64;
    6.0 + match block {
        Block::Heading(text) | Block::Paragraph(text) | Block::Aside(text) => lines(text, 95),
        Block::List(items) => items.iter().map(|item| lines(item, 90)).sum(),
        Block::Code(_, code) | Block::Listing(_, code) | Block::Excerpt(_, code, _) => {
            code.lines().map(|line| 11.0 * (1 + width(line) / 90) as f64).sum()
        }
        Block::Table(data) => {
            let tallest = |row: &Vec<Prose>| row.iter().map(|it| lines(it, 40)).fold(0.0, f64::max);
            14.0 + data.rows.iter().map(tallest).sum::<f64>()
        }
        Block::Link(_) => 12.0,
        Block::Matrix(data) => 13.0 * data.rows.len() as f64 + 120.0,
        Block::Figures(figures) => {
            rows(figures).map(|(row, scale)| 36.0 + tallest(row) * scale).sum()
        }
        Block::Beside(pair) if listing_columns(pair).is_some() => {
            height(&pair[0]).max(height(&pair[1]))
        }
        Block::Beside(pair) => pair.iter().map(height).sum(),
        Block::Together(inside) => inside.iter().map(height).sum(),
        Block::Contents | Block::Stepper(..) | Block::Ask(_) => 0.0,
        Block::Question(_) | Block::Steps(_) => 0.0,
    }
}

fn code_lines(code: &str, command: impl Fn(usize) -> String) -> String {
    let code = visible_lines(code);
    let line = |(number, line)| format!("{}{{{}}}", command(number), breakable_code(line));
    let glue = if code.lines().count() <= 16 { "\\nopagebreak\n" } else { "\n" };
    let lines = (1..).zip(code.lines()).map(line).join(glue);
    format!("\\nopagebreak\\smallskip\n{lines}\n\\smallskip")
}

/// The columns that the listing takes, if there is room for the table beside it.
fn listing_columns(pair: &[Block; 2]) -> Option<usize> {
    let [Block::Listing(_, code) | Block::Excerpt(_, code, _), Block::Table(_)] = pair else {
        return None;
    };
    let widest = visible_lines(code).lines().map(width).max().unwrap_or(0);
    (widest <= 60 && pair.iter().all(|side| height(side) < 300.0))
        .then(|| widest.max(30) * 21 / 20 + 7)
}

fn beside(pair: &[Block; 2]) -> String {
    let (Some(columns), Block::Table(data)) = (listing_columns(pair), &pair[1]) else {
        return blocks(pair);
    };
    let share = columns as f64 / LINE_COLUMNS as f64;
    let (left, right) = (blocks(&pair[..1]), table(data, [LINE_COLUMNS - columns; 2]));
    format!("\\evaldiffbeside{{{share:.3}}}{{%\n{left}}}{{{:.3}}}{{%\n{right}}}", 0.99 - share)
}

fn points(units: i32) -> f64 {
    f64::from(units) * Diagram::TIKZ_UNIT
}

fn tallest(figures: &[Figure]) -> f64 {
    figures.iter().map(|figure| points(figure.diagram.height)).fold(1.0, f64::max)
}

fn total_width(figures: &[Figure]) -> f64 {
    figures.iter().map(|figure| points(figure.diagram.width)).sum()
}

fn scale(figures: &[Figure], height: f64) -> f64 {
    (0.95 * LINE_WIDTH / total_width(figures)).min(height / tallest(figures)).min(FULL_SCALE)
}

/// The figures in one row or in one column, each row with its scale.
fn rows(figures: &[Figure]) -> impl Iterator<Item = (&[Figure], f64)> {
    let (together, share) = (scale(figures, MAX_HEIGHT), MAX_HEIGHT / figures.len() as f64);
    let apart = figures.chunks(1).map(|one| scale(one, share)).fold(1.0, f64::min);
    let is_a_column = together < LEAST_SCALE && apart > together;
    let (across, height) = if is_a_column { (1, share) } else { (figures.len(), MAX_HEIGHT) };
    figures.chunks(across.max(1)).map(move |row| (row, scale(row, height)))
}

/// Figures are scaled by the line width, so they also fit notes with other margins.
fn side_by_side(figures: &[Figure], scale: f64) -> String {
    let spare = (0.97 - total_width(figures) * scale / LINE_WIDTH) / figures.len() as f64;
    let panel = |figure: &Figure| {
        let share = points(figure.diagram.width) * scale / LINE_WIDTH;
        format!(
            "\\evaldiffpanel{{{:.3}}}{{{:.3}}}{{{:.1}pt}}{{{}}}{{%\n{}}}",
            share + spare,
            share / (share + spare),
            share * LINE_WIDTH,
            prose(&figure.caption),
            figure.diagram.to_tikz()
        )
    };
    format!(
        "\\smallskip\\evaldiffnarrow{{}}{{\\noindent}}{}\\par",
        figures.iter().map(panel).join("\\hfill\n")
    )
}
