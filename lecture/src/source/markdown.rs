//! The code blocks and comments of Markdown, as CommonMark finds them.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::{Comment, WrittenBlock, label_of};

pub(super) fn read(lines: &[&str]) -> (Vec<WrittenBlock>, Vec<Comment>) {
    let text = lines.join("\n") + "\n";
    let starts: Vec<usize> = text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let line_at = |offset: usize| 1 + starts.partition_point(|&start| start <= offset);
    let lines_of = |bytes: &Range<usize>| {
        line_at(bytes.start)
            ..1 + line_at(bytes.start + text[bytes.clone()].trim_end().len().saturating_sub(1))
    };
    let (mut blocks, mut comments, mut heading) = (Vec::new(), Vec::new(), String::new());
    let options = Options::ENABLE_YAML_STYLE_METADATA_BLOCKS | Options::ENABLE_HEADING_ATTRIBUTES;
    let mut events = Parser::new_ext(&text, options).into_offset_iter();
    while let Some((event, bytes)) = events.next() {
        let mut text_until = |end: TagEnd| -> String {
            let inside =
                events.by_ref().map(|(event, _)| event).take_while(|it| *it != Event::End(end));
            inside
                .filter_map(|it| {
                    if let Event::Text(text) | Event::Code(text) | Event::Html(text) = it {
                        Some(text.into_string())
                    } else {
                        None
                    }
                })
                .collect()
        };
        match event {
            Event::Start(Tag::Heading { level, .. }) => {
                heading = text_until(TagEnd::Heading(level))
            }
            Event::Start(Tag::CodeBlock(kind)) => {
                let (code, lines) = (text_until(TagEnd::CodeBlock), lines_of(&bytes));
                let (label, fences) = match kind {
                    CodeBlockKind::Fenced(info) => (label_of(&info), 1),
                    CodeBlockKind::Indented => (Vec::new(), 0),
                };
                let is_closed = fences == 0 || lines.len() == code.lines().count() + 2;
                let first_line_of_code = lines.start + fences;
                blocks.push(WrittenBlock {
                    lines,
                    first_line_of_code,
                    code,
                    label,
                    heading: heading.clone(),
                    is_closed,
                });
            }
            Event::Start(Tag::HtmlBlock) => {
                let (html, place) = (text_until(TagEnd::HtmlBlock), lines_of(&bytes));
                let inside = html.trim().strip_prefix("<!--").and_then(|it| it.split_once("-->"));
                if let Some(ours) =
                    inside.and_then(|(it, _)| it.trim_start().strip_prefix("evaldiff:"))
                {
                    let before = lines[place.start - 1].split("<!--").next().unwrap_or_default();
                    // A list's bullet belongs to the item's first line alone.
                    let prefix =
                        before.chars().map(|c| if "\t>".contains(c) { c } else { ' ' }).collect();
                    comments.push(Comment { lines: place, text: ours.to_owned(), prefix });
                }
            }
            _ => {}
        }
    }
    (blocks, comments)
}
