//! The note of the kind `dialect`.

use evaldiff_syntax::Caveat;

use super::Passage;
use crate::Prose;

pub(super) fn note(Caveat { dialect, lacks, place }: &Caveat) -> Passage {
    let opening = match lacks {
        None => Prose::new("evaldiff does not know the dialect ")
            .code(dialect)
            .say(", and reads it as `racket`. Its own system may give other results."),
        Some(lacks) => Prose::new("evaldiff follows the dialect ")
            .code(dialect)
            .say(&format!(" only in part: it reads it as `racket`, without {lacks}.")),
    };
    Passage {
        label: "dialect",
        opening,
        sides: Vec::new(),
        closing: Prose::default(),
        place: *place,
    }
}
