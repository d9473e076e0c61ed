//! The templates of `grammar.txt` that one dialect can use, and a call of each of its built-ins.

use std::collections::BTreeMap;

use evaldiff_oracle::Model;
use evaldiff_runtime::builtins::{CATALOG, GROUPS};
use evaldiff_runtime::{End, Limits, Value};
use evaldiff_syntax::{Dialect, Document, Keyword, Notation};
use itertools::Itertools;

/// The variables that any template may mention. Each has a heading for the values that it may start with.
pub(super) const GLOBALS: [&str; 6] = ["n", "m", "l", "s", "v", "f"];

pub(super) struct Grammar {
    kinds: BTreeMap<&'static str, Templates>,
    /// The name of each built-in procedure that may be called anyhow, with its operands as the manual gives them.
    pub signatures: Vec<(&'static str, &'static str)>,
    /// The built-ins in whose operands Guile overlooks some errors.
    pub lenient: Vec<&'static str>,
}

#[derive(Default)]
pub(super) struct Templates {
    /// Those without holes.
    pub leaves: Vec<&'static str>,
    pub branches: Vec<&'static str>,
    /// Those that evaldiff says the dialect refuses. Now and then one is tried, to see that it does.
    pub refused: Vec<&'static str>,
}

/// The templates under each heading, without those that are marked for other dialects.
fn sections(text: &'static str, dialect: &Dialect) -> BTreeMap<&'static str, Vec<&'static str>> {
    let is_for_it = |template: &'static str| match template.split_once(' ') {
        Some(("@racket", rest)) => dialect.is_of_racket().then_some(rest),
        Some((mark, rest)) if mark.starts_with('@') => (!dialect.is_of_racket()).then_some(rest),
        _ => Some(template),
    };
    let section = |part: &'static str| {
        let (heading, lines) = part.split_once("]\n")?;
        let lines = lines.lines().filter(|line| !line.is_empty() && !line.starts_with(';'));
        Some((heading, lines.flat_map(|line| line.split(" | ")).filter_map(is_for_it).collect()))
    };
    text.split("\n[").skip(1).filter_map(section).collect()
}

/// The names in a text, with the kinds of its holes among them.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "()[]`,@".contains(c))
}

/// The text before its first hole, the hole's kind, and the text after it.
pub(super) fn split_at_hole(template: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = template.split_once('{')?;
    rest.split_once('}').map(|(kind, after)| (before, kind, after))
}

impl Grammar {
    pub fn of(dialect: &'static Dialect) -> Grammar {
        let mut sections = sections(include_str!("grammar.txt"), dialect);
        let only_as_written = sections.remove("only as written").unwrap_or_default();
        let is_known =
            |word: &str| dialect.group_of(word).is_some() || Keyword::from_name(word).is_some();
        let lenient = sections.remove("lenient in Guile").unwrap_or_default();
        let mut grammar = Grammar { kinds: BTreeMap::new(), signatures: Vec::new(), lenient };
        for (&kind, templates) in &sections {
            let mut sorted = Templates::default();
            for &template in templates {
                let is_usable = match dialect.is_of_racket() {
                    true => !is_refused(dialect, GLOBALS.contains(&kind), template),
                    false => words(template).all(|word| !is_known(word) || dialect.has(word)),
                };
                match (is_usable, template.contains('{')) {
                    (true, false) => sorted.leaves.push(template),
                    (true, true) => sorted.branches.push(template),
                    (false, _) if dialect.is_of_racket() => sorted.refused.push(template),
                    (false, _) => {}
                }
            }
            grammar.kinds.insert(kind, sorted);
        }
        let tables = GROUPS.iter().flat_map(|(_, tables)| tables.iter());
        let names = tables.flat_map(|(_, table)| table.iter()).flat_map(|it| it.names());
        for name in names.sorted().dedup().filter(|name| !only_as_written.contains(name)) {
            let value = dialect.group_of(name).and_then(|group| CATALOG.find(group, name));
            if dialect.has(name)
                && let Some(Value::Builtin(built_in)) = value
            {
                grammar.signatures.push((name, built_in.operands));
            }
        }
        grammar
    }

    /// The templates of `control.txt`, if the dialect has all that they use.
    pub fn of_control(dialect: &Dialect) -> Option<Grammar> {
        let has_all = dialect.is_plain() || dialect.name.starts_with("racket");
        has_all.then(|| Grammar::of_templates(include_str!("control.txt"), dialect))
    }

    /// One that uses all the templates in `text`, and no others.
    pub fn of_templates(text: &'static str, dialect: &Dialect) -> Grammar {
        let sorted = |(kind, all): (&'static str, Vec<&'static str>)| {
            let (branches, leaves) = all.into_iter().partition(|it| it.contains('{'));
            (kind, Templates { leaves, branches, refused: Vec::new() })
        };
        let kinds = sections(text, dialect).into_iter().map(sorted).collect();
        Grammar { kinds, signatures: Vec::new(), lenient: Vec::new() }
    }

    /// An operand of which the grammar says nothing may be anything.
    pub fn templates(&self, kind: &str) -> &Templates {
        &self.kinds[if self.has(kind) { kind } else { "any" }]
    }

    pub fn has(&self, kind: &str) -> bool {
        self.kinds.get(kind).is_some_and(|it| !it.leaves.is_empty() || !it.branches.is_empty())
    }
}

/// Whether the native model rejects the template, whatever is in its holes.
fn is_refused(dialect: &'static Dialect, is_global: bool, template: &str) -> bool {
    let (mut text, mut rest) = (String::new(), template);
    while let Some((before, _, after)) = split_at_hole(rest) {
        (text, rest) = (format!("{text}{before}0"), after);
    }
    let globals =
        "(define n 0) (define m 0) (define l 0) (define s 0) (define v 0) (define (f n) 0)";
    let (open, close) = if is_global { ("(define global ", ")") } else { ("", "") };
    let text = format!("#lang {}\n{globals} {open}{text}{rest}{close}", dialect.name);
    let text = text.replace("<<", "").replace(">>", "");
    let native = Model::native_to(dialect).unwrap_or_else(Model::standard);
    Document::parse("template", &text, Notation::Scheme)
        .map_or(true, |it| native.run(&it.program, Limits::HUNT, None).outcome.end == End::Rejected)
}
