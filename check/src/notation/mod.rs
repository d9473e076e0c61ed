//! Writing a program as one course spells it.

mod eopl;
mod ml;
mod scheme;
mod types;

use std::fmt;

use evaldiff_oracle::position_of_name;
use evaldiff_syntax::{Datum, DatumKind, Symbol};
use itertools::Itertools;

use crate::language::{Listing, Part, Parts, rewritten, static_needs};

const COLUMNS: usize = 80;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Scheme,
    /// The LET, PROC and LETREC languages of *Essentials of Programming Languages*, and those with references.
    Eopl,
    Ml,
}

#[derive(Clone, Debug, Default)]
pub struct CourseSyntax {
    pub notation: Notation,
    /// Words of the notation, with the course's own for each.
    renamed: Vec<(&'static str, String)>,
    /// The names that no variable may have.
    taken: Vec<Symbol>,
    /// The parts that no program may be written with.
    pub(crate) withheld: Parts,
}

/// Points on which one notation's interpreters differ, and which a program or two can settle.
#[derive(Clone, Copy, Debug, Default)]
pub struct SpellingQuirks {
    /// Some REPLs read only one line, and others only one form from a line.
    pub has_a_line_for_each_form: bool,
    /// No `;;` ends a program of ML.
    pub is_unterminated: bool,
    /// `let rec f x = …`, and not `let rec f = fun x -> …`.
    pub has_parameters_in_let_rec: bool,
}

/// The text that an interpreter gets.
pub struct ProgramText {
    pub notation: Notation,
    pub definitions: Vec<String>,
    pub expression: String,
    /// What stands between two forms.
    pub separator: &'static str,
    /// What follows the expression.
    pub ending: String,
}

impl ProgramText {
    /// The program `0`, in the same spelling.
    pub fn trivial(&self) -> ProgramText {
        let (expression, ending) = ("0".to_owned(), self.ending.clone());
        ProgramText { definitions: Vec::new(), expression, ending, ..*self }
    }
}

impl fmt::Display for ProgramText {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.definitions.iter().try_for_each(|it| write!(out, "{it}{}", self.separator))?;
        write!(out, "{}{}", self.expression, self.ending)
    }
}

impl CourseSyntax {
    /// Each renaming is `WORD=OTHER`.
    pub fn new(
        notation: Notation,
        renamings: &[String],
        predefined: &[String],
    ) -> Result<CourseSyntax, String> {
        let words = match notation {
            Notation::Scheme => scheme::words(),
            Notation::Eopl => eopl::words(),
            Notation::Ml => ml::words(),
        };
        let mut renamed: Vec<(&str, String)> = Vec::new();
        for renaming in renamings.iter().map(|it| it.trim()) {
            let (word, other) = split_renaming(renaming, &words)?;
            if renamed.iter().any(|(known, _)| *known == word) {
                return Err(format!("--rename has `{word}` twice"));
            }
            renamed.push((word, other.to_owned()));
        }
        let initial: &[&str] = if notation == Notation::Eopl { &["i", "v", "x"] } else { &[] };
        let taken = (predefined.iter().map(|it| it.trim()))
            .chain(initial.iter().copied())
            .chain(renamed.iter().map(|(_, other)| other.as_str()))
            .filter(|name| !is_a_word_of_scheme(name));
        Ok(CourseSyntax {
            notation,
            taken: taken.map(Symbol::new).collect(),
            renamed,
            withheld: Parts::default(),
        })
    }

    /// There is none if the notation cannot express the program.
    pub fn question(&self, listing: &Listing, spelling: SpellingQuirks) -> Option<ProgramText> {
        let mut definitions = self.forms(listing, spelling, &Datum::to_string)?;
        let expression = definitions.pop()?;
        let separator = if spelling.has_a_line_for_each_form { "\n" } else { " " };
        let is_terminated = self.notation == Notation::Ml && !spelling.is_unterminated;
        let ending = if is_terminated { format!(" {}", self.word(";;")?) } else { String::new() };
        Some(ProgramText { notation: self.notation, definitions, expression, separator, ending })
    }

    /// With a line for each form.
    pub fn shown(&self, listing: &Listing, spelling: SpellingQuirks) -> String {
        let forms = self.forms(listing, spelling, &Datum::to_string);
        forms.map_or_else(|| listing.to_string(), |forms| forms.join("\n"))
    }

    pub fn indented(&self, listing: &Listing, spelling: SpellingQuirks) -> String {
        let forms = self.forms(listing, spelling, &|form| form.pretty(COLUMNS));
        forms.map_or_else(|| listing.to_string(), |forms| forms.join("\n"))
    }

    pub fn can_write(&self, listing: &Listing) -> bool {
        self.question(listing, SpellingQuirks::default()).is_some()
    }

    /// What the program needs in this notation alone, if it can be written at all.
    pub fn needs(&self, listing: &Listing) -> Option<Parts> {
        if self.notation == Notation::Scheme && self.renamed.is_empty() && self.withheld.is_empty()
        {
            return Some(Parts::default());
        }
        self.question(listing, SpellingQuirks::default())?;
        let is_ill_typed =
            self.notation == Notation::Ml && !listing.forms.iter().all(types::is_well_typed);
        Some(if is_ill_typed { Part::IllTyped.into() } else { Parts::default() })
    }

    fn forms(
        &self,
        listing: &Listing,
        spelling: SpellingQuirks,
        print: &dyn Fn(&Datum) -> String,
    ) -> Option<Vec<String>> {
        if !self.withheld.is_empty()
            && static_needs(listing).is_some_and(|it| it.meets(self.withheld))
        {
            return None;
        }
        let forms = self.without_taken_names(&listing.forms);
        match (self.notation, forms.as_slice()) {
            (Notation::Scheme, _) => {
                forms.iter().map(|form| Some(print(&scheme::renamed(form, self)?))).collect()
            }
            (Notation::Eopl, [only]) => Some(vec![eopl::expression(only, self)?]),
            (Notation::Ml, [only]) => Some(vec![ml::expression(only, self, spelling)?]),
            _ => None,
        }
    }

    /// The course's spelling of a word. There is none if the course means something else by it.
    pub(crate) fn word<'s>(&'s self, word: &'s str) -> Option<&'s str> {
        match self.renamed.iter().find(|(known, _)| *known == word) {
            Some((_, other)) => Some(other),
            None => self.renamed.iter().all(|(_, other)| other != word).then_some(word),
        }
    }

    fn without_taken_names(&self, forms: &[Datum]) -> Vec<Datum> {
        let is_in_use = |name: &Symbol| {
            self.taken.contains(name)
                || forms.iter().flat_map(Datum::nodes).any(|it| it.symbol() == Some(*name))
        };
        let freed = |datum: Datum| match datum.kind {
            DatumKind::Symbol(name) if self.taken.contains(&name) => {
                let mut others = (0..).map(|number: u32| Symbol::new(&format!("{name}{number}")));
                others.find(|it| !is_in_use(it)).map_or(datum, Datum::from)
            }
            _ => datum,
        };
        forms.iter().map(|form| rewritten(form, &freed)).collect()
    }
}

/// A word may hold `=` itself, so the longest that fits is meant.
fn split_renaming<'r>(
    renaming: &'r str,
    words: &[&'static str],
) -> Result<(&'static str, &'r str), String> {
    let after = |word: &'static str| Some((word, renaming.strip_prefix(word)?.strip_prefix('=')?));
    let found = words.iter().copied().filter_map(after).max_by_key(|(word, _)| word.len());
    let usage = format!("--rename takes WORD=OTHER, as in lambda=fn, and not `{renaming}`");
    match (found, renaming.split_once('=')) {
        (Some((_, other)), _) if other.is_empty() || other.contains(char::is_whitespace) => {
            Err(usage)
        }
        (Some(found), _) => Ok(found),
        (None, Some((word, _))) => {
            let known = position_of_name("word that --rename takes", word, words.iter().copied());
            Err(known.map_or_else(|unknown| unknown.to_string(), |_| usage))
        }
        (None, None) => Err(usage),
    }
}

fn is_a_word_of_scheme(name: &str) -> bool {
    Part::of_word(name).is_some() || name == "else"
}

/// A variable's name, if every course's lexer would take it for one.
fn plain_name(datum: &Datum, keywords: &[&str]) -> Option<&'static str> {
    let name = datum.symbol()?.as_str();
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit());
    (is_plain && !is_a_word_of_scheme(name) && !keywords.contains(&name)).then_some(name)
}

/// The names and right-hand sides of a `let` or `letrec` that has any.
fn bindings(datum: &Datum) -> Option<Vec<(&Datum, &Datum)>> {
    let bindings = datum.list().filter(|all| !all.is_empty())?;
    bindings.iter().map(|binding| binding.list()?.iter().collect_tuple()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(notation: Notation, renamings: &[&str], text: &str) -> Option<String> {
        let renamings: Vec<String> = renamings.iter().map(|&it| it.to_owned()).collect();
        let syntax = CourseSyntax::new(notation, &renamings, &["y".to_owned()]).unwrap();
        syntax.question(&Listing::read(text), SpellingQuirks::default()).map(|it| it.to_string())
    }

    #[test]
    fn a_renaming_spares_quoted_data_and_variables_avoid_what_is_taken() {
        let scheme = |renamings, text| written(Notation::Scheme, renamings, text);
        assert_eq!(
            scheme(
                &["lambda=f", "====", "<==le", "#t=true"],
                "(lambda (f y y0) (= (<= f y) #t 'lambda))"
            ),
            Some("(f (f0 y1 y0) (== (le f0 y1) true 'lambda))".to_owned())
        );
        assert_eq!(scheme(&["quote=quote"], "(car '(1))").unwrap(), "(car (quote (1)))");
        assert_eq!(scheme(&["begin=do"], "(do ((i 0 1)) (#t 7))"), None);
    }

    #[test]
    fn eopl_and_ml_have_their_own_concrete_syntax() {
        let text = "(letrec ((f (lambda (x) (if (zero? x) 1 (f (- x 1)))))) (let ((z 2)) (f z)))";
        assert_eq!(
            written(Notation::Eopl, &[], text).unwrap(),
            "letrec f(x0) = if zero?(x0) then 1 else (f -(x0, 1)) in let z = 2 in (f z)"
        );
        assert_eq!(
            written(Notation::Ml, &["fun=fn"], &text.replace("zero? x", "= x 0")).unwrap(),
            "let rec f = fn x -> if x = 0 then 1 else f (x - 1) in let z = 2 in f z ;;"
        );
        assert_eq!(written(Notation::Eopl, &[], "(letrec ((z 1)) z)"), None);
        assert_eq!(written(Notation::Ml, &[], "(define z 1) z"), None);
    }
}
