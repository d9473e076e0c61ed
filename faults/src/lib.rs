//! Wrong evaluators, and the measure of how soon generated programs catch each.
//!
//! `faults.toml` lists them, and `build.rs` makes them from the real evaluators' source.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt::Write;

use evaldiff_models::Evaluator;
use evaldiff_oracle::{Model, reference};
use evaldiff_runtime::{End, Limits, Run, trace};
use evaldiff_search::generate;
use evaldiff_search::hunt::Judge;
use evaldiff_search::shrink::shrink;
use evaldiff_syntax::{LetBlock, Program, Span};
use rayon::prelude::*;

include!(concat!(env!("OUT_DIR"), "/planted.rs"));

pub const SEEDS: [u64; 5] = [1, 2, 3, 4, 5];

/// A fault must be caught within this many programs, and shrunk to at most this size.
pub const MAX_PROGRAMS: u64 = 10_000;
pub const MAX_SIZE: usize = 20;

/// Like a hunt, this shrinks a few programs and keeps the smallest, since one may hit a local minimum.
const SHRUNK: usize = 2;

pub struct Planted {
    pub name: &'static str,
    pub model: &'static str,
    pub mistake: &'static str,
    pub needs_continuations: bool,
    number: usize,
    evaluator: Evaluator,
}

thread_local! {
    static ACTIVE: Cell<Option<usize>> = const { Cell::new(None) };
    /// What faults remember during one run, by the address of a piece of syntax.
    static MEMORY: RefCell<HashMap<usize, Box<dyn Any>>> = RefCell::default();
}

fn is_planted(number: usize) -> bool {
    ACTIVE.get() == Some(number)
}

/// The value that this run first gave for this piece of syntax.
fn first_for<S, T: Any + Copy>(syntax: &S, value: T) -> T {
    MEMORY.with_borrow_mut(|memory| {
        *memory
            .entry(std::ptr::from_ref(syntax).addr())
            .or_insert(Box::new(value))
            .downcast_ref()
            .unwrap_or(&value)
    })
}

/// Exchanges positions 0 and 1, if neither of those inits mentions a name of the block.
fn swapped(block: &LetBlock, position: usize) -> usize {
    let is_own = |name| block.bindings.iter().any(|binding| binding.name == name);
    let are_independent = block.bindings.len() > 1
        && !block.bindings[..2].iter().flat_map(|binding| binding.init.free_names()).any(is_own);
    if are_independent && position < 2 { 1 - position } else { position }
}

/// A traced run frees nothing, so what a fault remembers stays valid.
struct Blind;

impl trace::Observer for Blind {
    fn observe(&mut self, _: Span, _: trace::Event<'_>, _: &dyn trace::MachineView) {}
}

/// How one seed caught a fault.
pub struct Catch {
    pub programs: u64,
    pub shrunk: Program,
}

impl Planted {
    pub fn named(name: &str) -> Result<&'static Planted, String> {
        FAULTS
            .iter()
            .find(|fault| fault.name == name)
            .ok_or_else(|| format!("there is no fault named `{name}`"))
    }

    fn row(&self) -> Model {
        self.model.parse().expect("faults.toml names real models")
    }

    fn program(&self, seed: u64, index: u64) -> Program {
        let continuations = if self.needs_continuations { 100 } else { 0 };
        generate::from_seed(
            seed,
            index,
            generate::Options { continuations, ..generate::Options::default() },
        )
    }

    pub fn run(&self, program: &Program, limits: Limits) -> Run {
        ACTIVE.set(Some(self.number));
        MEMORY.with_borrow_mut(HashMap::clear);
        (self.evaluator)(program, limits, Some(&mut Blind))
    }

    /// Only outcomes count, and no limit. A hunt also compares steps, so it does at least as well.
    pub fn is_caught_by(&self, program: &Program) -> bool {
        let outcomes = [
            self.run(program, Limits::HUNT),
            reference::run(program, self.row().choices(), Limits::HUNT, None),
        ]
        .map(|run| run.outcome);
        outcomes[0] != outcomes[1] && outcomes.iter().all(|outcome| outcome.end != End::Limit)
    }

    /// Does the work of a default hunt as well, up to the first catch. Gives the number of programs.
    pub fn hunt(&self, seed: u64) -> Option<u64> {
        let models = Model::defaults();
        (1..=MAX_PROGRAMS).find(|count| {
            let program = self.program(seed, count - 1);
            std::hint::black_box(models.topics(&program));
            self.is_caught_by(&program)
        })
    }

    /// For each seed, how soon a generated program catches the fault, if one does in time.
    pub fn catches(&self) -> Vec<Option<Catch>> {
        let catch = |seed: u64| {
            let programs = (0..MAX_PROGRAMS).map(|index| self.program(seed, index));
            let catching: Vec<(Program, u64)> = programs
                .zip(1..)
                .filter(|(program, _)| self.is_caught_by(program))
                .take(SHRUNK)
                .collect();
            let shrunk = catching
                .iter()
                .map(|(program, _)| shrink(program, |candidate| self.is_caught_by(candidate)));
            Some(Catch { programs: catching.first()?.1, shrunk: shrunk.min_by_key(Program::size)? })
        };
        SEEDS.into_par_iter().map(catch).collect()
    }
}

/// The manual's page of planted faults.
pub fn page(results: &[(&Planted, Vec<Option<Catch>>)]) -> String {
    let mut page = include_str!("page.md").to_owned();
    for (fault, catches) in results {
        let mut counts: Vec<u64> = catches
            .iter()
            .map(|catch| catch.as_ref().map_or(u64::MAX, |catch| catch.programs))
            .collect();
        counts.sort_unstable();
        let [median, most] = [counts[counts.len() / 2], counts[counts.len() - 1]]
            .map(|count| if count == u64::MAX { "missed".to_owned() } else { count.to_string() });
        let sizes = || catches.iter().flatten().map(|catch| catch.shrunk.size());
        let [least, largest] = [sizes().min(), sizes().max()].map(Option::unwrap_or_default);
        let _ = writeln!(
            page,
            "| {} | {} | {} | {median} | {most} | {least} to {largest} |",
            fault.name, fault.model, fault.mistake
        );
    }
    page
}
