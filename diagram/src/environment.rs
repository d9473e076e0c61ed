//! The picture of an environment model's state.

use std::collections::{HashMap, HashSet};

use evaldiff_prose::{clip, counted, listed, visible, width, wrap};
use evaldiff_runtime::trace::{Event, FrameStorage, MachineView, Slot};
use evaldiff_runtime::{HeldListRole, Id, PausedBuiltin, Promise, Value};
use evaldiff_syntax::{Descriptor, Notation, Symbol};
use itertools::Itertools;

use crate::Emphasis::{self, Current, Faint, Normal};
use crate::code::{CodeLayout, MAX_COLUMNS, MAX_LINES, plain_name, short_name};
use crate::focus::{EventFocus, LookupEnd, ValueRole, chain};
use crate::frames::{ChosenFrames, home_of};
use crate::objects::{
    ChosenObjects, MAX_ELEMENTS, Referrers, is_code, is_object, parts_of, value_in,
};
use crate::picture::{
    ArrowTarget, CellContents, Closure, DataCells, DiagramContents, Frame, FrameStyle, Row,
    not_shown,
};
use crate::{DrawnAndOmitted, FrameLimits, FrameOrObject, LegendEntry, continuation, frame_name};

/// Of one frame's names, and of the values that no name leads to.
pub(super) const MAX_ROWS: usize = 12;
const MAX_LOOSE_VALUES: usize = 4;
const MAX_ALIASES: usize = 2;

const VALUE_COLUMNS: usize = 40;
const ITEM_COLUMNS: usize = 16;

/// A value that no shown name leads to.
type Loose = (Value, ValueRole);

type Slots<'s> = Vec<(Symbol, Slot<'s>)>;

struct PictureBuilder<'a, 'd> {
    code: &'a mut CodeLayout<'d>,
    view: &'a dyn MachineView,
    current: Id,
    focus: EventFocus,
    frames: ChosenFrames,
    /// The chosen frames, in the order of their making.
    shown: Vec<Id>,
    objects: ChosenObjects,
    lines_each: usize,
    inventory: DrawnAndOmitted,
}

pub(super) fn picture(
    code: &mut CodeLayout<'_>,
    limits: FrameLimits,
    event: Event<'_>,
    view: &dyn MachineView,
    current: Id,
) -> DiagramContents {
    let focus = EventFocus::of(event, view, current);
    let frames = ChosenFrames::choose(view, current, &focus, limits);
    let (mut named, mut unnamed, mut lambdas) = (Vec::new(), Vec::new(), Vec::new());
    for &id in &frames.chosen {
        let [kept, dropped] = split_rows(view.frame(id).slots, &focus);
        lambdas.extend(kept.iter().filter_map(|&(_, slot)| match slot {
            Slot::Code(lambda) => Some(lambda),
            _ => None,
        }));
        named.extend(kept.into_iter().filter_map(|(_, slot)| value_in(slot)));
        unnamed.extend(dropped.into_iter().filter_map(|(_, slot)| value_in(slot)));
    }
    let mut loose = loose_values(view, &focus, &named);
    unnamed.extend(loose.drain(MAX_LOOSE_VALUES.min(loose.len())..).map(|(value, _)| value));
    let in_use =
        focus.values.iter().map(|&(value, _)| value).filter(|&it| is_code(view.runtime(), it));
    let roots = in_use.chain(loose.iter().map(|&(value, _)| value)).chain(named).collect_vec();
    let objects = ChosenObjects::choose(view.runtime(), &roots);
    let shown = frames.chosen.iter().copied().sorted_by_key(|id| id.index()).collect();
    lambdas.extend(objects.closures.iter().filter_map(|&it| view.runtime().source_of(it)));
    let lines_each = code.lines_for_each(&lambdas);
    let inventory =
        DrawnAndOmitted { signs: vec![LegendEntry::GlobalFrame], ..DrawnAndOmitted::default() };
    PictureBuilder { code, view, current, focus, frames, shown, objects, lines_each, inventory }
        .build(&loose, &unnamed)
}

/// The rows that there is room for, and the others. The newest stay, and those that the step is about.
fn split_rows<'s>(slots: Slots<'s>, focus: &EventFocus) -> [Slots<'s>; 2] {
    let matters = |&(name, slot): &(Symbol, Slot<'_>)| {
        let is_used =
            |value: Value| is_object(value) && focus.values.iter().any(|&(it, _)| it == value);
        Some(name) == focus.name || value_in(slot).is_some_and(is_used)
    };
    let mut order: Vec<usize> = (0..slots.len()).rev().collect();
    order.sort_by_key(|&at| (Some(slots[at].0) != focus.name, !matters(&slots[at])));
    let mut dropped = order.split_off(MAX_ROWS.min(order.len()));
    [&mut order, &mut dropped].map(|positions| {
        positions.sort_unstable();
        positions.iter().map(|&at| slots[at]).collect()
    })
}

/// The result, and the objects that the machine holds and no shown name leads to.
fn loose_values(view: &dyn MachineView, focus: &EventFocus, named: &[Value]) -> Vec<Loose> {
    let referrers = Referrers::of(view.runtime(), named);
    let private: HashMap<Value, HeldListRole> =
        view.tasks().into_iter().flat_map(PausedBuiltin::private_lists).collect();
    let role_of =
        |value: Value| private.get(&value).map_or(ValueRole::Waiting, |&it| ValueRole::Private(it));
    let held = view.roots().into_parts().0.into_iter().rev().map(|value| (value, role_of(value)));
    let mut seen = HashSet::new();
    let is_loose = |&(value, role): &Loose| match role {
        ValueRole::Result => value != Value::Void,
        _ => is_object(value) && !referrers.reaches(value) && seen.insert(value),
    };
    focus.values.iter().copied().chain(held).filter(is_loose).collect()
}

impl PictureBuilder<'_, '_> {
    fn build(mut self, loose: &[Loose], unnamed: &[Value]) -> DiagramContents {
        use ValueRole::{Called, Given, OperandOf, Private, Result, Waiting};
        let mut frames = self.shown.clone().into_iter().map(|id| self.frame(id)).collect_vec();
        let mut rows = Vec::new();
        let view = self.view;
        for &(value, role) in loose.iter().filter(|it| !is_code(view.runtime(), it.0)) {
            let name = match role {
                Result => "result",
                OperandOf(_) => "operand",
                Given | Called => "value",
                Waiting => "waiting to be used",
                Private(HeldListRole::Unfinished(name)) => {
                    &format!("items that {name} has not finished")
                }
                Private(HeldListRole::Results(name)) => &format!("results of {name}, newest first"),
            };
            rows.push(Row { name: name.to_owned(), ..self.holding("", "", value) });
        }
        rows.extend(self.focus.stop.map(Row::stop));
        if !rows.is_empty() {
            frames.push(Frame::new("", FrameStyle::Aside, rows));
        }
        let rewritten = self.code.rewritten(self.view.runtime().program());
        if !rewritten.is_empty() {
            let rows = vec![Row::new("", rewritten)];
            frames.push(Frame::new("rewritten before the run:", FrameStyle::Aside, rows));
        }
        let closures =
            self.objects.closures.clone().into_iter().map(|it| self.closure(it, loose)).collect();
        let data = self.objects.data.clone().into_iter().map(|value| self.cells(value)).collect();
        let footnotes =
            self.footnotes(loose.iter().map(|&(value, _)| value).chain(unnamed.iter().copied()));
        DiagramContents { frames, closures, data, footnotes, inventory: self.inventory }
    }

    fn position(&self, id: Id) -> Option<usize> {
        self.shown.iter().position(|&shown| shown == id)
    }

    fn path_emphasis(&self, id: Id) -> Option<Emphasis> {
        let lookup = self.focus.lookup.as_ref()?;
        lookup.path.contains(&id).then(|| lookup.emphasis())
    }

    fn frame(&mut self, id: Id) -> Frame {
        use LegendEntry::{DeadFrame, FrameNotInSource, TopLevelFrame, WaitingFrame};
        let contents = self.view.frame(id);
        let (state, emphasis, legend) = match id {
            _ if id == self.current => (" (current)", Current, None),
            _ if !self.frames.live[id.index()] => (" (dead)", Faint, Some(DeadFrame)),
            Id::FIRST => ("", Normal, None),
            _ if id == self.view.top() => (" (top level)", Normal, Some(TopLevelFrame)),
            _ if self.frames.waiting.contains(&id) => (" (waiting)", Normal, Some(WaitingFrame)),
            _ => ("", Normal, None),
        };
        self.inventory.signs.extend(legend);
        let [kept, dropped] = split_rows(contents.slots, &self.focus);
        let mut remarks = Vec::new();
        if matches!(kept[..], [(only, _)] if only.unreserved().is_some()) {
            self.inventory.signs.push(FrameNotInSource);
            remarks.push(("(not in the source)".to_owned(), Faint));
        }
        if contents.storage == FrameStorage::Copies {
            remarks.push(("(a procedure's copies)".to_owned(), Faint));
        } else if contents.enclosing.is_none() && id != Id::FIRST {
            remarks.push(("(inside no frame)".to_owned(), Faint));
        }
        remarks.extend(kept.iter().flat_map(|&(name, _)| self.aliases(id, name)));
        if !dropped.is_empty() {
            remarks.push((not_shown(dropped.len(), "name"), Faint));
        }
        if let Some(hidden) = contents.enclosing.filter(|&it| self.position(it).is_none()) {
            remarks.push((format!("(inside {}, not shown)", frame_name(hidden)), Faint));
        }
        remarks.extend(self.lookup_remark(id));
        let parent = chain(self.view, id).skip(1).find_map(|ancestor| {
            let is_faint = emphasis == Faint || Some(ancestor) != contents.enclosing;
            let on_path = self.path_emphasis(id).and(self.path_emphasis(ancestor));
            let emphasis = on_path.unwrap_or(if is_faint { Faint } else { Normal });
            Some((self.position(ancestor)?, emphasis))
        });
        let is_rib = contents.storage == FrameStorage::Rib;
        Frame {
            title: frame_name(id) + state,
            style: if is_rib { FrameStyle::Rib } else { FrameStyle::Bindings },
            emphasis: self.path_emphasis(id).unwrap_or(emphasis),
            parent,
            rows: kept.into_iter().map(|(name, slot)| self.row(id, name, slot)).collect(),
            remarks,
        }
    }

    /// The elements of data that are one place with this variable.
    fn aliases(&self, frame: Id, name: Symbol) -> Vec<(String, Emphasis)> {
        let (elements, name) = (self.view.elements_sharing(frame, name), short_name(name));
        let alias = |&(data, position): &(Value, usize)| {
            let data = clip(&visible(&self.view.runtime().quoted(data)), ITEM_COLUMNS);
            format!("{name} is also element {position} of {data}")
        };
        let more = (elements.len() > MAX_ALIASES).then(|| {
            format!("(and {}, not shown)", counted(elements.len() - MAX_ALIASES, "more element"))
        });
        let shown = elements.iter().take(MAX_ALIASES).map(alias);
        shown.chain(more).map(|text| (text, Normal)).collect()
    }

    /// What the lookup made of this frame.
    fn lookup_remark(&self, id: Id) -> Option<(String, Emphasis)> {
        let (emphasis, lookup) = (self.path_emphasis(id)?, self.focus.lookup.as_ref()?);
        let name = self.focus.shown_name();
        let text = match lookup.end {
            _ if lookup.path.last() != Some(&id) => format!("no {name} here"),
            LookupEnd::Found => format!("{name} found here"),
            LookupEnd::Unfilled => format!("{name} is unfilled"),
            LookupEnd::BuiltIn => format!("no {name}: it is built in"),
            LookupEnd::Unbound => format!("no {name} here"),
        };
        Some((text, emphasis))
    }

    fn row(&mut self, frame: Id, name: Symbol, slot: Slot<'_>) -> Row {
        let label = plain_name(name);
        let mut row = match slot {
            Slot::Value(value) | Slot::Boxed(value) => self.holding(&label, "", value),
            Slot::Optional(Some(value)) => self.holding(&label, "Some ", value),
            Slot::Unpatched(block) => {
                let says_so = self.view.runtime().quoted(block) == "<unpatched>";
                let is_written = says_so && self.target(block).is_none();
                self.holding(&label, if is_written { "" } else { "(unpatched) " }, block)
            }
            Slot::Optional(None) => Row::new(&label, ["None".to_owned()]),
            Slot::Unfilled => Row::new(&label, ["(unfilled)".to_owned()]),
            Slot::Code(lambda) => Row::new(&label, self.code.procedure(lambda, self.lines_each)),
            Slot::Delayed(expr, env) => {
                let code = self.code.expression(expr, self.lines_each);
                self.pointing(Row::new(&label, code), "unevaluated, in", env, frame)
            }
            Slot::Shared(holder, other) => {
                let words = format!("the location of {} in", short_name(other));
                let row = self.pointing(Row::new(&label, []), &words, holder, frame);
                let [kept, _] = split_rows(self.view.frame(holder).slots, &self.focus);
                match (row.target, kept.iter().position(|&(it, _)| it == other)) {
                    (Some(ArrowTarget::Frame(at)), Some(line)) => {
                        Row { target: Some(ArrowTarget::Row(at, line)), ..row }
                    }
                    _ => row,
                }
            }
        };
        match slot {
            Slot::Optional(_) => self.inventory.signs.push(LegendEntry::OptionalValue),
            Slot::Unpatched(_) => self.inventory.signs.push(LegendEntry::UnpatchedName),
            _ => {}
        }
        row.is_boxed = matches!(slot, Slot::Boxed(_) | Slot::Optional(_));
        if Some(name) == self.focus.name {
            row.emphasis = match &self.focus.lookup {
                Some(lookup) if lookup.holder() == Some(frame) => lookup.emphasis(),
                None if frame == self.current => Current,
                _ => Normal,
            };
        }
        row
    }

    /// Ends a row with the name of a frame, and with an arrow to it if it is another that is shown.
    fn pointing(&self, mut row: Row, words: &str, frame: Id, own: Id) -> Row {
        let position = self.position(frame);
        let absent = if position.is_none() { " (not shown)" } else { "" };
        row.lines.extend(Row::new("", [format!("{words} {}{absent}", frame_name(frame))]).lines);
        Row { target: position.filter(|_| frame != own).map(ArrowTarget::Frame), ..row }
    }

    fn holding(&mut self, name: &str, prefix: &str, value: Value) -> Row {
        match self.target(value) {
            Some(target) => {
                Row { target: Some(target), ..Row::new(name, [prefix.trim_end().to_owned()]) }
            }
            None => Row::new(name, [format!("{prefix}{}", self.text(value, VALUE_COLUMNS))]),
        }
    }

    fn target(&self, value: Value) -> Option<ArrowTarget> {
        let among = |values: &[Value]| values.iter().position(|&it| it == value);
        let closure = among(&self.objects.closures).map(ArrowTarget::Closure);
        closure.or(among(&self.objects.data).map(ArrowTarget::Data))
    }

    /// A value that is not drawn. Unless the text tells all, the value counts as left out.
    fn text(&mut self, value: Value, columns: usize) -> String {
        let text = visible(&self.view.runtime().quoted(value));
        if !is_object(value) {
            return clip(&text, columns.max(ITEM_COLUMNS + 8));
        }
        if self.objects.beyond_text.contains(&value) {
            self.inventory.left_out.push(value);
            return "...".to_owned();
        }
        let is_whole = width(&text) <= columns && !text.ends_with("...");
        if is_whole { &mut self.inventory.printed } else { &mut self.inventory.left_out }
            .push(value);
        clip(&text, columns)
    }

    fn closure(&mut self, value: Value, loose: &[Loose]) -> Closure {
        let first_use = self.focus.values.iter().chain(loose).find(|&&(it, _)| it == value);
        let is_loose = loose.iter().any(|&(it, _)| it == value);
        let role = first_use.and_then(|&(_, role)| match role {
            ValueRole::Called => Some("being called".to_owned()),
            ValueRole::OperandOf(name) => {
                let uses = self.focus.values.iter().filter(|&&it| it == (value, role)).count();
                Some(format!("{} of {name}", if uses > 1 { "each operand" } else { "an operand" }))
            }
            ValueRole::Result => Some("the result".to_owned()),
            ValueRole::Given if self.focus.name.is_some() => {
                is_loose.then(|| format!("what {} gives", self.focus.shown_name()))
            }
            ValueRole::Given => is_loose.then(|| "the value of this step".to_owned()),
            ValueRole::Waiting | ValueRole::Private(_) => Some("waiting to be used".to_owned()),
        });
        let most = if role.is_some() { MAX_LINES } else { self.lines_each };
        let source = self.view.runtime().source_of(value);
        let mut lines = source.map_or_else(
            || continuation::lines(self.view, value),
            |lambda| self.code.procedure(lambda, most),
        );
        let home = home_of(self.view, value);
        if let Some(hidden) = home.filter(|&home| self.position(home).is_none()) {
            lines.push(format!("made in {} (not shown)", frame_name(hidden)));
        }
        let noun = if source.is_some() { "closure" } else { "continuation" };
        Closure { noun, role, lines, env: home.and_then(|home| self.position(home)) }
    }

    fn cells(&mut self, value: Value) -> DataCells {
        let runtime = self.view.runtime();
        let is_ml = runtime.notation() == Notation::Ml;
        let label = match value {
            Value::Block(_) => runtime.heap.tag(value).and_then(|tag| match tag.get() {
                Descriptor::Constructor(it) => Some(it.name.as_str()),
                Descriptor::Record(_) => Some("record"),
                Descriptor::Tuple => Some(if is_ml { "tuple" } else { "values" }),
                Descriptor::Partial => Some("partial call"),
                Descriptor::Structure(it) => Some(it.name.as_str()),
                Descriptor::Table(_) => Some("hash table"),
                Descriptor::Stream => Some("stream"),
                Descriptor::Suite => Some("test suite"),
                _ => None,
            }),
            Value::Box(_) if is_ml => Some("ref"),
            Value::Vector(_) if is_ml => Some("array"),
            Value::Promise(at) if is_ml => Some(match runtime.heap.promise(at) {
                Promise::Forced(_) => "forced lazy",
                Promise::Failed(_) => "failed lazy",
                Promise::Waiting(_) | Promise::Running(_) => "lazy",
            }),
            Value::MutablePair(_) => Some("mcons"),
            Value::Vector(_) => Some("vector"),
            Value::Box(_) => Some("box"),
            Value::Promise(at) if matches!(runtime.heap.promise(at), Promise::Forced(_)) => {
                Some("forced promise")
            }
            Value::Promise(_) => Some("promise"),
            _ => None,
        };
        let mut items = Vec::new();
        for part in parts_of(runtime, value).take(MAX_ELEMENTS) {
            items.push(match self.target(part) {
                Some(target) => CellContents::Pointer(target),
                None if part == Value::Null => CellContents::EmptyList,
                None => CellContents::Text(self.text(part, ITEM_COLUMNS)),
            });
        }
        if items.is_empty() && is_ml {
            items.push(CellContents::Text("<undefined>".to_owned()));
        }
        let more = runtime.heap.part_count(value).saturating_sub(MAX_ELEMENTS);
        if more > 0 {
            items.push(CellContents::Text(not_shown(more, "element")));
        }
        DataCells { label, items }
    }

    /// Completes the inventory, and says what is left out. `others` count as left out unless
    /// they are drawn or printed.
    fn footnotes(&mut self, others: impl Iterator<Item = Value>) -> Vec<String> {
        let drawn = self.objects.closures.iter().chain(&self.objects.data);
        let mut seen: HashSet<Value> =
            drawn.clone().chain(&self.inventory.printed).copied().collect();
        let DrawnAndOmitted { drawn: things, left_out, hidden_frames, .. } = &mut self.inventory;
        things.extend(self.shown.iter().copied().map(FrameOrObject::Frame));
        things.extend(drawn.copied().map(FrameOrObject::Object));
        left_out.extend(others);
        left_out.retain(|&value| is_object(value) && seen.insert(value));
        let live = &self.frames.live;
        *hidden_frames = live.len() - self.shown.len();
        let shown_live = self.shown.iter().filter(|id| live[id.index()]).count();
        let hidden_live = live.iter().filter(|&&is_live| is_live).count() - shown_live;
        let counts = [
            (hidden_live, "live frame"),
            (*hidden_frames - hidden_live, "dead frame"),
            (left_out.len(), "object"),
        ];
        let parts =
            listed(counts.iter().filter(|it| it.0 > 0).map(|&(count, noun)| counted(count, noun)));
        let beyond = match hidden_live + left_out.len() {
            _ if parts.is_empty() => return Vec::new(),
            0 => "",
            _ => ", and whatever can be reached only from there",
        };
        wrap(&format!("Not shown: {parts}{beyond}."), MAX_COLUMNS)
    }
}
