//! Which frames a diagram has room for. No dead frame is shown while a live one is not.

use std::collections::{HashSet, VecDeque};

use evaldiff_runtime::trace::{MachineView, Slot};
use evaldiff_runtime::{Id, Value};
use itertools::Itertools;

use crate::FrameOrObject::{self, Frame, Object};
use crate::focus::{EventFocus, binds, chain};
use crate::objects::{parts_of, value_in};
use crate::{DeadFrames, FrameLimits, continuation};

/// A search for the frames that matter most looks at no more things than this.
const MAX_SEARCHED: usize = 2_000;

pub(super) struct ChosenFrames {
    /// Most important first.
    pub chosen: Vec<Id>,
    pub live: Vec<bool>,
    /// The frames in which something is still to be done, when the current one has its value.
    pub waiting: HashSet<Id>,
}

impl ChosenFrames {
    pub fn choose(
        view: &dyn MachineView,
        current: Id,
        focus: &EventFocus,
        limits: FrameLimits,
    ) -> ChosenFrames {
        let values: Vec<Value> = focus.values.iter().map(|&(value, _)| value).collect();
        let live = view.live_frames(&values);
        let (held, waiting) = view.roots().into_parts();
        let homes = values.iter().filter_map(|&value| home_of(view, value));
        let holder = focus.lookup.as_ref().and_then(|lookup| lookup.holder());
        let newest_first = || (0..live.len() as u32).rev().map(Id);
        // A binding of the name that the lookup did not reach is usually the point of the picture.
        let rival = focus.name.filter(|_| focus.lookup.is_some()).and_then(|name| {
            let mut others = chain(view, view.top()).chain(newest_first()).take(MAX_SEARCHED);
            others.find(|&id| live[id.index()] && Some(id) != holder && binds(view, id, name))
        });
        let objects = values.iter().chain(held.iter().rev()).copied().map(Object);
        let seeds = [Frame(current), Frame(view.top())]
            .into_iter()
            .chain(objects)
            .chain(waiting.iter().rev().copied().map(Frame));
        let dead =
            newest_first().filter(|id| !live[id.index()] && limits.dead != DeadFrames::Hidden);
        let chosen = std::iter::once(current)
            .chain(homes)
            .chain(holder)
            .chain([Id::FIRST])
            .chain(rival)
            .chain(chain(view, current).take(limits.frames / 2))
            .chain(nearest_to(view, seeds))
            .chain(newest_first().filter(|id| live[id.index()]))
            .chain(dead)
            .unique()
            .take(limits.frames)
            .collect();
        ChosenFrames { chosen, live, waiting: waiting.into_iter().collect() }
    }
}

/// The frame that a closure was made in, or in which a continuation goes on.
pub(super) fn home_of(view: &dyn MachineView, value: Value) -> Option<Id> {
    let Value::Closure(handle) = value else {
        return continuation::frames_of(view, value).first().copied();
    };
    Some(view.runtime().heap.closure(handle).record)
}

/// The frames that `seeds` lead to, those with the fewest arrows on the way first.
fn nearest_to(view: &dyn MachineView, seeds: impl Iterator<Item = FrameOrObject>) -> Vec<Id> {
    let (mut frames, mut seen) = (Vec::new(), HashSet::new());
    let mut queue: VecDeque<FrameOrObject> = seeds.take(MAX_SEARCHED / 2).collect();
    while seen.len() < MAX_SEARCHED
        && let Some(thing) = queue.pop_front()
    {
        match thing {
            _ if !seen.insert(thing) => {}
            Frame(id) => {
                frames.push(id);
                let view = view.frame(id);
                queue.extend(view.enclosing.map(Frame));
                queue.extend(view.slots.iter().filter_map(|&(_, slot)| match slot {
                    Slot::Delayed(_, frame) | Slot::Shared(frame, _) => Some(Frame(frame)),
                    _ => value_in(slot).map(Object),
                }));
            }
            Object(value) => {
                queue.extend(
                    home_of(view, value)
                        .into_iter()
                        .chain(continuation::frames_of(view, value))
                        .map(Frame),
                );
                queue.extend(parts_of(view.runtime(), value).take(MAX_SEARCHED).map(Object));
            }
        }
    }
    frames
}
