//! A line of source with a caret under one part of it.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use evaldiff_prose::visible;
use evaldiff_syntax::{Sources, Span, SyntaxError};

/// Of a line longer than this many bytes, only the part around the caret is shown.
const LONGEST_LINE: usize = 400;

pub fn syntax_error(error: &SyntaxError, sources: &Sources) -> String {
    let group = Group::with_title(Level::ERROR.primary_title(error.message.to_string()));
    let help = Level::HELP.message(error.hint.to_string());
    render(point_at(group, sources, error.span).element(help))
}

pub(super) fn pointer(sources: &Sources, span: Span) -> String {
    render(point_at(Group::with_level(Level::NOTE), sources, span))
}

fn render(group: Group<'_>) -> String {
    Renderer::styled().term_width(evaldiff_prose::terminal::WIDTH).render(&[group]) + "\n"
}

fn point_at<'a>(group: Group<'a>, sources: &'a Sources, span: Span) -> Group<'a> {
    let (text, range, place) =
        (sources.file(span).text.as_str(), span.range(), sources.place(span));
    let mut start = text[..range.start].rfind('\n').map_or(0, |newline| newline + 1);
    let mut end =
        text[range.start..].find('\n').map_or(text.len(), |newline| range.start + newline);
    let is_long = end - start > LONGEST_LINE;
    if is_long {
        start = start.max(text.floor_char_boundary(range.start.saturating_sub(40)));
        end = end.min(text.floor_char_boundary(range.start + 40));
    }
    let marked = AnnotationKind::Primary.span(range.start - start..range.end.min(end) - start);
    let snippet = Snippet::source(&text[start..end]).line_start(place.line).annotation(marked);
    let path = visible(&place.file);
    if is_long {
        group
            .element(Origin::path(path).line(place.line).char_column(place.column))
            .element(snippet)
    } else {
        group.element(snippet.path(path))
    }
}
