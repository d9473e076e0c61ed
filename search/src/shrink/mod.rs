//! The shrinker: greedy edits of the syntax tree, kept while a property still holds.

mod edits;
mod tidy;

use evaldiff_syntax::{Notation, Program, Symbol};
use rustc_hash::FxHashSet;
pub use tidy::bindings;

/// Smaller is better: no continuation, then fewer nodes, then fewer names from outside, then shorter text, then earlier text. No edit can cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProgramSize {
    has_a_continuation: bool,
    size: usize,
    free_names: usize,
    length: usize,
    text: String,
}

impl ProgramSize {
    pub fn of(program: &Program) -> ProgramSize {
        let (size, free_names, text) =
            (program.size(), outside_names(program), program.to_string());
        ProgramSize {
            has_a_continuation: text.contains("call/cc"),
            size,
            free_names,
            length: text.len(),
            text,
        }
    }
}

fn outside_names(program: &Program) -> usize {
    let is_outside = |name: &Symbol| program.definitions().all(|binding| binding.name != *name);
    program.forms.iter().flat_map(|form| form.expr().free_names()).filter(is_outside).count()
}

/// The program's text, unless an edit has torn a derived form apart, and so laid bare what the form expands to.
fn readable_text(program: &Program) -> Option<String> {
    program.to_text_as_written().filter(|text| !text.contains("#!void"))
}

/// The smallest program found from `program` for which `holds` is still true, with tidy names.
pub fn shrink(program: &Program, mut holds: impl FnMut(&Program) -> bool) -> Program {
    // These edits would tear ML's special forms apart. A typed program has a shrinker of its own.
    if program.notation == Notation::Ml {
        return program.clone();
    }
    let mut shrinker = Shrinker::new(program.clone());
    while let Some(candidate) = shrinker.propose() {
        if holds(&candidate) {
            shrinker.accept(candidate);
        }
    }
    shrinker.best
}

/// The same search one candidate at a time, for a caller that owns the loop, as proptest does.
#[derive(Default)]
pub struct Shrinker {
    best: Program,
    measure: ProgramSize,
    /// The next place to edit, and how many places in a row have given nothing.
    site: usize,
    fruitless_sites: usize,
    /// Each with its size.
    queue: Vec<(usize, Program)>,
    seen: FxHashSet<String>,
    is_done: bool,
}

impl Shrinker {
    pub fn new(program: Program) -> Shrinker {
        Shrinker { measure: ProgramSize::of(&program), best: program, ..Shrinker::default() }
    }

    pub fn best(&self) -> &Program {
        &self.best
    }

    /// A candidate that was not proposed before. Asking again, without `accept`, rejects it.
    pub fn propose(&mut self) -> Option<Program> {
        while !self.is_done {
            while let Some((size, candidate)) = self.queue.pop() {
                if self.is_worth_trying(&candidate, size) {
                    return Some(candidate);
                }
            }
            let sites = edits::sites(&self.best);
            if self.fruitless_sites >= sites {
                self.is_done = true;
                return Some(tidy::rename(&self.best)).filter(|renamed| *renamed != self.best);
            }
            self.queue = self.candidates_at(self.site % sites);
            (self.site, self.fruitless_sites) = (self.site % sites + 1, self.fruitless_sites + 1);
        }
        None
    }

    /// Whether it is smaller than the best, readable, and new. The cheaper parts of its measure come first.
    fn is_worth_trying(&mut self, candidate: &Program, size: usize) -> bool {
        let best = &self.measure;
        let order =
            size.cmp(&best.size).then_with(|| outside_names(candidate).cmp(&best.free_names));
        if order.is_gt() {
            return false;
        }
        let unreadable = || readable_text(&self.best).is_none().then(|| candidate.to_string());
        let Some(text) = readable_text(candidate).or_else(unreadable) else { return false };
        order.then_with(|| (text.len(), &text).cmp(&(best.length, &best.text))).is_lt()
            && self.seen.insert(text)
    }

    /// The edits at a site that make the program no larger, smallest last.
    fn candidates_at(&self, site: usize) -> Vec<(usize, Program)> {
        let mut sized: Vec<(usize, Program)> = edits::at(&self.best, site)
            .into_iter()
            .map(|candidate| (candidate.size(), candidate))
            .filter(|&(size, _)| size <= self.measure.size)
            .collect();
        sized.sort_by_key(|&(size, _)| std::cmp::Reverse(size));
        sized
    }

    /// The last candidate still has the property. The same site is then tried again.
    pub fn accept(&mut self, candidate: Program) {
        (self.measure, self.best) = (ProgramSize::of(&candidate), candidate);
        (self.site, self.fruitless_sites) = (self.site.saturating_sub(1), 0);
        self.queue.clear();
    }
}

#[cfg(test)]
mod tests {
    use evaldiff_syntax::Document;

    use super::*;

    /// All that is proposed when nothing is accepted.
    fn candidates(source: &str) -> Vec<String> {
        let program = Document::parse("test", source, Notation::Scheme).unwrap().program;
        let mut shrinker = Shrinker::new(program);
        std::iter::from_fn(|| shrinker.propose()).map(|candidate| candidate.to_string()).collect()
    }

    #[test]
    fn no_candidate_shows_the_inside_of_a_derived_form() {
        for source in ["(or (f) (g))", "(case (f) ((1) 2))", "(delay (f))", "(when (f) (g))"] {
            let all = candidates(source);
            assert!(all.iter().any(|it| it == "(f)"), "{all:?}");
            assert!(all.iter().all(|it| !it.contains("saved") && !it.contains("#!")), "{all:?}");
        }
    }

    #[test]
    fn equal_parts_shrink_alone_and_together() {
        let all = candidates("(list (f (g 7)) (h (g 7)))");
        for expected in ["(list (f 7) (h (g 7)))", "(list (f 7) (h 7))"] {
            assert!(all.iter().any(|it| it == expected), "{all:?}");
        }
    }
}
