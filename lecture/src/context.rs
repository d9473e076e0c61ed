//! Which earlier forms a form needs, and the program that they make with it.
//!
//! Notes define one name many times, and hold much that does not run. So a form is not run after all that comes
//! before it, but only after the definitions that it reaches, and whatever has changed their state.

use std::collections::BTreeSet;
use std::path::Path;

use evaldiff_prose::{Prose, prose};
use evaldiff_syntax::{Document, Loader, NoFiles, Notation, ReadOptions};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::forms::Form;
use crate::{CodeBlock, Lecture};

/// A form that needs more of the others than this is not run, since each claim runs its context afresh.
pub(crate) const MAX_CONTEXT: usize = 200;

/// Forms are named by their positions in the lecture.
#[derive(Default)]
pub(crate) struct Definitions {
    by_name: FxHashMap<(Notation, String), Vec<usize>>,
    /// For a definition that may hold state, the later forms that may change it.
    changed_by: FxHashMap<usize, Vec<usize>>,
}

/// What a form may see.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct View {
    /// The first form whose definition counts, and the first whose changes to state do.
    pub first_definition: usize,
    pub first_change: usize,
    /// The form before which it is taken to stand.
    pub end: usize,
}

impl Definitions {
    pub fn of(blocks: &[CodeBlock], forms: &[Form]) -> Definitions {
        let mut all = Definitions::default();
        for (position, form) in forms.iter().enumerate() {
            let notation = blocks[form.block].reading.notation;
            if !form.is_inert && !form.is_in_a_comment {
                let view = View { first_definition: 0, first_change: position, end: position };
                let reached = all.needed(forms, notation, &[position], view).unwrap_or_default();
                if form.mutates || reached.iter().any(|&it| forms[it].mutates) {
                    let is_assigned = |it: usize| {
                        form.mutates
                            && forms[it]
                                .defines
                                .iter()
                                .any(|name| form.text.contains(&format!("set! {name} ")))
                    };
                    for holder in
                        reached.into_iter().filter(|&it| !forms[it].is_inert || is_assigned(it))
                    {
                        all.changed_by.entry(holder).or_default().push(position);
                    }
                }
            }
            for name in &form.defines {
                all.by_name.entry((notation, name.clone())).or_default().push(position);
            }
        }
        all
    }

    /// The definitions of a name before `position`, and the others.
    pub fn around(&self, notation: Notation, name: &str, position: usize) -> (&[usize], &[usize]) {
        let all = self.by_name.get(&(notation, name.to_owned())).map_or(&[][..], Vec::as_slice);
        all.split_at(all.partition_point(|&it| it < position))
    }

    /// The forms that `subjects` need, apart from themselves. `None` if there are too many.
    pub fn needed(
        &self,
        forms: &[Form],
        notation: Notation,
        subjects: &[usize],
        view: View,
    ) -> Option<BTreeSet<usize>> {
        // Each form comes with a moment at which its code runs, since Scheme looks a global name up only then.
        let moment = |subject: usize| if subjects.len() == 1 { view.end } else { subject };
        let mut pending: Vec<(usize, usize)> =
            subjects.iter().map(|&it| (it, moment(it))).collect();
        let (mut seen, mut needed) = (FxHashSet::default(), BTreeSet::new());
        while let Some((position, moment)) = pending.pop() {
            if !seen.insert((position, moment)) {
                continue;
            }
            let form = &forms[position];
            let is_late_bound = notation == Notation::Scheme || subjects.contains(&position);
            for name in &form.mentions {
                // Some models give a procedure the definitions that came before it, so those are needed too.
                let is_its_own =
                    form.is_inert && notation == Notation::Scheme && form.defines.contains(name);
                let moments = [
                    (!is_its_own).then_some(position.min(moment)),
                    is_late_bound.then_some(moment),
                ];
                let found = moments
                    .into_iter()
                    .flatten()
                    .filter_map(|it| self.around(notation, name, it).0.last());
                for &definition in found.filter(|&&it| it >= view.first_definition) {
                    pending.push((definition, moment));
                    pending
                        .extend((!forms[definition].is_inert).then_some((definition, definition)));
                    let changes = self
                        .changed_by
                        .get(&definition)
                        .filter(|_| needed.insert(definition))
                        .map_or(&[][..], Vec::as_slice);
                    needed.insert(definition);
                    let [start, end] = [view.first_change, view.end]
                        .map(|bound| changes.partition_point(|&it| it < bound));
                    for &change in changes[start.min(end)..end].iter().take(MAX_CONTEXT + 1) {
                        needed.insert(change);
                        pending.push((change, change));
                    }
                }
            }
            if needed.len() > MAX_CONTEXT + subjects.len() {
                return None;
            }
        }
        needed.retain(|it| !subjects.contains(it));
        Some(needed)
    }
}

impl Lecture {
    /// All that stands before `end`, unless the block is to see no other.
    pub(crate) fn view_from(&self, block: &CodeBlock, end: usize) -> View {
        let first = if block.settings.is_alone { block.forms.start } else { 0 };
        View { first_definition: first, first_change: first, end }
    }
}

/// Forms as one text, with what ML needs between two phrases.
pub(crate) fn joined<'t>(texts: impl IntoIterator<Item = &'t str>, notation: Notation) -> String {
    let mut all = String::new();
    for text in texts {
        if !all.is_empty() {
            all += separator(text, notation);
            all.push('\n');
        }
        all += text;
    }
    all
}

/// What must end the phrase before this one.
pub(crate) fn separator(next: &str, notation: Notation) -> &'static str {
    let is_a_declaration = ["let ", "type ", "exception "].iter().any(|it| next.starts_with(it));
    if notation == Notation::Ml
        && (!is_a_declaration || next.split_whitespace().any(|it| it == "in"))
    {
        ";;"
    } else {
        ""
    }
}

/// The error is the line of the text, from 1, with a message.
pub(crate) fn read(
    name: &str,
    text: &str,
    reading: ReadOptions,
) -> Result<Document, (usize, Prose)> {
    let mut loader = Loader::new(&NoFiles, reading);
    match loader.read(Path::new(name), &text.into(), &[]) {
        Ok(program) => Ok(Document { program, sources: loader.sources }),
        Err(error) => Err((loader.sources.place(error.span).line, prose!("{}", error.message))),
    }
}
