//! What a diagram shows: the frames and names that matter at one event, and their words.

use std::collections::BTreeSet;

use evaldiff_models::Problem;
use evaldiff_models::runtime::{Id, Value};
use evaldiff_models::trace::{Event, Scene, Slot};
use evaldiff_syntax::{Document, Expr, Symbol};

use super::{Tone, body_text, frame_name};
use crate::text::{clip, counted, visible, wrap};

const MAX_FRAMES: usize = 8;
const MAX_ROWS: usize = 7;
const MAX_CLOSURES: usize = 6;
const TEXT_COLUMNS: usize = 26;
const TEXT_LINES: usize = 3;

#[derive(Default)]
pub(super) struct Picture {
    pub frames: Vec<Frame>,
    pub closures: Vec<Closure>,
    pub footnotes: Vec<String>,
}

pub(super) struct Frame {
    pub title: String,
    pub tone: Tone,
    /// The nearest enclosing frame that is shown, and the tone of the arrow to it.
    pub parent: Option<(usize, Tone)>,
    pub rows: Vec<Row>,
}

pub(super) struct Row {
    pub label: String,
    pub is_boxed: bool,
    pub lines: Vec<String>,
    pub closure: Option<usize>,
}

pub(super) struct Closure {
    pub lines: Vec<String>,
    /// The frame that it was made in, if that is shown.
    pub env: Option<usize>,
}

struct Selector<'a> {
    document: &'a Document,
    scene: &'a dyn Scene,
    /// The name that the event is about.
    focus: Option<Symbol>,
    shown: Vec<Id>,
    closures: Vec<Value>,
}

pub(super) fn select(document: &Document, event: Event<'_>, scene: &dyn Scene) -> Picture {
    let (focus, value) = match event {
        Event::Read(name, value) | Event::Unrolled(name, value) | Event::Assign(name, value) => {
            (Some(name), vec![value])
        }
        Event::Define(name) | Event::Unroll(name) | Event::Share(name, _) => {
            (Some(name), Vec::new())
        }
        Event::Stop(problem) => (problem.variable(), Vec::new()),
        Event::Call(value, _) | Event::Result(value) => (None, vec![value]),
        Event::Builtin(_, arguments, _) => (None, arguments.iter().take(2).copied().collect()),
        _ => (None, Vec::new()),
    };
    let mut selector = Selector { document, scene, focus, shown: Vec::new(), closures: Vec::new() };
    match scene.current() {
        Some(current) => selector.environments(
            current,
            &value,
            matches!(event, Event::Stop(Problem::Unbound(_) | Problem::Uninitialized(_))),
        ),
        None => selector.substitution(),
    }
}

fn text_lines(text: &str, columns: usize, most: usize) -> Vec<String> {
    let mut lines = wrap(&visible(&clip(text, columns * (most + 1))), columns);
    if lines.len() > most {
        lines[most - 1] = clip(&format!("{} {}", lines[most - 1], lines[most]), columns - 3)
            .trim_end_matches("...")
            .to_owned()
            + "...";
        lines.truncate(most);
    }
    lines
}

fn plain_row(label: &str, lines: Vec<String>) -> Row {
    Row { label: label.to_owned(), is_boxed: false, lines, closure: None }
}

impl Selector<'_> {
    fn substitution(&mut self) -> Picture {
        let frame =
            |title: &str, tone, rows| Frame { title: title.to_owned(), tone, parent: None, rows };
        let mut frames =
            vec![frame("table of top-level names", Tone::Normal, self.rows(Id::FIRST))];
        if let Some(term) = self.scene.term() {
            let mut rows = vec![plain_row("redex:", text_lines(&term.redex, TEXT_COLUMNS + 4, 4))];
            let context = format!("{}[]{}", term.before, term.after);
            rows.extend(
                (context != "[]")
                    .then(|| plain_row("in:", text_lines(&context, TEXT_COLUMNS + 4, 5))),
            );
            frames.push(frame("term (no environment)", Tone::Current, rows));
        }
        Picture { frames, ..Picture::default() }
    }

    fn environments(&mut self, current: Id, values: &[Value], lookup_failed: bool) -> Picture {
        let (scene, live) = (self.scene, self.scene.live_frames());
        let chain: Vec<Id> = self.chain(current).collect();
        let holder = chain.iter().position(|&id| self.holds_focus(id));
        let searched = if lookup_failed {
            &chain[..holder.map_or(chain.len(), |position| position + 1)]
        } else {
            &[]
        };
        self.shown = self.choose_frames(&chain, holder, values, live.len());
        let mut frames = Vec::new();
        for id in self.shown.clone() {
            let was_searched = searched.contains(&id);
            let marks = [
                (id == current).then(|| "current".to_owned()),
                (!live[id.index()]).then(|| "dead".to_owned()),
                self.verdict(id).filter(|_| was_searched),
            ];
            let marks: Vec<String> = marks.into_iter().flatten().collect();
            let title = if marks.is_empty() {
                frame_name(id)
            } else {
                format!("{} ({})", frame_name(id), marks.join("; "))
            };
            let tone = match () {
                () if was_searched => Tone::Failed,
                () if id == current => Tone::Current,
                () if live[id.index()] => Tone::Normal,
                () => Tone::Faint,
            };
            let parent = self.chain(id).skip(1).enumerate().find_map(|(skipped, ancestor)| {
                let is_on_path = was_searched && searched.contains(&ancestor);
                let tone = if is_on_path {
                    Tone::Failed
                } else if skipped > 0 || tone == Tone::Faint {
                    Tone::Faint
                } else {
                    Tone::Normal
                };
                Some((self.position(ancestor)?, tone))
            });
            frames.push(Frame { title, tone, parent, rows: self.rows(id) });
        }
        values.iter().for_each(|&value| _ = self.closure_number(value));
        let closures = self.closures.iter().filter_map(|&value| self.closure(value)).collect();
        let hidden = live.len() - self.shown.len();
        let mut footnotes =
            Vec::from_iter((hidden > 0).then(|| format!("{} not shown", counted(hidden, "frame"))));
        let skips = |&id: &Id| {
            scene.frame(id).enclosing.is_some_and(|parent| self.position(parent).is_none())
        };
        footnotes.extend(
            self.shown.iter().any(skips).then(|| "some parent arrows skip them".to_owned()),
        );
        Picture { frames, closures, footnotes }
    }

    fn chain(&self, from: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(from), |&id| self.scene.frame(id).enclosing)
    }

    fn position(&self, id: Id) -> Option<usize> {
        self.shown.binary_search(&id).ok()
    }

    fn holds_focus(&self, id: Id) -> bool {
        self.scene.frame(id).slots.iter().any(|&(name, _)| Some(name) == self.focus)
    }

    fn verdict(&self, id: Id) -> Option<String> {
        let name = clip(&visible(&self.focus?.to_string()), 12);
        Some(if self.holds_focus(id) {
            format!("{name} is unfilled")
        } else {
            format!("no {name} here")
        })
    }

    /// The frames that matter most, in the order of their making.
    fn choose_frames(
        &self,
        chain: &[Id],
        holder: Option<usize>,
        values: &[Value],
        count: usize,
    ) -> Vec<Id> {
        let newest_first = || (0..count as u32).rev().map(Id);
        let essential = [chain.first(), chain.last(), holder.map(|position| &chain[position])]
            .into_iter()
            .flatten()
            .copied();
        // A binding of the name that the lookup did not reach is usually the point of the picture.
        let rival = newest_first().take(10_000).find(|id| {
            self.focus.is_some()
                && self.holds_focus(*id)
                && holder.is_none_or(|position| chain[position] != *id)
        });
        let held = chain
            .iter()
            .take(3)
            .flat_map(|&id| self.scene.frame(id).slots)
            .filter_map(|(_, slot)| value_in(slot));
        let homes = values
            .iter()
            .copied()
            .chain(held)
            .filter_map(|value| self.home_of(value))
            .take(MAX_FRAMES);
        let mut chosen = BTreeSet::new();
        for id in essential
            .chain(rival)
            .chain(chain.iter().take(4).copied())
            .chain(homes)
            .chain(chain.iter().copied())
            .chain(newest_first())
        {
            if chosen.len() == MAX_FRAMES {
                break;
            }
            chosen.insert(id);
        }
        chosen.into_iter().collect()
    }

    fn home_of(&self, value: Value) -> Option<Id> {
        if let Value::Closure(handle) = value {
            Some(self.scene.runtime().heap.closure(handle).record)
        } else {
            None
        }
    }

    fn rows(&mut self, id: Id) -> Vec<Row> {
        let mut slots = self.scene.frame(id).slots;
        let total = slots.len();
        if total > MAX_ROWS {
            let mut position = 0;
            slots.retain(|&(name, _)| {
                position += 1;
                position + MAX_ROWS > total + 2 || Some(name) == self.focus
            });
        }
        let mut rows = Vec::from_iter((slots.len() < total).then(|| {
            plain_row(&format!("({} not shown)", counted(total - slots.len(), "name")), Vec::new())
        }));
        rows.extend(slots.into_iter().map(|(name, slot)| self.row(name, slot)));
        if rows.is_empty() { vec![plain_row("(empty)", Vec::new())] } else { rows }
    }

    fn row(&mut self, name: Symbol, slot: Slot<'_>) -> Row {
        let closure = value_in(slot).and_then(|value| self.closure_number(value));
        let shown = |value: Value| match self.scene.procedure_term(value) {
            _ if closure.is_some() => String::new(),
            Some(term) if value.is_procedure() => term,
            _ => self.scene.runtime().quoted(value),
        };
        let text = |text: &str, most| text_lines(text.trim_end(), TEXT_COLUMNS + 4, most);
        let lines = match slot {
            Slot::Value(value) => text(&shown(value), TEXT_LINES),
            Slot::Boxed(value) => text(&shown(value), 1),
            Slot::Optional(Some(value)) => text(&format!("Some {}", shown(value)), 1),
            Slot::Optional(None) => text("None", 1),
            Slot::Code(lambda) => self.code(lambda),
            Slot::Delayed(expr) => {
                text(&format!("stands for {}", self.document.quote(expr.span)), TEXT_LINES)
            }
            Slot::Unfilled => text("(unfilled)", 1),
            Slot::Shared(frame, other) => {
                text(&format!("the location of {other} in {}", frame_name(frame)), 2)
            }
        };
        Row {
            label: format!("{}:", clip(&visible(&name.to_string()), 16)),
            is_boxed: matches!(slot, Slot::Boxed(_) | Slot::Optional(_)),
            lines,
            closure,
        }
    }

    /// The closure's number in the picture, unless it is no closure or there is no room for it.
    fn closure_number(&mut self, value: Value) -> Option<usize> {
        self.scene.current().and(self.home_of(value))?;
        if !self.closures.contains(&value) && self.closures.len() < MAX_CLOSURES {
            self.closures.push(value);
        }
        self.closures.iter().position(|&known| known == value)
    }

    fn closure(&self, value: Value) -> Option<Closure> {
        let (home, mut lines) =
            (self.home_of(value)?, self.code(self.scene.runtime().source_of(value)?));
        lines.extend(
            self.position(home).is_none().then(|| format!("env: {} (not shown)", frame_name(home))),
        );
        Some(Closure { lines, env: self.position(home) })
    }

    fn code(&self, source: &Expr) -> Vec<String> {
        let mut params: Vec<String> = source
            .as_lambda()
            .iter()
            .flat_map(|lambda| &lambda.params)
            .take(TEXT_COLUMNS)
            .map(Symbol::to_string)
            .collect();
        if source.as_lambda().is_some_and(|lambda| lambda.variadic) {
            params.insert(params.len() - 1, ".".to_owned());
        }
        let mut lines = text_lines(&format!("params: ({})", params.join(" ")), TEXT_COLUMNS, 1);
        lines.extend(text_lines(
            &format!("body: {}", body_text(self.document, source)),
            TEXT_COLUMNS,
            TEXT_LINES,
        ));
        lines
    }
}

fn value_in(slot: Slot<'_>) -> Option<Value> {
    if let Slot::Value(value) | Slot::Boxed(value) | Slot::Optional(Some(value)) = slot {
        Some(value)
    } else {
        None
    }
}
