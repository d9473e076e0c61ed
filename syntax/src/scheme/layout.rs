//! Line breaks and indentation for Scheme code.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::Keyword;
use crate::{Datum, DatumKind};

/// Deeper than this, indentation would only push the code off the page.
const MAX_INDENTED_DEPTH: usize = 24;

/// Where lines break.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Breaks {
    WhereNeeded,
    /// Each binding of a `let` or `letrec`, and each form of a longer body, has a line too, so that prose can cite it by number.
    AtEachBinding,
}

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

pub(super) fn pretty(datum: &Datum, width: usize, breaks: Breaks) -> String {
    let arena = Arena::new();
    document(&arena, datum, 0, breaks).pretty(width).to_string()
}

fn document<'a>(arena: &'a Arena<'a>, datum: &Datum, depth: usize, breaks: Breaks) -> Doc<'a> {
    let is_code = depth < MAX_INDENTED_DEPTH && datum.abbreviation().is_none();
    let Some(items @ [head, _, ..]) = datum.list().filter(|_| is_code) else {
        return match datum.list() {
            Some([only]) if is_code => document(arena, only, depth + 1, breaks).parens(),
            _ => arena.text(datum.to_string()),
        };
    };
    let join = |items: &[Datum], separator: Doc<'a>| {
        let parts = items.iter().map(|item| document(arena, item, depth + 1, breaks));
        arena.intersperse(parts, separator)
    };
    let keyword = head.symbol().and_then(|name| Keyword::from_name(name.as_str()));
    if let Some(Keyword::Let | Keyword::Letrec | Keyword::LetrecStar) = keyword
        && let Some(bindings) = items[1].list().filter(|_| breaks == Breaks::AtEachBinding)
    {
        let bindings = join(bindings, arena.hardline()).align().parens();
        let body = arena.hardline().append(join(&items[2..], arena.hardline())).nest(1);
        return arena.text(format!("{head} ")).append(bindings).append(body).align().parens();
    }
    let header_length = match keyword {
        Some(Keyword::Let) if items[1].symbol().is_some() => 3,
        Some(Keyword::Cases | Keyword::Receive | Keyword::DefineDatatype) => 3,
        Some(Keyword::Begin | Keyword::CaseLambda | Keyword::TestBegin) => 1,
        Some(Keyword::If | Keyword::Cond | Keyword::And | Keyword::Or) | None => 0,
        Some(_) => 2,
    };
    let inside = if header_length > 0 && header_length < items.len() {
        let (header, body) = items.split_at(header_length);
        let is_a_body =
            matches!(keyword, Some(Keyword::Define | Keyword::Lambda)) && body.len() > 1;
        let must_break = is_a_body && breaks == Breaks::AtEachBinding;
        let gap = || if must_break { arena.hardline() } else { arena.line() };
        join(header, arena.space()).append(gap().append(join(body, gap())).nest(1))
    } else if head.symbol().is_some() || matches!(head.kind, DatumKind::Verbatim(_)) {
        join(&items[..1], arena.nil()).append(" ").append(join(&items[1..], arena.line()).align())
    } else {
        join(items, arena.line())
    };
    inside.align().parens().group()
}
