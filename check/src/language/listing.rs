//! A program as it is written for an interpreter.

use std::fmt;

use evaldiff_syntax::{Datum, DatumKind, Document, Keyword, Notation, Program, Symbol, descend};
use itertools::Itertools;

/// Stands in a text for the built-in `zero?` that `if0` means, which an interpreter need not have.
const TEST_OF_IF0: &str = "zero?-of-if0";

/// The tree alone would not do: it prints `(and)` as `#t`, and has no `if0`.
#[derive(Clone, Debug)]
pub struct Listing {
    pub forms: Vec<Datum>,
    pub tree: Program,
}

impl Listing {
    /// For this crate's own programs.
    pub fn read(text: &str) -> Listing {
        Datum::read_all(text).ok().and_then(Listing::of_forms).expect("probes are well formed")
    }

    /// The forms are printed and read again, so that each node of the tree has a place of its own.
    pub fn of_forms(forms: Vec<Datum>) -> Option<Listing> {
        let expand = |datum: Datum| match split(&datum) {
            Some(("if0", [number, branches @ ..])) => {
                let test = call(TEST_OF_IF0, [number.clone()]);
                call("if", [test].into_iter().chain(branches.to_vec()))
            }
            _ => datum,
        };
        let text: String = forms.iter().map(|it| format!("{}\n", rewritten(it, &expand))).collect();
        let mut tree = Document::parse("probe", &text, Notation::Scheme).ok()?.program;
        tree.rename(
            |name| if name.as_str() == TEST_OF_IF0 { Symbol::reserved("zero?") } else { name },
        );
        Some(Listing { forms, tree })
    }

    pub fn of_tree(tree: &Program) -> Option<Listing> {
        let contract = |datum: Datum| match split(&datum) {
            Some(("if", [test, branches @ ..]))
                if let Some((TEST_OF_IF0, number)) = split(test) =>
            {
                call("if0", [number, branches].concat())
            }
            _ => datum,
        };
        let mut tree = tree.clone();
        tree.rename(|name| {
            if name.unreserved() == Some("zero?") { Symbol::new(TEST_OF_IF0) } else { name }
        });
        // A shrinker can tear a derived form apart, and no interpreter is asked about the pieces.
        tree.to_text_as_written()?;
        let forms = tree.to_data().iter().map(|it| rewritten(it, &contract)).collect_vec();
        let is_whole = forms
            .iter()
            .flat_map(Datum::nodes)
            .all(|it| it.symbol() != Some(Symbol::new(TEST_OF_IF0)));
        is_whole.then(|| Listing::of_forms(forms))?
    }

    /// An instructor's program, without its comments. There is none if it needs another file.
    pub fn of_document(document: &Document) -> Option<Listing> {
        let alone = document.without_comments("test")?;
        let text = &alone.sources.files().first()?.text;
        if alone.program.notation == Notation::Scheme {
            return Listing::of_forms(Datum::read_all(text).ok()?);
        }
        let line = text.trim_end().trim_end_matches(";;").lines().map(str::trim).join(" ");
        let forms = vec![DatumKind::Verbatim(line.trim().into()).into()];
        Some(Listing { forms, tree: alone.program })
    }
}

impl PartialEq for Listing {
    fn eq(&self, other: &Listing) -> bool {
        self.forms == other.forms
    }
}

/// As Scheme, with a line for each form.
impl fmt::Display for Listing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.forms.iter().join("\n"))
    }
}

/// The name that a list starts with, and its other items.
pub fn split(datum: &Datum) -> Option<(&'static str, &[Datum])> {
    let (head, operands) = datum.list()?.split_first()?;
    Some((head.symbol()?.as_str(), operands))
}

pub fn call(operator: &str, operands: impl IntoIterator<Item = Datum>) -> Datum {
    DatumKind::List([Symbol::new(operator).into()].into_iter().chain(operands).collect()).into()
}

/// The code with `change` made to each datum, the innermost first. What is quoted is left alone.
pub fn rewritten(datum: &Datum, change: &dyn Fn(Datum) -> Datum) -> Datum {
    let each = |items: &[Datum]| -> Vec<Datum> {
        descend(|| items.iter().map(|item| rewritten(item, change)).collect())
    };
    let clause = |clause: &Datum| match clause.list() {
        Some([data, body @ ..]) if data.list().is_some() => {
            DatumKind::List([vec![data.clone()], each(body)].concat()).into()
        }
        _ => rewritten(clause, change),
    };
    let keyword = split(datum).and_then(|(head, _)| Keyword::from_name(head));
    change(match (keyword, &datum.kind) {
        (Some(Keyword::Quote | Keyword::Quasiquote), _) => datum.clone(),
        (Some(Keyword::Case), DatumKind::List(items)) if items.len() > 1 => {
            let clauses = items[2..].iter().map(clause);
            DatumKind::List(each(&items[..2]).into_iter().chain(clauses).collect()).into()
        }
        (_, DatumKind::List(items)) => DatumKind::List(each(items)).into(),
        (_, DatumKind::Dotted(items)) => DatumKind::Dotted(each(items)).into(),
        _ => datum.clone(),
    })
}
