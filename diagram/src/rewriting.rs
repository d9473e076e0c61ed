//! The picture of a model that rewrites terms: its table of top-level names, and the term.

use evaldiff_prose::{clip, visible, width};
use evaldiff_runtime::trace::{Event, MachineView, MarkedTerm};
use evaldiff_runtime::{Id, Problem};

use crate::Emphasis;
use crate::code::{COLUMNS, MAX_COLUMNS, MAX_LINES, fitted, plain_name, short_name};
use crate::environment::MAX_ROWS;
use crate::objects::value_in;
use crate::picture::{DiagramContents, Frame, FrameStyle, Line, Row, not_shown};

/// The lines of the term that are kept before the redex begins.
const LINES_BEFORE: usize = 10;

pub(super) fn picture(event: Event<'_>, view: &dyn MachineView) -> DiagramContents {
    let term = view.term(Some(COLUMNS + 6)).unwrap_or_default();
    // A local name was replaced before it was reached, and then the redex is its value.
    let lookup = match event {
        Event::Read(name, _) if term.redex == plain_name(name) => {
            view.holder(name).map(|_| (name, Emphasis::Found))
        }
        Event::Stop(&Problem::Unbound(name)) => Some((name, Emphasis::Failed)),
        _ => None,
    };
    let mut slots = view.frame(Id::FIRST).slots;
    let (total, mut position) = (slots.len(), 0);
    slots.retain(|&(name, _)| {
        position += 1;
        position + MAX_ROWS > total || lookup.is_some_and(|(wanted, _)| wanted == name)
    });
    let mut table = Frame::new("top-level names", FrameStyle::Bindings, Vec::new());
    for &(name, slot) in &slots {
        let text = value_in(slot).and_then(|value| view.value_as_term(value, COLUMNS));
        let lines = fitted(&text.unwrap_or_default(), (48 / slots.len()).min(MAX_LINES));
        let emphasis = lookup.filter(|it| it.0 == name).map_or(Emphasis::Normal, |it| it.1);
        table.rows.push(Row { emphasis, ..Row::new(&plain_name(name), lines) });
    }
    if slots.len() < total {
        table.remarks.push((not_shown(total - slots.len(), "name"), Emphasis::Faint));
    }
    if let Some((name, emphasis)) = lookup {
        let name = short_name(name);
        let remark = match emphasis {
            Emphasis::Found => format!("{name} found here"),
            _ => format!("no {name} here"),
        };
        table.emphasis = emphasis;
        table.remarks.push((remark, emphasis));
    }
    let mut rows = vec![Row { lines: marked_lines(&term), ..Row::default() }];
    if let (Event::Stop(problem), None) = (event, lookup) {
        rows.push(Row::stop(problem.end()));
    }
    let mut frames = vec![Frame::new("the term:", FrameStyle::Aside, rows)];
    if total > 0 || lookup.is_some() {
        frames.insert(0, table);
    }
    DiagramContents { frames, ..DiagramContents::default() }
}

fn marked_lines(term: &MarkedTerm) -> Vec<Line> {
    let mut lines = vec![Line::default()];
    for (text, is_marked) in [(&term.before, false), (&term.redex, true), (&term.after, false)] {
        for (number, piece) in text.split('\n').enumerate() {
            if number > 0 {
                lines.push(Line::default());
            }
            for word in piece.split_inclusive(' ').map(visible) {
                append(&mut lines, &word, is_marked);
            }
        }
    }
    let first_marked = lines.iter().position(|line| line.marked.is_some()).unwrap_or(0);
    let gap = || Line { text: "...".to_owned(), marked: None };
    if first_marked > LINES_BEFORE {
        lines.splice(..first_marked - LINES_BEFORE, [gap()]);
    }
    if lines.len() > LINES_BEFORE + MAX_LINES {
        lines.splice(LINES_BEFORE + MAX_LINES.., [gap()]);
    }
    lines
}

/// Adds a word to the last line, or to a new one if that is full.
fn append(lines: &mut Vec<Line>, word: &str, is_marked: bool) {
    let word = clip(word, MAX_COLUMNS);
    let is_full = |line: &Line| {
        !line.text.trim().is_empty() && width(&line.text) + width(&word) > MAX_COLUMNS + 16
    };
    if lines.last().is_some_and(is_full) {
        lines.push(Line { text: "  ".to_owned(), marked: None });
    }
    let Some(line) = lines.last_mut() else { return };
    let start = width(&line.text);
    line.text += &word;
    if is_marked && !word.trim().is_empty() {
        let first = line.marked.as_ref().map_or(start, |marked| marked.start);
        line.marked = Some(first..start + width(word.trim_end()));
    }
}
