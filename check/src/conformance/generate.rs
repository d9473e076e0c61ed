//! Programs that use a dialect's forms and built-ins, mostly rightly and sometimes not.

use evaldiff_runtime::{SeededRandom, split_mix};
use evaldiff_search::hunt::FeatureShares;
use evaldiff_syntax::Dialect;
use itertools::Itertools;

use super::grammar::{GLOBALS, Grammar, split_at_hole, words};

/// One in so many operands is of any kind at all, and one in so many calls has an operand too many or too few.
const WRONG_KIND: usize = 30;
const WRONG_COUNT: usize = 30;
/// One in so many templates is one that the dialect should refuse.
const REFUSED: usize = 150;

/// One in so many programs ends in a check.
const CHECKED: usize = 40;

pub struct DialectGenerator {
    pub(super) dialect: &'static Dialect,
    grammar: Grammar,
    /// For programs with continuations and macros, and the percentage that are such.
    control: Option<(Grammar, u8)>,
}

type Globals = Vec<(&'static str, String)>;

pub struct SampleProgram {
    header: String,
    /// Each of the variables that any expression may mention, with its definition.
    globals: Globals,
    statements: Vec<String>,
    /// Each expression in it that is no leaf, as a statement of its own.
    expressions: Vec<String>,
}

struct ProgramBuilder<'g> {
    generator: &'g DialectGenerator,
    grammar: &'g Grammar,
    random: SeededRandom,
    expressions: Vec<String>,
}

impl DialectGenerator {
    pub fn new(dialect: &'static Dialect, features: FeatureShares) -> DialectGenerator {
        let control = Grammar::of_control(dialect).map(|grammar| (grammar, features.continuations));
        DialectGenerator { dialect, grammar: Grammar::of(dialect), control }
    }

    /// Its programs are plain Scheme, and are all made of these templates, which are laid out as `control.txt` is.
    pub(crate) fn of_templates(text: &'static str) -> DialectGenerator {
        let dialect = Dialect::plain();
        let grammar = || Grammar::of_templates(text, dialect);
        DialectGenerator { dialect, grammar: grammar(), control: Some((grammar(), 100)) }
    }

    /// It depends only on the seed and the index.
    pub fn sample(&self, mut seed: u64, index: u64) -> SampleProgram {
        let random = SeededRandom(split_mix(&mut seed) ^ index.wrapping_mul(0x2545_f491_4f6c_dd1d));
        let mut builder = ProgramBuilder {
            generator: self,
            grammar: &self.grammar,
            random,
            expressions: Vec::new(),
        };
        let (globals, statements) = match &self.control {
            Some((grammar, share)) if builder.random.below(100) < usize::from(*share) => {
                builder.grammar = grammar;
                builder.program_of_control()
            }
            _ => builder.program(),
        };
        let expressions = builder.expressions.iter().map(|it| self.shown(it)).collect();
        let header = if self.dialect.is_of_racket() {
            format!("#lang {}\n", self.dialect.name)
        } else {
            String::new()
        };
        SampleProgram { header, globals, statements, expressions }
    }

    pub(super) fn overlooks_errors_of(&self, call: &str) -> bool {
        let operator = words(call).skip(1).find(|&word| word != "apply" && !word.is_empty());
        operator.is_some_and(|operator| self.grammar.lenient.contains(&operator))
    }

    /// The grammar's programs are strict, and are fitted to a dialect by the list of its names.
    pub(super) fn has_programs_for(dialect: &Dialect) -> bool {
        !dialect.is_lazy()
            && !dialect.name.starts_with("smol/")
            && !["plai", "plait"].contains(&dialect.name)
    }

    /// Some of Racket's languages show no value unless they are told to.
    fn shown(&self, expression: &str) -> String {
        match self.dialect.shows_values() {
            true => expression.to_owned(),
            false => format!("(write {expression}) (newline)"),
        }
    }
}

impl ProgramBuilder<'_> {
    fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.below(items.len())]
    }

    fn program(&mut self) -> (Globals, Vec<String>) {
        let globals = GLOBALS.into_iter().filter(|name| self.grammar.has(name));
        let globals = globals.map(|name| (name, self.global(name))).collect();
        let last = self.random.below(3);
        let mut statements = (0..=last).map(|at| self.statement(at)).collect_vec();
        if self.random.below(CHECKED) == 0 && self.grammar.has("check") {
            statements.push(self.of_kind("check", 2));
        }
        (globals, statements)
    }

    /// It has several statements, so that a later one can come back into an earlier one.
    fn program_of_control(&mut self) -> (Globals, Vec<String>) {
        let named = |&definition: &&'static str| {
            Some((words(definition).filter(|it| !it.is_empty()).nth(1)?, definition.to_owned()))
        };
        let globals =
            self.grammar.templates("definitions").leaves.iter().filter_map(named).collect();
        let last = 1 + self.random.below(2);
        (globals, (0..=last).map(|at| self.written_statement(at, 2 + at % 2)).collect())
    }

    fn written_statement(&mut self, position: usize, depth: usize) -> String {
        let shown = self.generator.shown("{}");
        let (before, after) = shown.split_once("{}").unwrap_or_default();
        let text = self.of_kind("statement", depth).replace('$', &position.to_string());
        text.replace("<<", before).replace(">>", after)
    }

    fn global(&mut self, name: &str) -> String {
        let init = self.one_of(&self.grammar.templates(name).leaves);
        format!("(define {name} {init})")
    }

    fn statement(&mut self, position: usize) -> String {
        let depth = 1 + self.random.below(2);
        let expression = match self.random.below(8) {
            0 => return self.written_statement(position, depth),
            1..=3 => self.of_kind("form", depth),
            _ => self.call(depth),
        };
        self.generator.shown(&expression)
    }

    /// A call of any built-in, by its signature.
    fn call(&mut self, depth: usize) -> String {
        let (name, signature) = self.one_of(&self.grammar.signatures);
        let mut kinds: Vec<&str> = Vec::new();
        for word in signature.split_whitespace() {
            match (word, word.strip_prefix('[')) {
                ("...", _) => {
                    let repeated = kinds.pop().unwrap_or_default();
                    kinds.extend(std::iter::repeat_n(repeated, self.random.below(3)));
                }
                (_, Some(_)) if self.random.below(2) == 0 => break,
                (_, Some(optional)) => kinds.push(optional.trim_end_matches(']')),
                (kind, None) => kinds.push(kind),
            }
        }
        match self.random.below(2 * WRONG_COUNT) {
            0 => kinds.push("any"),
            1 => _ = kinds.pop(),
            _ => {}
        }
        // The grammar has variables called `f` and `n`, and no key is wrong.
        let kinds = kinds.into_iter().map(|kind| match kind {
            "f" => "procedure",
            "n" => "integer",
            "key" => "Key",
            other => other,
        });
        let operands = kinds.map(|kind| format!(" {}", self.operand(kind, depth - 1))).join("");
        let call = format!("({name}{operands})");
        self.expressions.push(call.clone());
        call
    }

    fn operand(&mut self, kind: &str, depth: usize) -> String {
        // A hole in capitals always gets its kind, since it is no expression, or since another would show only how a system prints.
        let is_wrong = self.random.below(WRONG_KIND) == 0 && !kind.starts_with(char::is_uppercase);
        self.of_kind(&if is_wrong { "wrong".to_owned() } else { kind.to_lowercase() }, depth)
    }

    fn of_kind(&mut self, kind: &str, depth: usize) -> String {
        let templates = self.grammar.templates(kind);
        let is_leaf = templates.branches.is_empty()
            || !templates.leaves.is_empty() && (depth == 0 || self.random.below(3) == 0);
        let mut rest = match templates.refused.is_empty() || self.random.below(REFUSED) > 0 {
            false => self.one_of(&templates.refused),
            true => self.one_of(if is_leaf { &templates.leaves } else { &templates.branches }),
        };
        // A template that is only a hole is another name for that kind.
        if let Some(("", other, "")) = split_at_hole(rest) {
            return self.of_kind(other, depth);
        }
        let (mut text, has_holes) = (String::new(), rest.contains('{'));
        while let Some((before, kind, after)) = split_at_hole(rest) {
            text += before;
            text += &self.operand(kind, depth.saturating_sub(1));
            rest = after;
        }
        text += rest;
        if has_holes && !["statement", "check"].contains(&kind) {
            self.expressions.push(text.clone());
        }
        text
    }
}

impl SampleProgram {
    pub fn text(&self) -> String {
        self.program_of(&self.statements.join("\n"))
    }

    /// Smaller programs, each made of one of its statements or expressions.
    pub(super) fn parts(&self) -> impl Iterator<Item = String> {
        self.statements.iter().chain(&self.expressions).map(|part| self.program_of(part))
    }

    fn program_of(&self, body: &str) -> String {
        // A definition mentions only those before it.
        let mut text = body.to_owned();
        for (name, definition) in self.globals.iter().rev() {
            if words(&text).any(|word| word == *name) {
                text = format!("{definition}\n{text}");
            }
        }
        format!("{}{text}", self.header)
    }
}
