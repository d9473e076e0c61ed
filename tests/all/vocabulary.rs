//! The notes define each term where they first use it, whichever lessons and models they have.

use evaldiff_oracle::{Cause, Model};
use evaldiff_syntax::Notation;

use crate::notes::textbook_notes;

/// The start of a word that needs defining, and how its definition shows on the page.
const TERMS: [(&str, &str); 21] = [
    ("diverge", "**diverge**"),
    ("top-level", "**top level**"),
    ("right-hand side", "**right-hand side**"),
    ("operand", "**operands**"),
    ("bind", "**bind**"),
    ("scope", "**scope**"),
    ("frame ", "**frame**"),
    ("global frame", "**global frame**"),
    ("environment", "**environment**"),
    ("closure", "**closure**"),
    ("location", "**location**"),
    ("recursive name", "**recursive name**"),
    ("unfilled", "**unfilled**"),
    ("placeholder", "**placeholder**"),
    ("patch", "**patch**"),
    ("standard scheme", "**standard scheme** is"),
    ("unbound", "**unbound** means"),
    ("uninitialized", "**uninitialized** means"),
    ("unsupported", "**unsupported** means"),
    ("type error", "**type error** means"),
    ("![", "in a figure"),
];

/// A definition comes before the first use. Only a heading or a table of outcomes has it directly below instead.
fn assert_defined_in_place(page: &str) {
    let page = page.to_lowercase();
    let is_text =
        |it: &&str| !["```", "# ", "<a id", "1. ["].iter().any(|start| it.starts_with(start));
    let blocks: Vec<&str> = page.split("\n\n").filter(is_text).collect();
    for (word, definition) in TERMS {
        let is_used = |block: &&str| match word {
            "![" => block.contains("![ge"),
            _ => [" ", "*"].iter().any(|before| block.contains(&format!("{before}{word}"))),
        };
        let Some(used) = blocks.iter().position(is_used) else { continue };
        let may_follow = ["##", "| model | outcome"].iter().any(|it| blocks[used].starts_with(it));
        let so_far = &blocks[..=used + usize::from(may_follow)];
        let defines = |block: &&str| block.starts_with("> ") && block.contains(definition);
        assert!(so_far.iter().any(defines), "{word:?} is not defined at:\n{}", blocks[used]);
        let (_, glossary) = page.split_once("## glossary").unwrap();
        assert!(glossary.contains(definition), "{word:?} is not in the glossary");
    }
}

#[test]
fn no_term_is_used_before_it_is_defined() {
    let mut shown = Vec::new();
    for (models, notation) in [
        ("subst,rec-env,box-env,option-ref", Notation::Scheme),
        ("rec-env,box-env", Notation::Scheme),
        ("option-ref,ocaml", Notation::Ml),
        ("all", Notation::Scheme),
        ("students", Notation::Scheme),
    ] {
        let models = Model::parse_list(models).unwrap();
        let notes = |only| textbook_notes(&models, only, notation);
        let whole = notes(None);
        assert_defined_in_place(&whole);
        for cause in Cause::ALL {
            if whole.contains(&format!("<a id=\"{}\"", cause.name())) {
                let alone = notes(Some(vec![cause]));
                assert_defined_in_place(&alone);
                assert!(!alone.contains("the lesson “"), "{alone}");
                shown.push(cause);
            }
        }
    }
    let is_shown = |cause: &&Cause| shown.contains(cause);
    assert!(Cause::ALL.iter().filter(is_shown).count() > 30);
}

#[test]
fn a_page_defines_only_the_terms_that_it_uses() {
    let only = Some(vec![Cause::ForwardDefinition]);
    let page = textbook_notes(&Model::defaults(), only, Notation::Scheme);
    assert!(page.contains("**frame**") && !page.contains("placeholder"), "{page}");
}
