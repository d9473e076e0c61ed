use evaldiff_oracle::properties;
use evaldiff_syntax::{Document, Notation};

use crate::support::{Scratch, evaldiff, parse, under};

#[test]
fn programs_mean_what_they_do_in_ocaml() {
    for (source, expected) in [
        ("1 + 2 * 3 - 4", "3"),
        ("10 - 3 - 2", "5"),
        ("-7 / 2 * 10 + -7 mod 2", "-31"),
        ("let f x = x * 2 in f 3 + f (-1) - -1", "5"),
        ("1 < 2 && 2 <> 2 || not false", "#t"),
        ("false && 1 / 0 = 0", "#f"),
        ("(fun a b -> a - b) 5 3", "2"),
        ("(rec total -> fun k -> if k = 0 then 0 else k + total (k-1)) 4", "10"),
        ("let scale = fun a -> let b = a * 3 in fun c -> b + c;; scale 2 1", "7"),
        ("let rec ev n = n = 0 || od (n - 1) and od n = n > 0 && ev (n - 1) in ev 7", "#f"),
        ("let x = 1\nlet f () = x\nlet x = 2;; f () + x", "3"),
        ("let x = 1 and y = 2 in let x = y and y = x in x - y", "1"),
        ("let r = ref 1 in r := !r + 1; r := !r * 5; !r", "10"),
        ("if false then print_int 1; print_string (\"a\" ^ \"b\"); 2", "ab 2"),
        ("if true then 1 else 2 + 10", "1"),
        ("1 + let x = 2 in x * 3", "7"),
        ("(* a (* nested \"*)\" *) comment *) begin 1; 2 end;; 3", "3"),
        ("let () = ignore 1;; ()", ""),
        ("let quotient = 1 and box = 2 in !(ref (7 / box))", "3"),
        ("let rec f x = succ x and succ x = 0 in f 1", "0"),
        ("let gcd a b = if b = 0 then a else gcd b (a mod b) in gcd 4 2", "!unbound"),
        ("let ref = ref 1 in let not = 2 in if !ref <> not then display else 0", "!unbound"),
        ("rec x -> x + 1", "!uninitialized"),
        ("failwith \"no\"", "!raised"),
    ] {
        let program = parse(source, Notation::Ml);
        assert_eq!(under("option-ref", &program), expected, "{source}");
        assert_eq!(properties::prints_and_reads_back(&program), Ok(()));
        assert_eq!(properties::evaluators_match_their_rows(&program), Ok(()));
    }
}

#[test]
fn a_bad_program_is_refused_at_its_place() {
    for (source, place) in [
        ("let x = in 1", "in"),
        ("(1 + 2", "("),
        ("match x with", "match"),
        ("1.5", "1"),
        ("[1]", "["),
        ("(* a", "(*"),
        ("if 1 else 2", "else"),
    ] {
        let error = Document::parse("test", source, Notation::Ml).unwrap_err();
        assert_eq!(&source[error.span.range()], place, "{source}: {error:?}");
    }
}

#[test]
fn the_file_name_chooses_the_notation_and_an_expression_follows_the_definitions() {
    Scratch::new()
        .write("a.ml", "let double x = 2 * x\n")
        .evaldiff(&["run", "a.ml", "-e", "double 21"])
        .exits(0)
        .says("subst 42");
}

#[test]
fn findings_print_in_ml_where_they_can() {
    evaldiff(&["hunt", "--exhaustive", "4", "--syntax", "ml"])
        .exits(0)
        .says("let rec x = 0 and y = x in y")
        .says("(define x");
}
