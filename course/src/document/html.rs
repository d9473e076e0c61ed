//! One HTML file that needs nothing else. The script only adds the stepper to what is there, or marks a quiz.

use evaldiff_diagram::SVG_STYLE;
use evaldiff_prose::html::{escape, prose};
use evaldiff_prose::visible_lines;

use super::highlight::tokens;
use super::stepper::stepper;
use super::{AgreementMatrix, Block, CodeLanguage, Page, ask, group_name};

const STYLE: &str =
    concat!(include_str!("../../assets/colours.css"), include_str!("../../assets/page.css"));
const SCRIPT: &str = include_str!("../../assets/stepper.js");

pub(super) fn page(page: &Page) -> String {
    let blocks =
        |blocks: &[Block]| blocks.iter().map(|item| block(item, page) + "\n").collect::<String>();
    let sections = page.headed_sections().map(|(heading, section)| {
        format!(
            "<section id=\"{}\">\n<h2>{}</h2>\n{}</section>\n",
            section.id,
            escape(&heading),
            blocks(&section.blocks)
        )
    });
    let asks = page.sections.iter().flat_map(|it| &it.blocks).any(|it| matches!(it, Block::Ask(_)));
    format!(
        include_str!("../../assets/page.html"),
        title = escape(&page.title),
        style = [STYLE, SVG_STYLE, if asks { ask::STYLE } else { "" }].concat(),
        content = blocks(&page.opening) + &sections.collect::<String>(),
        script = if asks { ask::SCRIPT } else { SCRIPT },
    )
}

pub(super) fn block(block: &Block, page: &Page) -> String {
    match block {
        Block::Heading(title) => format!("<h3>{}</h3>", prose(title)),
        Block::Paragraph(text) => format!("<p>{}</p>", prose(text)),
        Block::List(items) => {
            let items: String =
                items.iter().map(|item| format!("<li>{}</li>\n", prose(item))).collect();
            format!("<ul>\n{items}</ul>")
        }
        Block::Code(_, code) => format!("<pre><code>{}</code></pre>", escape(&visible_lines(code))),
        Block::Listing(language, code) => listing(code, *language),
        Block::Link(link) => {
            format!("<p><a href=\"{}\">{}</a></p>", escape(link.address()), escape(link.label))
        }
        Block::Matrix(data) => matrix(data, page),
        Block::Beside(pair) => {
            let [left, right] = pair.each_ref().map(|item| self::block(item, page));
            format!("<div class=\"beside\">{left}\n{right}</div>")
        }
        Block::Together(blocks) => {
            let inside: String = blocks.iter().map(|item| self::block(item, page) + "\n").collect();
            format!("<div class=\"together\">\n{inside}</div>")
        }
        Block::Table(data) => table(
            &data.header,
            data.rows.iter().map(|row| {
                format!(
                    "<tr>{}</tr>\n",
                    row.iter().map(|cell| format!("<td>{}</td>", prose(cell))).collect::<String>()
                )
            }),
        ),
        Block::Figures(figures) => {
            let figures = figures.iter().map(|figure| {
                format!(
                    "<figure style=\"--width:{}\"><figcaption>{}</figcaption>{}</figure>\n",
                    figure.diagram.width.max(260),
                    prose(&figure.caption),
                    figure.diagram.to_inline_svg()
                )
            });
            format!("<div class=\"pair\">\n{}</div>", figures.collect::<String>())
        }
        Block::Contents => {
            let links = page.sections.iter().map(|section| {
                format!("<li><a href=\"#{}\">{}</a></li>\n", section.id, escape(&section.title))
            });
            format!("<nav aria-label=\"Contents\"><ol>\n{}</ol></nav>", links.collect::<String>())
        }
        Block::Stepper(steps, shown) => stepper(steps, *shown),
        Block::Ask(question) => ask::form(question, page),
    }
}

pub(super) fn table(header: &[String], rows: impl Iterator<Item = String>) -> String {
    let header: String =
        header.iter().map(|title| format!("<th scope=\"col\">{}</th>", escape(title))).collect();
    format!(
        "<div class=\"scroll\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{}</tbody></table></div>",
        rows.collect::<String>()
    )
}

fn matrix(matrix: &AgreementMatrix, page: &Page) -> String {
    let names: String = matrix
        .models
        .iter()
        .map(|name| format!("<th scope=\"col\"><span>{}</span></th>", escape(name)))
        .collect();
    let mut rows = String::new();
    for row in &matrix.rows {
        let (id, number) = (&page.sections[row.section].id, row.section + 1);
        rows += &format!(
            "<tr><th scope=\"row\">{number}. <a href=\"#{id}\">{}</a></th>",
            escape(&row.title)
        );
        for &group in &row.groups {
            rows += &format!(
                "<td class=\"group-{}\">{}</td>",
                group.unwrap_or(0) % 5,
                group_name(group)
            );
        }
        rows += "</tr>\n";
    }
    format!(
        "<div class=\"scroll\"><table class=\"matrix{}\">\n<thead><tr><th scope=\"col\">section</th>{names}</tr></thead>\n\
         <tbody>\n{rows}</tbody></table></div>",
        if matrix.is_wide() { " wide" } else { "" }
    )
}

/// The style sheet draws the line numbers, so that they are not copied with the code.
fn listing(code: &str, language: CodeLanguage) -> String {
    let mut lines = vec![String::new()];
    for (class, text) in tokens(&visible_lines(code), language) {
        for (position, piece) in text.split('\n').enumerate() {
            if position > 0 {
                lines.push(String::new());
            }
            if let Some(line) = lines.last_mut().filter(|_| !piece.is_empty()) {
                *line += &class.map_or_else(
                    || escape(piece),
                    |class| format!("<span class=\"{class}\">{}</span>", escape(piece)),
                );
            }
        }
    }
    let lines: String =
        lines.iter().map(|line| format!("<span class=\"line\">{line}\n</span>")).collect();
    format!("<pre class=\"listing\"><code>{lines}</code></pre>")
}
