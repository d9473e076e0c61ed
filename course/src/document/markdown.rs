//! GitHub's Markdown, with each diagram as an SVG file beside it.

use evaldiff_prose::{Face, Prose, visible_lines};
use itertools::Itertools;

use super::line_comments::with_line_comments;
use super::{AgreementMatrix, Block, CodeLanguage, Figure, File, Page, Section, group_name};

/// Wider figures would shrink too far on a page of GitHub's.
const SIDE_BY_SIDE_WIDTH: i32 = 1000;

pub(super) fn files(page: &Page) -> Vec<File> {
    let mut parts = vec![format!("# {}", escape(&page.title))];
    let mut files = Vec::new();
    parts.extend(page.opening.iter().filter_map(|item| block(item, &page.sections, &mut files)));
    for (heading, section) in page.headed_sections() {
        parts.push(format!("<a id=\"{}\"></a>\n\n## {}", section.id, escape(&heading)));
        parts.extend(
            section.blocks.iter().filter_map(|item| block(item, &page.sections, &mut files)),
        );
    }
    files.insert(0, (format!("{}.md", page.stem), parts.join("\n\n") + "\n"));
    files
}

pub(super) fn fragment(blocks: &[Block]) -> (String, Vec<File>) {
    let mut files = Vec::new();
    (blocks.iter().filter_map(|item| block(item, &[], &mut files)).join("\n\n"), files)
}

fn block(block: &Block, sections: &[Section], files: &mut Vec<File>) -> Option<String> {
    Some(match block {
        Block::Heading(title) => format!("### {}", prose(title)),
        Block::Paragraph(text) => paragraph(text),
        Block::Aside(text) => format!("> {}", prose(text)),
        Block::List(items) => items.iter().map(|item| format!("- {}", prose(item))).join("\n"),
        Block::Code(language, code) => fenced(*language, &visible_lines(code)),
        Block::Listing(language, code) => {
            fenced(*language, &with_line_comments(&visible_lines(code), *language, 1..))
        }
        Block::Excerpt(language, code, numbers) => {
            let numbers = numbers.iter().copied();
            fenced(*language, &with_line_comments(&visible_lines(code), *language, numbers))
        }
        Block::Link(link) => format!("[{}]({})", escape(link.label), link.address()),
        Block::Matrix(data) => matrix(data),
        Block::Beside(_) | Block::Together(_) => block
            .leaves()
            .into_iter()
            .filter_map(|it| self::block(it, sections, files))
            .join("\n\n"),
        Block::Table(data) => table(
            data.header.iter().map(|title| escape(title)).collect(),
            data.rows.iter().map(|row| row.iter().map(prose).collect()),
        ),
        Block::Figures(figures) => {
            let file = |it: &Figure| (format!("{}.svg", it.id), it.diagram.to_svg_file());
            files.extend(figures.iter().map(file));
            let image =
                |it: &Figure| format!("![{}]({}.svg)", escape(&it.diagram.description), it.id);
            let width: i32 = figures.iter().map(|figure| figure.diagram.width).sum();
            let row = |figures: &[Figure]| {
                let captions = figures.iter().map(|figure| prose(&figure.caption)).collect();
                table(captions, [figures.iter().map(image).collect()].into_iter())
            };
            let across = if width > SIDE_BY_SIDE_WIDTH { 1 } else { figures.len().max(1) };
            figures.chunks(across).map(row).join("\n\n")
        }
        Block::Contents => {
            let links = sections.iter().map(|it| format!("[{}](#{})", escape(&it.title), it.id));
            (1..).zip(links).map(|(number, link)| format!("{number}. {link}")).join("\n")
        }
        Block::Stepper(..) | Block::Ask(_) | Block::Question(_) | Block::Steps(_) => return None,
    })
}

fn fenced(language: CodeLanguage, code: &str) -> String {
    let name = match language {
        CodeLanguage::Scheme => "scheme",
        CodeLanguage::Ml => "ocaml",
        CodeLanguage::JavaScript => "javascript",
        CodeLanguage::Python => "python",
        CodeLanguage::Shell => "sh",
        CodeLanguage::Text => "text",
    };
    let fence = "`".repeat(code.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}{name}\n{code}\n{fence}")
}

/// Markdown cannot turn a name on its side, so with many models, each has a row.
fn matrix(matrix: &AgreementMatrix) -> String {
    let letter = |group: Option<usize>| match group {
        Some(1..) => format!("**{}**", group_name(group)),
        _ => group_name(group),
    };
    let headed = |first: String, rest: Vec<String>| [vec![first], rest].concat();
    if matrix.is_wide() {
        let numbers = matrix.rows.iter().map(|row| (row.section + 1).to_string()).collect();
        let rows = matrix.models.iter().enumerate().map(|(model, name)| {
            headed(escape(name), matrix.rows.iter().map(|row| letter(row.groups[model])).collect())
        });
        return table(headed("lesson:".to_owned(), numbers), rows);
    }
    let rows = matrix.rows.iter().map(|row| {
        let title = format!("{}. {}", row.section + 1, escape(&row.title));
        headed(title, row.groups.iter().copied().map(letter).collect())
    });
    table(headed("lesson".to_owned(), matrix.models.iter().map(|it| escape(it)).collect()), rows)
}

fn table(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let rule = vec!["---".to_owned(); header.len()];
    let rows = [header, rule].into_iter().chain(rows);
    rows.map(|cells| format!("| {} |", cells.join(" | "))).join("\n")
}

/// An author's paragraph may begin as a list's item does.
fn paragraph(text: &Prose) -> String {
    let mut text = prose(text);
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let signs = if digits > 0 { [". ", ") "] } else { ["-", "+"] };
    if signs.iter().any(|sign| text[digits..].starts_with(sign)) {
        text.insert(digits, '\\');
    }
    text
}

fn prose(prose: &Prose) -> String {
    let mut text = String::new();
    let pieces: Vec<(Face, String)> = prose.pieces().collect();
    for run in pieces.chunk_by(|a, b| is_code(a.0) && is_code(b.0)) {
        let marked =
            |(face, text): (Face, _)| if face == Face::Marked { face.mark(text) } else { text };
        let content: String = run.iter().cloned().map(marked).collect();
        text += &match run[0].0 {
            Face::Plain => escape(&content),
            Face::Strong => format!("**{}**", escape(&content)),
            // A code span cannot hold these reliably inside a table, and an HTML element can.
            _ if content.contains(['|', '`']) || content.trim() != content => {
                // Renderers would curl its quotes and join its dashes, as they do in prose.
                let entities =
                    [("'", "&#39;"), ("\"", "&#34;"), ("--", "&#45;&#45;"), ("..", "&#46;&#46;")];
                let plain = |text: String, (from, to): (&str, &str)| text.replace(from, to);
                format!("<code>{}</code>", entities.into_iter().fold(escape(&content), plain))
            }
            _ => format!("`{content}`"),
        };
    }
    text
}

fn is_code(face: Face) -> bool {
    matches!(face, Face::Code | Face::Marked)
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '|' => escaped.push_str("&#124;"),
            '`' => escaped.push_str("&#96;"),
            '\\' | '*' | '_' | '[' | ']' | '#' | '~' | '$' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_text_makes_no_markup() {
        for (text, expected) in [
            (Prose::text("*a* [b](c) <i> $x$"), r"\*a\* \[b\](c) &lt;i&gt; \$x\$"),
            (Prose::code("(* a <b>)"), "`(* a <b>)`"),
            (Prose::code("`(a |b|)"), "<code>&#96;(a &#124;b&#124;)</code>"),
            (Prose::code("'a | b"), "<code>&#39;a &#124; b</code>"),
            (Prose::code(" a"), "<code> a</code>"),
            (Prose::code("a").then(Prose::code("b")), "`ab`"),
        ] {
            assert_eq!(prose(&text), expected);
        }
    }

    #[test]
    fn a_fence_is_longer_than_any_inside_it() {
        assert_eq!(fenced(CodeLanguage::Scheme, "`a"), "```scheme\n`a\n```");
        assert_eq!(fenced(CodeLanguage::Text, "````"), "`````text\n````\n`````");
    }
}
