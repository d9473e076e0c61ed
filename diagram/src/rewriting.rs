//! The picture of a model that rewrites terms: its table of top-level names, and the term.

use evaldiff_prose::{clip, counted, visible, width};
use evaldiff_runtime::trace::{Event, MachineView, MarkedTerm};
use evaldiff_runtime::{Id, Problem};

use crate::Emphasis;
use crate::code::{COLUMNS, MAX_COLUMNS, MAX_LINES, fitted, plain_name};
use crate::environment::MAX_ROWS;
use crate::objects::value_in;
use crate::picture::{Frame, FrameStyle, Line, Picture, Row};

/// The lines of the term that are kept before the redex begins.
const LINES_BEFORE: usize = 10;

pub(super) fn picture(event: Event<'_>, scene: &dyn MachineView) -> Picture {
    let term = scene.term(Some(COLUMNS + 6)).unwrap_or_default();
    // A local name was replaced before it was reached, and then the redex is its value.
    let lookup = match event {
        Event::Read(name, _) if term.redex == plain_name(name) => {
            scene.holder(name).map(|_| (name, Emphasis::Found))
        }
        Event::Stop(&Problem::Unbound(name)) => Some((name, Emphasis::Failed)),
        _ => None,
    };
    let mut slots = scene.frame(Id::FIRST).slots;
    let (total, mut position) = (slots.len(), 0);
    slots.retain(|&(name, _)| {
        position += 1;
        position + MAX_ROWS > total || lookup.is_some_and(|(wanted, _)| wanted == name)
    });
    let mut table = Frame::new("top-level names", FrameStyle::Bindings, Vec::new());
    for &(name, slot) in &slots {
        let text = value_in(slot).and_then(|value| scene.value_as_term(value, COLUMNS));
        let mut row = Row::new(
            &plain_name(name),
            fitted(&text.unwrap_or_default(), (48 / slots.len()).min(MAX_LINES)),
        );
        row.tone =
            lookup.filter(|&(wanted, _)| wanted == name).map_or(Emphasis::Normal, |(_, tone)| tone);
        table.rows.push(row);
    }
    if slots.len() < total {
        table.remarks.push((
            format!("({} not shown)", counted(total - slots.len(), "name")),
            Emphasis::Faint,
        ));
    }
    if let Some((name, tone)) = lookup {
        let name = clip(&visible(&plain_name(name)), 24);
        let verdict = if tone == Emphasis::Found {
            format!("{name} found here")
        } else {
            format!("no {name} here")
        };
        table.tone = tone;
        table.remarks.push((verdict, tone));
    }
    let row = Row { lines: marked_lines(&term), ..Row::new("", []) };
    let mut rows = vec![row];
    if let (Event::Stop(problem), None) = (event, lookup) {
        rows.push(Row::stop(problem.end()));
    }
    let mut frames = vec![Frame::new("the term:", FrameStyle::Aside, rows)];
    if total > 0 || lookup.is_some() {
        frames.insert(0, table);
    }
    Picture { frames, ..Picture::default() }
}

fn marked_lines(term: &MarkedTerm) -> Vec<Line> {
    let mut lines = vec![Line::default()];
    for (text, is_marked) in [(&term.before, false), (&term.redex, true), (&term.after, false)] {
        for (number, piece) in text.split('\n').enumerate() {
            if number > 0 {
                lines.push(Line::default());
            }
            let words = piece.split_inclusive(' ').map(visible);
            for word in words {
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
