//! One HTML file that needs nothing else. The script only adds the stepper to what is there, or marks a quiz.

use evaldiff_diagram::SVG_STYLE;
use evaldiff_prose::html::{escape, prose};
use evaldiff_prose::visible_lines;
use itertools::Itertools;

use super::highlight::tokens;
use super::stepper::stepper;
use super::{AgreementMatrix, Block, CodeLanguage, Figure, MatrixRow, Page, ask, group_name};

const STYLE: &str =
    concat!(include_str!("../../assets/colours.css"), include_str!("../../assets/page.css"));
const SCRIPT: &str = include_str!("../../assets/stepper.js");

pub(super) fn page(page: &Page) -> String {
    let sections = page.headed_sections().map(|(heading, section)| {
        let (id, heading, body) = (&section.id, escape(&heading), blocks(&section.blocks, page));
        format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n{body}</section>\n")
    });
    let asks = page.sections.iter().flat_map(|it| &it.blocks).any(|it| matches!(it, Block::Ask(_)));
    format!(
        include_str!("../../assets/page.html"),
        title = escape(&page.title),
        style = [STYLE, SVG_STYLE, if asks { ask::STYLE } else { "" }].concat(),
        content = blocks(&page.opening, page) + &sections.collect::<String>(),
        script = if asks { ask::SCRIPT } else { SCRIPT },
    )
}

pub(super) fn blocks(blocks: &[Block], page: &Page) -> String {
    blocks.iter().map(|it| block(it, page) + "\n").collect()
}

fn block(block: &Block, page: &Page) -> String {
    match block {
        Block::Heading(title) => format!("<h3>{}</h3>", prose(title)),
        Block::Paragraph(text) => format!("<p>{}</p>", prose(text)),
        Block::Aside(text) => format!("<p class=\"aside\">{}</p>", prose(text)),
        Block::List(items) => {
            let items = items.iter().map(|item| format!("<li>{}</li>\n", prose(item))).join("");
            format!("<ul>\n{items}</ul>")
        }
        Block::Code(_, code) => format!("<pre><code>{}</code></pre>", escape(&visible_lines(code))),
        Block::Listing(language, code) => listing(code, *language, &[]),
        Block::Excerpt(language, code, numbers) => listing(code, *language, numbers),
        Block::Link(link) => {
            format!("<p><a href=\"{}\">{}</a></p>", escape(link.address()), escape(link.label))
        }
        Block::Matrix(data) => matrix(data, page),
        Block::Beside(pair) => {
            let [left, right] = pair.each_ref().map(|item| self::block(item, page));
            format!("<div class=\"beside\">{left}\n{right}</div>")
        }
        Block::Together(it) => format!("<div class=\"together\">\n{}</div>", blocks(it, page)),
        Block::Table(data) => {
            let cell = |cell| format!("<td>{}</td>", prose(cell));
            let rows = data.rows.iter().map(|row| row.iter().map(cell).join(""));
            table(&data.header, rows.map(|cells| format!("<tr>{cells}</tr>\n")))
        }
        Block::Figures(figures) => {
            format!("<div class=\"pair\">\n{}</div>", figures.iter().map(figure).join(""))
        }
        Block::Contents => {
            let links = page.sections.iter().map(|section| {
                format!("<li><a href=\"#{}\">{}</a></li>\n", section.id, escape(&section.title))
            });
            format!("<nav aria-label=\"Contents\"><ol>\n{}</ol></nav>", links.collect::<String>())
        }
        Block::Stepper(steps, shown) => stepper(steps, *shown),
        Block::Ask(question) => ask::form(question, page),
        Block::Question(_) | Block::Steps(_) => String::new(),
    }
}

fn figure(Figure { caption, diagram, .. }: &Figure) -> String {
    let (width, caption, svg) = (diagram.width.max(260), prose(caption), diagram.to_inline_svg());
    format!("<figure style=\"--width:{width}\"><figcaption>{caption}</figcaption>{svg}</figure>\n")
}

pub(super) fn table(header: &[String], mut rows: impl Iterator<Item = String>) -> String {
    let header = header.iter().map(|it| format!("<th scope=\"col\">{}</th>", escape(it))).join("");
    format!(
        "<div class=\"scroll\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{}</tbody></table></div>",
        rows.join("")
    )
}

fn matrix(matrix: &AgreementMatrix, page: &Page) -> String {
    let heading = |name: &String| format!("<th scope=\"col\"><span>{}</span></th>", escape(name));
    let names = matrix.models.iter().map(heading).join("");
    let mut rows = String::new();
    for MatrixRow { section, title, groups } in &matrix.rows {
        let (id, number, title) = (&page.sections[*section].id, section + 1, escape(title));
        rows += &format!("<tr><th scope=\"row\">{number}. <a href=\"#{id}\">{title}</a></th>");
        for &group in groups {
            let tint = group.unwrap_or(0) % 5;
            rows += &format!("<td class=\"group-{tint}\">{}</td>", group_name(group));
        }
        rows += "</tr>\n";
    }
    format!(
        "<div class=\"scroll\"><table class=\"matrix{}\">\n<thead><tr><th scope=\"col\">lesson</th>{names}</tr></thead>\n\
         <tbody>\n{rows}</tbody></table></div>",
        if matrix.is_wide() { " wide" } else { "" }
    )
}

/// The style sheet draws the line numbers, so that they are not copied with the code. Without `numbers`, it counts from 1.
fn listing(code: &str, language: CodeLanguage, numbers: &[usize]) -> String {
    let mut coloured = String::new();
    for (class, text) in tokens(&visible_lines(code), language) {
        let colour = |piece: String| match class {
            Some(class) if !piece.is_empty() => format!("<span class=\"{class}\">{piece}</span>"),
            _ => piece,
        };
        coloured += &text.split('\n').map(escape).map(colour).join("\n");
    }
    let line = |(position, text): (usize, &str)| {
        let number = numbers.get(position).map(|it| format!(" style=\"counter-set:line {it}\""));
        format!("<span class=\"line\"{}>{text}\n</span>", number.unwrap_or_default())
    };
    let lines = coloured.split('\n').enumerate().map(line).join("");
    format!("<pre class=\"listing\"><code>{lines}</code></pre>")
}
