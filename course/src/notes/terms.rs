//! The terms that a student may not know: how to recognise each in a text, and its definition.

use evaldiff_prose::{Face, Prose};
use evaldiff_runtime::End;
use evaldiff_syntax::Notation;
use itertools::Itertools;

use Spelling::{Code, Ending, MlAmongScheme, RecOfMl, Words};

pub(super) struct Term {
    /// What the glossary sorts it by.
    pub headword: &'static str,
    spelling: Spelling,
    /// A template for [`emphasised`].
    definition: &'static str,
}

/// How a term shows in a text.
enum Spelling {
    /// As any of these whole words or phrases, outside code.
    Words(&'static [&'static str]),
    /// As this text in code, or as any of these phrases.
    Code(&'static str, &'static [&'static str]),
    /// As the way in which a run ended.
    Ending(End),
    /// As `rec x ->` in code.
    RecOfMl,
    /// As a program in ML on a page that speaks of Scheme.
    MlAmongScheme,
}

const fn term(headword: &'static str, spelling: Spelling, definition: &'static str) -> Term {
    Term { headword, spelling, definition }
}

/// A definition may use only the terms before it.
#[rustfmt::skip]
pub(super) const TERMS: &[Term] = &[
    term("diverge", Words(&["diverge", "diverges", "divergence"]),
        "Two models *diverge* when they do different things with the same program."),
    term("ml", MlAmongScheme,
        "Some programs are in *ML*, the notation of OCaml, which calls a procedure a function."),
    term("top level", Words(&["top-level", "top level"]),
        "The *top level* of a program is the code that is not inside any other code."),
    term("$form", Words(&["$form", "$forms"]),
        "A *$form* is a definition or an expression."),
    term("right-hand side", Words(&["right-hand side", "right-hand sides"]),
        "In a definition or a `let`, the *right-hand side* of a name is the expression that gives the name its value."),
    term("operand", Words(&["operand", "operands"]),
        "The *operands* of a call are the expressions that give the $procedure its arguments."),
    term("binding", Words(&["binding", "bindings", "bind", "binds", "bound"]),
        "To *bind* a name is to give it a meaning, usually a value. The name with its meaning is a *binding*."),
    term("scope", Words(&["scope", "scopes"]),
        "The *scope* of a binding is the code that can see it."),
    term("frame", Words(&["frame", "frames"]),
        "A *frame* is a table of bindings."),
    term("environment", Words(&["environment", "environments"]),
        "An *environment* is a chain of frames, and a name is looked up in one after another, from the innermost outwards."),
    term("global frame", Words(&["global frame"]),
        "The *global frame* is the outermost frame of every environment."),
    term("closure", Words(&["closure", "closures"]),
        "A *closure* is a $procedure's code together with the environment in which it was made."),
    term("location", Words(&["location", "locations", "box", "boxes", "a reference"]),
        "A *location*, also called a *box* or a *reference*, is a place in memory whose contents can change."),
    term("mutation", Words(&["mutation", "mutating"]),
        "*Mutation* is any change to a variable or to data that already exists."),
    term("term", Words(&["term"]),
        "A *term* is the program's text as substitution has rewritten it so far."),
    term("$letrec", Code("$letrec", &["$letrec", "recursive name", "recursive names"]),
        "*$letrec* is like `let`, except that its right-hand sides can use the names that it binds. A name that its own right-hand side can see is a *recursive name*."),
    term("letrec*", Code("letrec*", &[]),
        "`letrec*` is a `letrec` that gives its names their values one at a time, in order."),
    term("rec", Code("(rec ", &[]),
        "`(rec x e)` is short for `(letrec ((x e)) x)`."),
    term("rec", RecOfMl,
        "`rec x -> e` is short for `let rec x = e in x`. OCaml itself does not have it."),
    term("fill", Words(&["fill", "fills", "filled", "unfilled"]),
        "A recursive name exists before it has a value. To *fill* it is to give it that value, and until then it is *unfilled*."),
    term("placeholder", Code("$undefined", &["placeholder"]),
        "A *placeholder*, written `$undefined`, is a dummy value that some models keep in an unfilled name. Arithmetic on it fails."),
    term("block", Words(&["block", "blocks", "patch", "patched", "unpatched"]),
        "A *block* is the memory that holds one closure or piece of data. To *patch* an empty block is to copy its contents in."),
        term("continuation", Code("call/cc", &["continuation", "continuations"]), "The *continuation* of an expression is the work that waits for its value. `(call/cc f)` calls `f` on its own continuation, as a procedure. A call of that procedure drops the work in hand, and makes the `call/cc` return the argument, even if it has returned before."),
    term("void", Code("#<void>", &[]),
        "`#<void>` is the value of an expression that is run only for its effect."),
    term("standard scheme", Words(&["standard scheme"]),
        "*Standard Scheme* is Scheme as its official report, R7RS, defines it. Its outcomes here come from a model with the report's rules."),
    term("hunt", Words(&["hunt", "hunts"]),
        "In a *hunt*, evaldiff (the tool that wrote these notes) generates programs and keeps those on which the models diverge."),
    term("unbound", Ending(End::Unbound),
        "The outcome *unbound* means that the run stopped at a name for which it found no binding."),
    term("uninitialized", Ending(End::Uninitialized),
        "The outcome *uninitialized* means that the run stopped at a name that had no value yet."),
    term("unsupported", Ending(End::Unsupported),
        "The outcome *unsupported* means that the run stopped at something that the model cannot do."),
    term("type error", Ending(End::Type),
        "The outcome *type error* means that the run stopped at a value of the wrong kind."),
    term("arity error", Ending(End::Arity),
        "The outcome *arity error* means that the run stopped at a call with too many arguments or too few."),
    term("raised", Ending(End::Raised),
        "The outcome *raised* means that the run stopped with an exception that nothing caught."),
    term("loops", Ending(End::Loops),
        "The outcome *loops* means that the run could never end, as when a value is needed to compute itself."),
    term("rejected", Ending(End::Rejected),
        "The outcome *rejected* means that a check refused the code before it ran."),
    term("limit", Ending(End::Limit),
        "The outcome *limit* means that the run was cut off before it ended."),
];

/// Some text of a page, sorted by how it is set.
#[derive(Default)]
pub(super) struct Text {
    /// Everything but code, in lower case, with one space on either side of each word.
    words: String,
    strong: Vec<String>,
    code: String,
    pub has_ml_program: bool,
}

impl Text {
    pub fn of(prose: &Prose) -> Text {
        let mut text = Text::default();
        text.add(prose);
        text
    }

    pub fn add(&mut self, prose: &Prose) {
        for (face, piece) in prose.pieces() {
            if matches!(face, Face::Code | Face::Marked) {
                self.code += &piece;
                self.code.push('\n');
                continue;
            }
            let words = piece.split(|c: char| !c.is_alphanumeric() && c != '-');
            let words = words.filter(|word| !word.is_empty()).join(" ");
            self.words += &format!(" {} ", words.to_lowercase());
            self.strong.extend((face == Face::Strong).then_some(piece));
        }
    }
}

impl Term {
    pub fn definition(&self, notation: Notation) -> Prose {
        notation.word(emphasised(self.definition))
    }

    pub fn is_used_in(&self, text: &Text, notation: Notation) -> bool {
        let spelt = |template: &'static str| notation.word(template).bare();
        let has_any = |phrases: &[&'static str]| {
            phrases.iter().any(|phrase| text.words.contains(&format!(" {} ", spelt(phrase))))
        };
        match self.spelling {
            Words(phrases) => has_any(phrases),
            Code(code, phrases) => text.code.contains(&spelt(code)) || has_any(phrases),
            // These are nothing but outcomes. The others are also ordinary words, and count only in bold.
            Ending(End::Unbound | End::Uninitialized | End::Unsupported) => {
                has_any(&[self.headword])
            }
            Ending(end) => text.strong.contains(&end.description()),
            RecOfMl => (text.code.split_whitespace().tuple_windows())
                .any(|(word, _, arrow)| word.trim_start_matches('(') == "rec" && arrow == "->"),
            MlAmongScheme => notation == Notation::Scheme && text.has_ml_program,
        }
    }
}

/// Stars around a word that is being defined make it strong. One in code stays.
pub(super) fn emphasised(template: &'static str) -> Prose {
    let mut is_code = false;
    let pieces = template.split(|c: char| {
        is_code ^= c == '`';
        c == '*' && !is_code
    });
    let piece = |(at, it)| if at % 2 == 1 { Prose::new(it).stressed() } else { Prose::new(it) };
    pieces.enumerate().map(piece).fold(Prose::default(), Prose::then)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_definition_uses_no_later_term() {
        for notation in Notation::ALL {
            for (position, term) in TERMS.iter().enumerate() {
                let text = Text::of(&term.definition(notation));
                let later = TERMS[position + 1..].iter().find(|it| it.is_used_in(&text, notation));
                assert_eq!(later.map(|it| it.headword), None, "in {}", term.headword);
            }
        }
    }
}
