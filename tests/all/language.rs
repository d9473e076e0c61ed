use evaldiff_runtime::builtins::TABLES;
use evaldiff_search::properties;
use evaldiff_syntax::{Document, Keyword, Notation};

use crate::support::{answers_of_guile, parse, under, without_error_kind};

fn rows() -> impl Iterator<Item = (&'static str, String, bool)> {
    include_str!("language.tsv").lines().filter(|line| !line.starts_with("# ")).map(|line| {
        let fields: Vec<&str> = line.split('\t').collect();
        let expected = if fields[1].starts_with('"') {
            fields[1].to_owned()
        } else {
            fields[1].replace("\\n2", "\n2").replace("a\\n ", "a\n ")
        };
        (fields[0], expected, fields.len() == 2)
    })
}

#[test]
fn every_row_gives_its_answer_in_the_models_that_can_run_it() {
    for (source, expected, _) in rows() {
        let program = parse(source, Notation::Scheme);
        for model in ["scheme", "box-env", "option-ref", "expand"] {
            assert_eq!(under(model, &program), expected, "{source} under {model}");
        }
        assert_eq!(properties::evaluators_follow_their_rules(&program), Ok(()));
        assert_eq!(properties::prints_and_reads_back(&program), Ok(()));
    }
}

#[test]
fn every_form_and_built_in_has_a_row() {
    let words: Vec<&str> = rows()
        .flat_map(|(source, ..)| source.split(|c: char| c.is_whitespace() || "()[]'".contains(c)))
        .collect();
    let builtins = TABLES
        .iter()
        .flat_map(|(_, table)| table.iter())
        .filter(|builtin| !builtin.is_hidden())
        .flat_map(|builtin| builtin.names());
    let keywords = Keyword::ALL
        .iter()
        .filter(|it| it.is_basic())
        .map(|keyword| keyword.name())
        .filter(|name| !name.contains("quote"));
    assert_eq!(
        builtins.chain(keywords).filter(|name| !words.contains(name)).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
#[ignore = "needs guile"]
fn guile_gives_the_same_answers() {
    let shared: Vec<_> = rows().filter(|row| row.2).collect();
    let imports = "(use-modules (srfi srfi-1) (srfi srfi-31) (srfi srfi-111) (ice-9 curried-definitions) \
                   ((scheme base) #:select (exact inexact square)))";
    let answers = answers_of_guile(imports, shared.iter().map(|&(source, ..)| source));
    for ((source, expected, _), answer) in shared.iter().zip(answers) {
        assert_eq!(answer, without_error_kind(expected), "{source}");
    }
}

#[test]
fn built_ins_that_call_back_do_so_in_the_model_being_run() {
    let program = parse(
        "(define n 1) (define (f x) n) (let ((n 2)) (map f '(0))) (force (delay 3))",
        Notation::Scheme,
    );
    assert_eq!(
        [under("subst", &program), under("rec-env", &program), under("dynamic", &program)],
        ["(1) 3", "(1) 3", "(2) 3"]
    );
    assert_eq!(
        under("subst", &parse("(apply set-car! (list (list 1) 2))", Notation::Scheme)),
        "!unsupported"
    );
}

#[test]
fn loops_work_in_every_model() {
    let program = parse(
        "(let loop ((n 2)) (if (= n 0) 'done (loop (- n 1)))) (do ((i 0 (+ i 1))) ((= i 2) i))",
        Notation::Scheme,
    );
    for model in evaldiff_oracle::Model::all() {
        assert_eq!(under(&model.to_string(), &program), "done 2", "{model}");
    }
}

#[test]
fn a_named_let_whose_init_mentions_its_name_prints_as_written() {
    let text = "(define f 5)\n(let f ((x f) (y 1)) x)";
    assert_eq!(parse(text, Notation::Scheme).to_string(), text);
}

#[test]
fn a_delayed_procedure_is_rebuilt_as_any_other_recursive_one_is() {
    let program = parse("(letrec ((f (lambda () 0))) (eq? f f))", Notation::Scheme);
    assert_eq!(
        ["lazy", "lazy+closure-identity=rebuilt"].map(|it| under(it, &program)),
        ["#t", "#f"]
    );
}

#[test]
fn a_closure_is_rebuilt_only_once_it_is_patched() {
    let early = "(letrec ((p (cons f 1)) (f (lambda () 9))) (list ((car p)) (eq? f f)))";
    let program = parse(early, Notation::Scheme);
    assert_eq!(
        ["ocaml", "ocaml+closure-identity=rebuilt"].map(|it| under(it, &program)),
        ["(9 #t)", "(9 #f)"]
    );
}

#[test]
fn a_value_filled_in_order_reaches_only_the_inits_that_follow_it() {
    let program = parse(
        "(letrec* ((f (lambda () c)) (b (begin (display 1) 2)) (c b)) (list c (f)))",
        Notation::Scheme,
    );
    assert_eq!(
        [under("subst", &program), under("normal+arguments=value", &program)],
        ["11 (2 2)"; 2]
    );
}

#[test]
fn a_bad_program_is_refused_at_its_place() {
    for (source, place, message) in [
        ("(a (b)", "(", "never closed"),
        ("(a]", "]", "does not match"),
        ("a)", ")", "closes nothing"),
        ("\"abc", "\"", "never closed"),
        ("#| a", "#|", "never closed"),
        ("(a . b c)", ".", "out of place"),
        ("'", "'", "nothing follows"),
        ("\"\\q\"", "\\q", "not a string escape"),
        ("#\\nonsense", "#\\nonsense", "not a character"),
        ("1/0", "1/0", "no exact value"),
        ("()", "()", "not an expression"),
        ("(if)", "(if)", "not well formed"),
        ("(lambda (x x) 1)", "x", "bound twice"),
        ("(lambda (1) 1)", "1", "a name is needed"),
        ("(lambda (x))", "(lambda (x))", "has no body"),
        ("(let (x 1) x)", "x", "a binding is"),
        ("(let () (define x 1))", "(define x 1)", "ends in a definition"),
        ("(let () (define x 1) (define x 2) x)", "x", "bound twice"),
        ("(if 1 (define x 1))", "(define x 1)", "where an expression is needed"),
        ("(cond (else 1) (2 3))", "(else 1)", "not the last clause"),
        ("(list if)", "if", "is a keyword"),
        ("`,@x", ",@x", "no list to splice"),
    ] {
        let error = Document::parse("test", source, Notation::Scheme).unwrap_err();
        assert!(
            source[error.span.range()] == *place
                && error.message.verbatim().contains(message)
                && !error.hint.is_empty(),
            "{source}: {error:?}"
        );
    }
}
