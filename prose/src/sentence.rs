//! Sentences that keep evaldiff's own words apart from code and from users' text.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};

use crate::{Term, visible};

/// Like `format!`, for a [`Prose`]. The template is as for [`Prose::new`], and what fills a hole is
/// never read as a template: ``prose!("`{name}` is not a $procedure")``.
#[macro_export]
macro_rules! prose {
    ($template:literal $(, $argument:expr)* $(,)?) => {
        $crate::Prose::filled($template, &$crate::holes!($template $($argument)*))
    };
}

/// A sentence or a part of one, in pieces that each output format escapes in its own way.
#[derive(Clone, Debug, Default, Eq)]
pub struct Prose(Vec<(Face, Piece)>);

crate::named_enum! {
    /// How a piece of a sentence is set.
    pub enum Face {
        Plain = "plain",
        Strong = "strong",
        Code = "code",
        /// Code that is being pointed at.
        Marked = "marked",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(Cow<'static, str>),
    Term(Term),
}

/// A value that can fill a hole of [`prose!`].
pub trait Hole: Display {
    fn add_to(&self, prose: &mut Prose, face: Face) {
        prose.0.push((face, Piece::Text(self.to_string().into())));
    }
}

impl Hole for str {}
impl Hole for String {}
impl Hole for char {}
impl Hole for usize {}
impl Hole for u64 {}
impl Hole for std::io::Error {}
impl Hole for std::path::Display<'_> {}

impl<T: Hole + ?Sized> Hole for &T {
    fn add_to(&self, prose: &mut Prose, face: Face) {
        T::add_to(self, prose, face);
    }
}

impl Hole for Prose {
    fn add_to(&self, prose: &mut Prose, _: Face) {
        prose.0.extend_from_slice(&self.0);
    }
}

impl Prose {
    /// Our own words, in which backticks mark code and `$` starts the name of a [`Term`].
    /// Users' text cannot get here, since it is not `'static`.
    pub fn new(template: &'static str) -> Prose {
        Prose::filled(template, &[])
    }

    /// What [`prose!`] expands to.
    pub fn filled(template: &'static str, holes: &[&dyn Hole]) -> Prose {
        let (mut prose, mut holes) = (Prose(Vec::with_capacity(8)), holes.iter());
        let (mut face, mut start) = (Face::Plain, 0);
        for (at, sign) in template.bytes().enumerate() {
            let length = match sign {
                b'`' => 1,
                b'$' if let Some(term) = Term::starting(&template[at + 1..]) => {
                    1 + term.name().len()
                }
                b'{' if holes.len() > 0 => 1 + template[at..].find('}').unwrap_or_default(),
                _ => continue,
            };
            prose.0.push((face, Piece::Text(template[start..at].into())));
            start = at + length;
            match sign {
                b'`' => face = if face == Face::Plain { Face::Code } else { Face::Plain },
                b'$' => prose
                    .0
                    .extend(Term::starting(&template[at + 1..]).map(|it| (face, Piece::Term(it)))),
                _ => holes.next().into_iter().for_each(|hole| hole.add_to(&mut prose, face)),
            }
        }
        prose.0.push((face, Piece::Text(template[start..].into())));
        prose
    }

    pub fn in_face(face: Face, text: impl Display) -> Prose {
        Prose(vec![(face, Piece::Text(text.to_string().into()))])
    }

    pub fn text(text: impl Display) -> Prose {
        Prose::in_face(Face::Plain, text)
    }

    pub fn strong(text: impl Display) -> Prose {
        Prose::in_face(Face::Strong, text)
    }

    pub fn code(code: impl Display) -> Prose {
        Prose::in_face(Face::Code, code)
    }

    pub fn then(mut self, more: impl Into<Prose>) -> Prose {
        self.0.extend(more.into().0);
        self
    }

    pub fn join(parts: impl IntoIterator<Item = Prose>, separator: &'static str) -> Prose {
        parts.into_iter().reduce(|all, part| all.then(separator).then(part)).unwrap_or_default()
    }

    /// `a`, `a and b`, `a, b and c`.
    pub fn listed(parts: impl IntoIterator<Item = Prose>) -> Prose {
        let mut parts: Vec<Prose> = parts.into_iter().collect();
        let last = if parts.len() > 1 { parts.pop() } else { None };
        Prose::join([Prose::join(parts, ", ")].into_iter().chain(last), " and ")
    }

    pub fn stressed(self) -> Prose {
        Prose(self.0.into_iter().map(|(_, piece)| (Face::Strong, piece)).collect())
    }

    /// With a capital for its first letter, unless it starts with code.
    pub fn capitalized(mut self) -> Prose {
        if let Some((Face::Plain, Piece::Text(text))) = self.0.first_mut()
            && let Some(first) = text.to_mut().get_mut(..1)
        {
            first.make_ascii_uppercase();
        }
        self
    }

    /// With the words that `vocabulary` has for its terms. The others stay open.
    pub fn worded(&self, vocabulary: impl Fn(Term) -> Option<&'static str>) -> Prose {
        let mut worded = Prose::default();
        for (face, piece) in &self.0 {
            match piece {
                Piece::Term(term) if let Some(words) = vocabulary(*term) => match face {
                    Face::Plain => worded = worded.then(words),
                    _ => worded.0.push((*face, Piece::Text(words.into()))),
                },
                _ => worded.0.push((*face, piece.clone())),
            }
        }
        worded
    }

    /// The longest stretches of one face, with the usual words for the terms that are still open.
    fn stretches(&self) -> Vec<(Face, String)> {
        let mut stretches: Vec<(Face, String)> = Vec::new();
        for (face, piece) in self.worded(|term| Some(term.usual())).0 {
            match (piece, stretches.last_mut()) {
                (Piece::Text(text), Some(last)) if last.0 == face => last.1 += &text,
                (Piece::Text(text), _) if !text.is_empty() => stretches.push((face, text.into())),
                _ => {}
            }
        }
        stretches
    }

    /// What a format shows. No piece has a character that a terminal or a page would obey.
    pub fn pieces(&self) -> impl Iterator<Item = (Face, String)> + use<> {
        self.stretches().into_iter().map(|(face, text)| (face, visible(&text)))
    }

    pub fn is_empty(&self) -> bool {
        self.stretches().is_empty()
    }

    /// The text with no marks around code, for places where nearly all of it is code.
    pub fn bare(&self) -> String {
        let unmarked = |face: Face| if face == Face::Code { Face::Plain } else { face };
        self.pieces().map(|(face, text)| unmarked(face).mark(text)).collect()
    }

    /// As `Display`, with control characters as they are: for JSON, which has its own escapes.
    pub fn verbatim(&self) -> String {
        self.stretches().into_iter().map(|(face, text)| face.mark(text)).collect()
    }
}

impl Face {
    /// How plain text shows this face.
    pub fn mark(self, text: String) -> String {
        match self {
            Face::Plain | Face::Strong => text,
            Face::Code => format!("`{text}`"),
            Face::Marked => format!("«{text}»"),
        }
    }
}

impl From<&'static str> for Prose {
    fn from(template: &'static str) -> Prose {
        Prose::new(template)
    }
}

impl PartialEq for Prose {
    fn eq(&self, other: &Prose) -> bool {
        self.0 == other.0 || self.stretches() == other.stretches()
    }
}

impl Hash for Prose {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.verbatim().hash(hasher);
    }
}

impl Display for Prose {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&visible(&self.verbatim()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_template_has_code_and_terms() {
        let (name, user) = ("a\nb", "`x` is a $procedure {}");
        let prose = prose!("call `{name}` on {} or a $procedure", user).worded(Term::in_ml);
        let pieces: Vec<(Face, String)> = prose.pieces().collect();
        assert_eq!(pieces[..2], [(Face::Plain, "call ".into()), (Face::Code, "a\\nb".into())]);
        assert_eq!(pieces[2..], [(Face::Plain, format!(" on {user} or a function"))]);
    }

    #[test]
    fn a_term_stays_open_until_some_vocabulary_has_it() {
        let prose = Prose::new("`$letrec` of $lambdas; add it to $models-option");
        assert_eq!(prose.to_string(), "`letrec` of lambdas; add it to `--models`");
        let page = |term| (term == Term::ModelsOption).then_some("the models");
        let worded = prose.worded(Term::in_ml).worded(page);
        assert_eq!(worded.to_string(), "`let rec` of functions; add it to the models");
    }

    #[test]
    fn a_list_has_and_before_its_last_item() {
        let lists = [0, 1, 2, 3].map(|last| Prose::listed((1..=last).map(Prose::code)).to_string());
        assert_eq!(lists, ["", "`1`", "`1` and `2`", "`1`, `2` and `3`"]);
    }
}
