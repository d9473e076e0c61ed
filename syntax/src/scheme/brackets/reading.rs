//! Matches brackets without ever failing, and adds up a penalty for all that looks wrong.

use rustc_hash::FxHashMap;

use super::lexeme::{Kind, Lexeme, Prefix};
use super::shape::{self, Shape, Slot};
use crate::{Keyword, Symbol};

/// How unlikely an author is to have meant something. Only the ratios matter.
pub(super) type Penalty = usize;

/// A form that lacks a part. It is worse than any layout, since some authors do not indent a body.
const INCOMPLETE: Penalty = 8;
/// A line that starts no further right than the bracket that it is inside.
const OUTDENTED: Penalty = 6;
/// A line that is indented as a part of the list before it, though that is closed.
const OVERINDENTED: Penalty = 5;
const MALFORMED: Penalty = 5;
/// What good programs have too, now and then.
const UNUSUAL: Penalty = 2;
const UNTIDY: Penalty = 1;

/// How many lists start with each name, by their length. A header `(f x y)` counts as one.
#[derive(Default)]
pub(super) struct Lengths {
    by_name: FxHashMap<Symbol, usize>,
    by_name_and_length: FxHashMap<(Symbol, usize), usize>,
    by_opener: FxHashMap<usize, usize>,
}

impl Lengths {
    pub fn add(&mut self, list: &OpenList) {
        if let Some(head) = list.head {
            *self.by_name.entry(head).or_default() += 1;
            *self.by_name_and_length.entry((head, list.length)).or_default() += 1;
            self.by_opener.insert(list.opener, list.length);
        }
    }

    /// Whether other lists start with this one's name, and none of them is of its length.
    fn is_odd(&self, list: &OpenList) -> bool {
        let Some(head) = list.head else { return false };
        // The list as it was written may be the damaged one, so it is no witness.
        let own = self.by_opener.get(&list.opener);
        let alike = self.by_name_and_length.get(&(head, list.length)).copied().unwrap_or(0);
        let all = self.by_name.get(&head).copied().unwrap_or(0);
        all > usize::from(own.is_some()) && alike == usize::from(own == Some(&list.length))
    }
}

/// What is known of the whole text. Lexemes are named by their positions in it.
pub(super) struct Text {
    pub lexemes: Vec<Lexeme>,
    pub lengths: Lengths,
}

#[derive(Clone, Copy)]
pub(super) struct OpenList {
    pub opener: usize,
    pub closer: char,
    /// Where it stands in the list around it.
    pub slot: Slot,
    shape: Shape,
    head: Option<Symbol>,
    length: usize,
    layout: Layout,
}

/// Where a list's items have stood so far.
#[derive(Clone, Copy, Default)]
struct Layout {
    /// The start of the latest item.
    previous: Option<usize>,
    /// The column of the latest item that started a line.
    margin: Option<usize>,
    /// The column of the first operand, under which the others usually stand.
    operand: Option<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Reading {
    /// Outermost first.
    pub open: Vec<OpenList>,
    top_level: Layout,
    pub score: Score,
}

/// What looks wrong in a stretch of text.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    /// For layout and shapes.
    pub penalty: Penalty,
    /// How many closers had no opener, or one of another shape.
    pub unmatched: usize,
    /// How many lines started inside a list, and yet in the first column.
    pub unindented: usize,
}

impl Score {
    pub fn since(self, earlier: Score) -> Score {
        Score {
            penalty: self.penalty - earlier.penalty,
            unmatched: self.unmatched - earlier.unmatched,
            unindented: self.unindented - earlier.unindented,
        }
    }

    pub fn add(&mut self, more: Score) {
        self.penalty += more.penalty;
        self.unmatched += more.unmatched;
        self.unindented += more.unindented;
    }
}

impl Reading {
    /// How many brackets lack a partner of their shape, if the text ends here.
    pub fn faults(&self) -> usize {
        self.score.unmatched + self.open.len()
    }

    pub fn take(&mut self, text: &Text, at: usize) {
        let lexeme = &text.lexemes[at];
        if let Some(closer) = lexeme.closer() {
            if let Some(list) = self.open.last() {
                self.score.penalty += closer_penalty(lexeme, &text.lexemes[list.opener]);
            }
            return self.close(text, closer);
        }
        self.score.penalty += self.place(text, at);
        self.score.unindented += usize::from(lexeme.column == 0 && !self.open.is_empty());
        let slot = self.fill_slot(lexeme);
        if let Kind::Open(closer) = lexeme.kind {
            let (shape, layout) = (slot.shape(), Layout::default());
            self.open.push(OpenList {
                opener: at,
                closer,
                slot,
                shape,
                head: None,
                length: 0,
                layout,
            });
        }
    }

    pub fn close(&mut self, text: &Text, closer: char) {
        let Some(list) = self.open.pop() else { return self.score.unmatched += 1 };
        self.score.unmatched += usize::from(list.closer != closer);
        if !list.shape.is_complete(list.length) {
            self.score.penalty += INCOMPLETE;
        } else if (list.shape == shape::CALL || list.slot == Slot::Header)
            && text.lengths.is_odd(&list)
        {
            self.score.penalty += UNUSUAL;
        }
    }

    pub fn close_all(&mut self, text: &Text) {
        while let Some(list) = self.open.last() {
            self.close(text, list.closer);
        }
    }

    /// Counts an item in its list, and says what is expected of it.
    fn fill_slot(&mut self, item: &Lexeme) -> Slot {
        let Some(list) = self.open.last_mut().filter(|_| item.prefix != Prefix::Discarded) else {
            return if item.prefix == Prefix::Quoted { Slot::Data } else { Slot::Body };
        };
        let position = list.length;
        list.length += 1;
        match item.kind {
            Kind::Dot => {
                (list.shape, list.length, list.head) = (shape::TAIL, 0, None);
                return Slot::Data;
            }
            _ if item.prefix == Prefix::Quoted => {}
            Kind::Name(name) if position == 0 && list.shape == shape::CALL => {
                (list.head, list.shape) = (Some(name), Shape::of_form(name.as_str()));
                let keyword = Keyword::from_name(name.as_str());
                let is_misplaced = keyword == Some(Keyword::Else)
                    || keyword.is_some_and(Keyword::defines) && list.slot != Slot::Body;
                self.score.penalty += if is_misplaced { MALFORMED } else { 0 };
            }
            Kind::Name(name) if position == 0 && list.slot == Slot::Header => {
                list.head = Some(name)
            }
            Kind::Name(_) if position == 1 => list.shape = list.shape.with_a_name_second(),
            Kind::Open(_) if position == 0 && list.shape == shape::CALL => {
                self.score.penalty += UNUSUAL
            }
            _ => {}
        }
        let is_quoted = item.prefix == Prefix::Quoted;
        let kind = if is_quoted { Kind::Literal } else { item.kind };
        let slot = list.shape.slot(position).filter(|it| it.admits(kind));
        self.score.penalty += if slot.is_none() { MALFORMED } else { 0 };
        if is_quoted { Slot::Data } else { slot.unwrap_or(Slot::Expression) }
    }

    /// Records where an item stands, and judges that.
    fn place(&mut self, text: &Text, at: usize) -> Penalty {
        let item = &text.lexemes[at];
        let list = self.open.last().copied();
        let layout = self.open.last_mut().map_or(&mut self.top_level, |it| &mut it.layout);
        let before = *layout;
        layout.previous = Some(at);
        if list.is_some_and(|it| it.length == 1) {
            layout.operand = Some(item.column);
        }
        if item.starts_line {
            layout.margin = Some(item.column);
            return indentation_penalty(text, item, list, before);
        }
        // An item seldom shares a line with the end of a long one, or with another at the top level.
        match before.previous.map(|it| &text.lexemes[it]) {
            Some(previous) if previous.last_line < item.line || list.is_none() => 2 * UNUSUAL,
            _ if before.margin.is_some() => UNTIDY,
            _ => 0,
        }
    }
}

/// For an item that starts a line inside `list`, or else at the top level.
fn indentation_penalty(
    text: &Text,
    item: &Lexeme,
    list: Option<OpenList>,
    layout: Layout,
) -> Penalty {
    let column = item.column;
    let keeps_the_margin = layout.margin == Some(column);
    let previous = layout.previous.map(|it| &text.lexemes[it]);
    let follows_a_list = previous.filter(|it| matches!(it.kind, Kind::Open(_)));
    let looks_nested = follows_a_list.is_some_and(|it| column > it.column);
    let Some(list) = list else {
        return match item.kind {
            _ if looks_nested => OVERINDENTED,
            _ if column > 0 => UNUSUAL,
            _ => 0,
        };
    };
    let opener = &text.lexemes[list.opener];
    if column <= opener.column {
        return match list.shape {
            shape::MODULE if column == opener.column => 0,
            // A form that needs this line is more likely unindented than cut short.
            shape if column == opener.column && !shape.is_complete(list.length) => UNTIDY,
            // A body may hang from the line's start, as after `(define f (lambda (x)`.
            _ if column > opener.indentation && column < opener.column => UNUSUAL + UNTIDY,
            _ => OUTDENTED,
        };
    }
    if keeps_the_margin || layout.operand == Some(column) {
        0
    } else if looks_nested {
        OVERINDENTED
    } else if layout.margin.is_some() {
        UNUSUAL
    } else if column > opener.column + 2 && previous.is_none_or(|it| it.column != column) {
        UNTIDY
    } else {
        0
    }
}

/// A closer that starts a line usually stands under its opener, or under the start of that line.
fn closer_penalty(closer: &Lexeme, opener: &Lexeme) -> Penalty {
    let is_aligned = [opener.column, opener.indentation].contains(&closer.column);
    if closer.starts_line && !is_aligned { UNTIDY } else { 0 }
}
