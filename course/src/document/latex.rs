//! LaTeX for pdflatex. Each section is a file that needs only `\usepackage{tikz}`.

use evaldiff_diagram::Diagram;
use evaldiff_prose::latex::{MACROS, breakable_code, escape_text, prose};
use evaldiff_prose::{Prose, visible_lines, width};
use itertools::Itertools;

use super::{AgreementMatrix, Block, Figure, File, Page, Section, Table, group_name};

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

/// The tints of a matrix's groups.
const TINTS: [&str; 5] = ["white", "blue!18", "orange!40", "green!30", "magenta!25"];

pub(super) fn files(page: &Page) -> Vec<File> {
    let stem = if page.stem == "index" { "report" } else { page.stem };
    let file = |id: &str, text: String| (format!("{stem}-{id}.tex"), format!("{MACROS}\n{text}"));
    let mut files = vec![file("opening", blocks(&page.opening))];
    let mut add = |command: &str, section: &Section, size: &str| {
        let (title, body) = (escape_text(&section.title), blocks(&section.blocks));
        files.push(file(&section.id, format!("{command}{{{title}}}\n\n{{{size}\n{body}}}\n")));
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
    format!("{MACROS}\n{}", blocks(all))
}

fn blocks(blocks: &[Block]) -> String {
    blocks.iter().filter_map(block).map(|text| text + "\n\n").collect()
}

fn block(block: &Block) -> Option<String> {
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
        Block::Link(link) => {
            let address =
                link.address().replace('%', "\\%").replace('#', "\\#").replace('&', "\\&");
            let label = escape_text(link.label);
            format!("\\ifdefined\\href{{\\noindent\\small\\href{{{address}}}{{{label}}}\\par}}\\fi")
        }
        Block::Table(data) => table(data, LINE_COLUMNS),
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
    })
}

/// An estimate in points, on the high side.
fn height(block: &Block) -> f64 {
    let lines = |text: &Prose, columns: usize| 12.0 * (1 + width(&text.bare()) / columns) as f64;
    6.0 + match block {
        Block::Heading(text) | Block::Paragraph(text) | Block::Aside(text) => lines(text, 95),
        Block::List(items) => items.iter().map(|item| lines(item, 90)).sum(),
        Block::Code(_, code) | Block::Listing(_, code) => {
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
    let [Block::Listing(_, code), Block::Table(_)] = pair else { return None };
    let widest = visible_lines(code).lines().map(width).max().unwrap_or(0);
    (widest <= 60 && pair.iter().all(|side| height(side) < 300.0))
        .then(|| widest.max(30) * 21 / 20 + 7)
}

fn beside(pair: &[Block; 2]) -> String {
    let (Some(columns), Block::Table(data)) = (listing_columns(pair), &pair[1]) else {
        return blocks(pair);
    };
    let share = columns as f64 / LINE_COLUMNS as f64;
    let panel = |share: f64, inside: String| {
        format!(
            "\\begin{{minipage}}[t]{{{share:.3}\\linewidth}}\\vspace{{-3pt}}\n{inside}\n\\end{{minipage}}"
        )
    };
    let left = panel(share, blocks(&pair[..1]));
    let right = panel(0.99 - share, table(data, LINE_COLUMNS - columns));
    format!("\\par\\noindent{left}\\hfill{right}\\par\\smallskip")
}

/// A picture, so that cells can be tinted and names turned with no package but TikZ.
fn matrix(matrix: &AgreementMatrix) -> String {
    let is_wide = matrix.is_wide();
    let longest = matrix.models.iter().map(String::len).max().unwrap_or(0);
    let pitch = if is_wide { 17 } else { 12 + 5 * longest };
    let mut picture =
        format!("\\begin{{tikzpicture}}[x={pitch}pt,y=-12.5pt,inner sep=2pt,font=\\small]\n");
    let turned = if is_wide { "rotate=90,anchor=mid west" } else { "anchor=base,yshift=4pt" };
    for (column, name) in matrix.models.iter().enumerate() {
        picture +=
            &format!("\\node[{turned}] at ({column}.5,0) {{\\textbf{{{}}}}};\n", escape_text(name));
    }
    for (line, row) in matrix.rows.iter().enumerate() {
        picture += &format!(
            "\\node[anchor=mid west,text width=215pt] at ([xshift=-219pt]0,{line}.5) {{{}. {}}};\n",
            row.section + 1,
            escape_text(&row.title)
        );
        for (column, &group) in row.groups.iter().enumerate() {
            let tint = TINTS[group.unwrap_or(0) % TINTS.len()];
            picture += &format!(
                "\\filldraw[fill={tint},draw=black!25] ({column},{line}) rectangle node{{{}}} +(1,1);\n",
                group_name(group)
            );
        }
    }
    let points = 222 + pitch * matrix.models.len();
    format!(
        "\\nopagebreak\\smallskip\\noindent\\evaldifffit{{{points}pt}}{{{picture}\\end{{tikzpicture}}}}\\par\\smallskip"
    )
}

/// Each column has room for its longest word, and they share the rest by how much more they want.
fn column_widths(table: &Table, room: usize) -> Vec<usize> {
    let padded = |text: &str| width(text).clamp(2, room) * 17 / 16 + 5;
    let needs = |(column, title): (usize, &String)| {
        let cells: Vec<String> =
            table.rows.iter().map(|row| row[column].bare()).chain([title.clone()]).collect();
        let least = cells.iter().flat_map(|cell| cell.split(' ')).map(padded).max().unwrap_or(0);
        let most = cells.iter().map(|cell| padded(cell)).max().unwrap_or(0);
        (least.min(room / table.header.len()), most)
    };
    let needs: Vec<(usize, usize)> = table.header.iter().enumerate().map(needs).collect();
    let spare = room - needs.iter().map(|(least, _)| least).sum::<usize>();
    let wanted: usize = needs.iter().map(|(least, most)| most - least).sum();
    let wanted = wanted.max(spare).max(1);
    needs.iter().map(|(least, most)| least + (most - least) * spare / wanted).collect()
}

/// Each row is a table of its own, so that a page may break between any two.
fn table(table: &Table, room: usize) -> String {
    let widths = column_widths(table, room);
    let row = |cells: Vec<String>, rule: &str| {
        let mut boxes = cells.iter().zip(&widths).map(|(cell, &columns)| {
            format!("\\evaldiffcell{{{:.3}}}{{{cell}}}", columns as f64 / (room + 1) as f64)
        });
        format!("\\evaldiffrow{{{rule}}}{{{}}}\n", boxes.join("%\n"))
    };
    let title = |title: &String| format!("\\textbf{{{}}}", escape_text(title));
    let header = row(table.header.iter().map(title).collect(), ".6pt");
    let glue = if table.rows.len() <= 6 { "\\nopagebreak" } else { "" };
    let rows = table.rows.iter().map(|it| row(it.iter().map(prose).collect(), ".1pt")).join(glue);
    format!("\\nopagebreak\\smallskip{{\\small\n{header}\\nopagebreak{rows}}}\\smallskip")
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
        let (filled, tikz) = (share / (share + spare), figure.diagram.to_tikz());
        let picture = format!("\\resizebox{{{filled:.3}\\linewidth}}{{!}}{{{tikz}}}");
        format!(
            "\\begin{{minipage}}[t]{{{:.3}\\linewidth}}\\raggedright\\small {}\\par\\smallskip\n{picture}\\end{{minipage}}",
            share + spare,
            prose(&figure.caption)
        )
    };
    format!("\\smallskip\\noindent{}\\par", figures.iter().map(panel).join("\\hfill\n"))
}
