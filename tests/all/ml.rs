use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_search::properties;
use evaldiff_syntax::{Document, Notation};
use serde_json::json;

use crate::support::{Scratch, evaldiff, parse, under};

#[test]
fn programs_mean_what_they_do_in_ocaml() {
    for (source, expected) in [
        ("1 + 2 * 3 - 4", "3"),
        ("10 - 3 - 2", "5"),
        ("-7 / 2 * 10 + -7 mod 2", "-31"),
        ("let f x = x * 2 in f 3 + f (-1) - -1", "5"),
        ("1 < 2 && 2 <> 2 || not false", "true"),
        ("false && 1 / 0 = 0", "false"),
        ("(fun a b -> a - b) 5 3", "2"),
        ("(rec total -> fun k -> if k = 0 then 0 else k + total (k-1)) 4", "10"),
        ("let scale = fun a -> let b = a * 3 in fun c -> b + c;; scale 2 1", "7"),
        ("let rec ev n = n = 0 || od (n - 1) and od n = n > 0 && ev (n - 1) in ev 7", "false"),
        ("let x = 1\nlet f () = x\nlet x = 2;; f () + x", "3"),
        ("let x = 1 and y = 2 in let x = y and y = x in x - y", "1"),
        ("let r = ref 1 in r := !r + 1; r := !r * 5; !r", "10"),
        ("if false then print_int 1; print_string (\"a\" ^ \"b\"); 2", "ab 2"),
        ("if true then 1 else 2 + 10", "1"),
        ("1 + let x = 2 in x * 3", "7"),
        ("(* a (* nested \"*)\" *) comment *) begin 1; 2 end;; 3", "2 3"),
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
        assert_eq!(properties::evaluators_follow_their_rules(&program), Ok(()));
    }
}

#[test]
fn a_bad_program_is_refused_at_its_place() {
    for (source, place) in [
        ("let x = in 1", "in"),
        ("(1 + 2", "("),
        ("match 1 with -> 1", "->"),
        ("1L", "1L"),
        ("[1; 2", "["),
        ("(* \" *)", "\""),
        ("match 1 with x | 2 -> x", "2"),
        ("let (x, x) = (1, 2)", "x"),
        ("let rec (a, b) = (1, 2)", "(a, b)"),
        ("Some", "Some"),
        ("Leaf 1", "Leaf"),
        ("type t = { a : int; b : int };; { a = 1 }", "{ a = 1 }"),
        ("(1, 2).first", "first"),
        ("1 +- 2", "+-"),
        ("(* a", "(*"),
        ("if 1 else 2", "else"),
        ("let x = 1\nlet y = 2 in x + y", "let y = 2"),
        ("function 0 -> 1 | exception Exit -> 2", "function"),
    ] {
        let error = Document::parse("test", source, Notation::Ml).unwrap_err();
        assert_eq!(&source[error.span.range()], place, "{source}: {error:?}");
    }
}

#[test]
fn what_the_notation_lacks_is_refused_by_name() {
    for (source, name) in [
        ("module M = struct end", "`module`"),
        ("let open List in 1", "`open`"),
        ("object end", "`object`"),
        ("let f ~x = x", "labels"),
        ("List.(length [])", "local opens"),
        ("`A", "polymorphic variants"),
        ("let ( let* ) o f = f o", "binding operators"),
        ("(1 :> int)", "coercions"),
        ("let rec l = (::) (1, l)", "`(::)`"),
        ("0x1p3", "hexadecimal floats"),
        ("exception E = Not_found", "a second name"),
        ("let exception E in 1", "`let exception`"),
        ("Hashtbl.create 1", "`Hashtbl.create`"),
        ("List.assq 1 []", "`List.assq`"),
        ("let f () = read_line ()", "`read_line`"),
    ] {
        let message = Document::parse("test", source, Notation::Ml).unwrap_err().message.verbatim();
        assert!(message.starts_with(name) && message.ends_with("not supported"), "{message}");
    }
    assert_eq!(under("ocaml", &parse("let exit = 1 in exit", Notation::Ml)), "1");
}

#[test]
fn a_students_slip_gets_the_hint_that_fits() {
    for (source, words) in [
        ("let x = 1\nprint_int x", "put `;;` or `let () =` before it"),
        ("let f n =\nif n = 0 then 0 else\nf 0;; f 1", "write `let rec`"),
        ("let even n = odd n\nlet odd n = even n;; even 1", "`let rec … and …`"),
        ("type a = Int type b = Int of int;; Int", "two types have `Int`"),
        ("print_string “hi”", "OCaml refuses a curly quote"),
        ("let café = 1", "not ASCII"),
        ("let f = (*) in f 1 2", "( * )"),
        ("let rec ones = 1 :: ones in ones", "box-env 1 :: <undefined>"),
    ] {
        evaldiff(&["run", "--syntax", "ml", "-e", source]).says(words);
    }
    evaldiff(&["run", "-e", "let x = 1 in x"]).exits(2).says("--syntax ml");
}

#[test]
fn substitution_does_work_in_proportion_to_the_number_of_top_level_lets() {
    let lets = (1..=20_000).map(|n| format!("let x{n} = x{} + x0\n", n - 1));
    let source = format!("let x0 = 1\n{};; x20000", lets.collect::<String>());
    let limits = Limits { work: 20_000 * 400, ..Limits::RUN };
    let run = evaldiff_models::subst::run(&parse(&source, Notation::Ml), limits, None);
    assert_eq!(run.outcome.values, ["20001"]);
}

#[test]
fn a_later_phrase_does_not_capture_a_name_that_an_earlier_one_left_free() {
    let program = parse("let f () = g\nlet rec g = fun () -> f ();; g ()", Notation::Ml);
    assert_eq!(under("subst", &program), "!unbound");
}

#[test]
fn nothing_that_is_said_of_ml_is_in_scheme() {
    let source = "exception E\nlet r = ref [Some (1, true)]\n\
        let rec f = function [] -> raise E | _ :: t when t <> [] -> f t | _ -> (r := []; f [])\n\
        and p = (lazy (List.map succ [1]), q) and q = fun () -> ()\n\
        let () = for i = 1 to 1 do try f [1; 2] with E -> ignore (Lazy.force (fst p)) done";
    let scratch = Scratch::new();
    scratch.write("a.ml", source);
    let mut said = scratch.evaldiff(&["run", "a.ml", "--models", "all"]).exits(1).stdout;
    for model in Model::all() {
        said += &scratch.evaldiff(&["trace", "a.ml", "--models", &model.to_string()]).stdout;
        scratch.evaldiff(&["trace", "a.ml", "--models", &model.to_string(), "--out", "."]).exits(0);
        said.extend(
            scratch.names(".").iter().filter(|it| it.ends_with(".svg")).map(|it| scratch.read(it)),
        );
    }
    assert!(
        said.contains("cannot run `:=`")
            && said.contains("the pattern E fits")
            && said.contains("(unpatched)")
    );
    for scheme in ["#%", "#t", "#f ", "#<", "#&", "set-box!", "set!", "procedure", "(lambda", "'("]
    {
        assert_eq!(said.lines().find(|line| line.contains(scheme)), None);
    }
}

#[test]
fn the_file_name_chooses_the_notation_and_an_expression_follows_the_definitions() {
    Scratch::new()
        .write("a.ml", "let double x = 2 * x\n")
        .evaldiff(&["run", "a.ml", "-e", "double 21"])
        .exits(0)
        .says("gives `42`");
}

#[test]
fn findings_print_in_ml_where_they_can() {
    evaldiff(&["hunt", "--exhaustive", "4", "--syntax", "ml"])
        .exits(0)
        .says("let rec x = 0 and y = x in y")
        .says("(define x");
}

const ORDER_SHOWS: &str =
    "let r = ref 0\nlet next () = r := !r + 1; !r\nlet d = next () - next ();;\nd";

#[test]
fn ocaml_joins_the_default_models_and_comes_first() {
    let scratch = Scratch::new();
    scratch.write("a.ml", ORDER_SHOWS).write("a.scm", "1");
    scratch.evaldiff(&["run", "a.ml"]).exits(1).says("diverge ocaml 1 box-env");
    let [ml, scheme] = ["a.ml", "a.scm"].map(|it| scratch.evaldiff(&["run", "--json", it]).json());
    assert_eq!((&ml["native"], &scheme["native"]), (&json!("ocaml"), &json!(null)));
    assert_eq!([ml, scheme].map(|it| it["outcomes"].as_object().unwrap().len()), [5, 4]);
    let chosen = scratch.evaldiff(&["run", "--json", "--models=box-env", "a.ml"]).exits(0).json();
    assert_eq!(chosen["outcomes"].as_object().unwrap().len(), 1);
}

#[test]
fn the_right_answer_to_an_ml_program_is_ocaml_s() {
    let scratch = Scratch::new();
    scratch.write("q/a.ml", "let rec a = 1 and b = a + 1 in b").write("order.ml", ORDER_SHOWS);
    let is_right = |options: &[&str]| {
        scratch.evaldiff(&[&["run", "--json"], options].concat()).json()["right"] == true
    };
    assert!(is_right(&["order.ml", "--answer=1"]) && !is_right(&["order.ml", "--answer=-1"]));
    assert!(is_right(&["order.ml", "--answer=-1", "--for=scheme"]));
    assert!(is_right(&["q/a.ml", "--answer=error"]) && !is_right(&["q/a.ml", "--answer=2"]));

    scratch.write("q/a.ml", "let rec ones = 1 :: ones in List.nth ones 3 + 4");
    let quiz = scratch.evaldiff(&["quiz", "--from=q", "--json"]).exits(0).json();
    let answers = quiz["questions"][0]["answers"].as_array().unwrap();
    let right = answers.iter().find(|it| it["right"] == true).unwrap();
    assert_eq!((&right["text"], &right["models"]), (&json!("5"), &json!(["ocaml"])));
    scratch.evaldiff(&["quiz", "--from=q"]).exits(0).says("those of ocaml, which is OCaml's own");
    scratch
        .write("q/b.scm", "1")
        .evaldiff(&["quiz", "--from=q"])
        .exits(2)
        .says("different languages");
}

#[test]
fn a_run_that_meets_something_lacking_is_inconclusive() {
    for source in [
        "Printf.printf \"%u\" 1",
        "String.sub \"é\" 0 1",
        // In these, OCaml takes a name for the earlier type's, which only a type check could tell.
        "type t = A | B type u = B | A;; (A : t) < B",
        "type p = {x: int; y: int} let a = {x = 1; y = 2} type q = {y: int; x: int};; a = {x = 1; y = 2}",
        "type p = {x: int; y: int} type q = {y: int; x: int};; ({x = 1; y = 2} : p) < {x = 2; y = 1}",
        "type p = {mutable x: int} type q = {x: int};; ({x = 1} : p).x <- 2",
    ] {
        evaldiff(&["run", "--syntax=ml", "-e", source]).exits(3).says("evaldiff cannot run");
    }
}

#[test]
fn a_file_of_another_language_is_refused_by_its_name() {
    let scratch = Scratch::new();
    scratch.write("a.PY", "print(1)\n").write("b.lisp", "(+ 1 2)");
    for command in ["run", "trace"] {
        scratch.evaldiff(&[command, "a.PY"]).exits(2).says("a.PY is named as Python");
    }
    scratch.evaldiff(&["run", "b.lisp", "--syntax=scheme"]).exits(0).says("gives `3`");
}
