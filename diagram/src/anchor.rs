//! Where each closure and datum belongs, when several things point to it.

use std::collections::{HashMap, VecDeque};

use crate::picture::{ArrowTarget, CellContents, DiagramContents};

/// The one pointer that decides where a closure or datum stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Row {
        frame: usize,
        row: usize,
    },
    /// Beside a frame that has no name for it.
    Beside(usize),
    Item {
        datum: usize,
        item: usize,
    },
}

/// A closure stays by the frame that it was made in. Data goes with the outermost frame that leads
/// to it, so that a list is drawn in one piece.
pub(super) fn anchors(picture: &DiagramContents) -> HashMap<ArrowTarget, Anchor> {
    let mut anchors = HashMap::new();
    for (frame, contents) in picture.frames.iter().enumerate() {
        let rows = contents.rows.iter().enumerate();
        let mut pointers: VecDeque<(ArrowTarget, Anchor)> =
            rows.filter_map(|(row, it)| Some((it.target?, Anchor::Row { frame, row }))).collect();
        while let Some((target, anchor)) = pointers.pop_front() {
            match target {
                _ if anchors.contains_key(&target) => {}
                ArrowTarget::Frame(_) | ArrowTarget::Row(..) => {}
                ArrowTarget::Closure(closure) => {
                    if picture.closures[closure].env.is_none_or(|env| env == frame) {
                        anchors.insert(target, anchor);
                    }
                }
                ArrowTarget::Data(datum) => {
                    anchors.insert(target, anchor);
                    for (item, contents) in picture.data[datum].items.iter().enumerate() {
                        if let CellContents::Pointer(inner @ ArrowTarget::Data(_)) = *contents {
                            pointers.push_back((inner, Anchor::Item { datum, item }));
                        }
                    }
                }
            }
        }
    }
    for (number, closure) in picture.closures.iter().enumerate() {
        let frame = closure.env.unwrap_or(0);
        anchors.entry(ArrowTarget::Closure(number)).or_insert(Anchor::Beside(frame));
    }
    anchors
}
