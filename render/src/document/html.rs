//! One HTML file that needs nothing else. The script only adds the stepper to what is there.

use super::highlight::tokens;
use super::{Block, Language, Page};
use crate::Prose;
use crate::diagram::{Diagram, SVG_STYLE};
use crate::text::{Face, counted, visible_lines};
use crate::trace::{Aligned, Entry, Line, Relation};

const STYLE: &str = include_str!("../../assets/page.css");
const SCRIPT: &str = include_str!("../../assets/stepper.js");

pub(super) fn page(page: &Page) -> String {
    let blocks =
        |blocks: &[Block]| blocks.iter().map(|item| block(item, page) + "\n").collect::<String>();
    let sections = (1..).zip(&page.sections).map(|(number, section)| {
        format!(
            "<section id=\"{}\">\n<h2>{number}. {}</h2>\n{}</section>\n",
            section.id,
            escape(&section.title),
            blocks(&section.blocks)
        )
    });
    format!(
        include_str!("../../assets/page.html"),
        title = escape(&page.title),
        style = [STYLE, SVG_STYLE].concat(),
        content = blocks(&page.opening) + &sections.collect::<String>(),
        script = SCRIPT,
    )
}

fn block(block: &Block, page: &Page) -> String {
    match block {
        Block::Heading(title) => format!("<h3>{}</h3>", prose(title)),
        Block::Paragraph(text) => format!("<p>{}</p>", prose(text)),
        Block::List(items) => {
            let items: String =
                items.iter().map(|item| format!("<li>{}</li>\n", prose(item))).collect();
            format!("<ul>\n{items}</ul>")
        }
        Block::Code(language, code) => {
            format!("<pre><code>{}</code></pre>", highlighted(&visible_lines(code), *language))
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
                    "<figure><figcaption>{}</figcaption>{}</figure>\n",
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
        Block::Stepper(trace) => stepper(trace),
    }
}

fn table(header: &[String], rows: impl Iterator<Item = String>) -> String {
    let header: String =
        header.iter().map(|title| format!("<th scope=\"col\">{}</th>", escape(title))).collect();
    format!(
        "<div class=\"scroll\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{}</tbody></table></div>",
        rows.collect::<String>()
    )
}

/// A table of steps. Each distinct diagram is stored once, and a cell names the one that it shows.
fn stepper(trace: &Aligned) -> String {
    let mut diagrams: Vec<Diagram> = Vec::new();
    let mut cell = |line: &Option<Line>| {
        let Some(line) = line else { return "<td></td>".to_owned() };
        diagrams.extend(line.diagram.clone().filter(|diagram| !diagrams.contains(diagram)));
        let number =
            diagrams.iter().position(|known| Some(known) == line.diagram.as_ref()).unwrap_or(0);
        format!(
            "<td data-diagram=\"{number}\">{}<br><span class=\"remark\">{}</span></td>",
            prose(&line.code),
            prose(&line.remark)
        )
    };
    let rows = trace.rows.iter().map(|entry| match entry {
        Entry::Folded(steps) => {
            format!("<tr><td colspan=\"3\">({} folded)</td></tr>\n", counted(*steps, "step"))
        }
        Entry::Shown(row) => {
            let (class, label) = match row.relation {
                Relation::Bookkeeping => ("step", "each its own way"),
                Relation::Same => ("step", "the same"),
                Relation::Parting => ("step parting", "they part here"),
                Relation::Different => ("step", "different"),
            };
            format!(
                "<tr class=\"{class}\"><th scope=\"row\">{label}</th>{}{}</tr>\n",
                cell(&row.lines[0]),
                cell(&row.lines[1])
            )
        }
    });
    let steps =
        table(&["step".to_owned(), trace.models[0].to_string(), trace.models[1].to_string()], rows);
    let templates: String = diagrams
        .iter()
        .map(|diagram| format!("<template>{}</template>\n", diagram.to_inline_svg()))
        .collect();
    format!(
        "<details class=\"stepper\"><summary>Step through {} and {} together</summary>\n{steps}\n{templates}</details>",
        trace.models[0], trace.models[1]
    )
}

fn highlighted(code: &str, language: Language) -> String {
    let piece = |(class, text): (Option<&str>, &str)| {
        class.map_or_else(
            || escape(text),
            |class| format!("<span class=\"{class}\">{}</span>", escape(text)),
        )
    };
    tokens(code, language).into_iter().map(piece).collect()
}

fn prose(prose: &Prose) -> String {
    let piece = |(face, text): &(Face, String)| match face {
        Face::Plain => escape(text),
        Face::Strong => format!("<strong>{}</strong>", escape(text)),
        Face::Code => format!("<code>{}</code>", escape(text)),
        Face::Marked => format!("<mark><code>{}</code></mark>", escape(text)),
    };
    prose.0.iter().map(piece).collect()
}

pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
