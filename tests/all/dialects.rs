//! Dialects, the forms that courses add, and the library, each held against Racket or Guile.

use std::process::Command;

use evaldiff_explain::claims::{Checker, NameOutline};
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_runtime::builtins::GROUPS;
use evaldiff_search::properties;
use evaldiff_syntax::{BuiltinGroup, Dialect, Document, Keyword, Notation, Program};

use crate::support::{answers_of_guile, finish, parse, root, under, without_error_kind};

struct Row {
    dialect: &'static str,
    source: &'static str,
    expected: String,
    witness: Witness,
}

#[derive(Clone, Copy, PartialEq)]
enum Witness {
    Racket,
    Guile,
    Nobody,
}

fn rows() -> impl Iterator<Item = Row> {
    include_str!("dialects.tsv").lines().filter(|line| !line.starts_with("# ")).map(|line| {
        let fields: Vec<&str> = line.split('\t').collect();
        let witness = match (fields[0], fields.get(3)) {
            (_, Some(_)) => Witness::Nobody,
            ("r7rs", None) => Witness::Guile,
            (_, None) => Witness::Racket,
        };
        Row {
            dialect: fields[0],
            source: fields[1],
            expected: fields[2].replace('⏎', "\n"),
            witness,
        }
    })
}

impl Row {
    fn text(&self) -> String {
        format!("#lang {}\n{}", self.dialect, self.source)
    }

    fn program(&self) -> Program {
        parse(&self.text(), Notation::Scheme)
    }

    fn mentions(&self, name: &str) -> bool {
        self.source
            .split(|c: char| c.is_whitespace() || "()[]'".contains(c))
            .any(|word| word == name)
    }
}

#[test]
fn every_row_gives_its_answer() {
    let wrong = |row: Row| {
        let program = row.program();
        let answer = under(&Model::taught_for(&program).to_string(), &program);
        (answer != row.expected)
            .then(|| format!("{}\n gives {answer}\n   not {}\n", row.text(), row.expected))
    };
    let wrong: String = rows().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn every_model_runs_every_row_by_its_rules_and_all_that_is_said_of_it_is_true() {
    for row in rows() {
        let program = row.program();
        assert_eq!(properties::evaluators_follow_their_rules(&program), Ok(()), "{}", row.text());
        let document = Document::parse("row", &row.text(), program.notation).unwrap();
        let outline = NameOutline::of(&document.program);
        let checker = Checker::new(&outline, Limits::HUNT);
        for models in [Model::all(), Model::defaults()] {
            let confirmed = evaldiff_explain::properties::confirm_claims(
                &document,
                &models,
                &checker,
                Limits::HUNT,
            );
            assert!(confirmed.is_ok(), "{}\n{confirmed:#?}", row.text());
        }
    }
}

#[test]
#[ignore = "needs racket"]
fn racket_gives_the_same_answers() {
    let rows: Vec<Row> = rows().filter(|row| row.witness == Witness::Racket).collect();
    let input = rows.iter().map(Row::text).collect::<Vec<_>>().join("\x1e");
    let driver = root().join("tests/all/systems/racket.rkt");
    let ran = finish(Command::new("racket").arg(driver), input.as_bytes()).exits(0);
    let answers: Vec<&str> = ran.stdout.split_terminator('\x1e').collect();
    assert_eq!(answers.len(), rows.len());
    for (row, answer) in rows.iter().zip(answers) {
        let expected = if row.expected == "!rejected" {
            &row.expected
        } else {
            without_error_kind(&row.expected)
        };
        assert_eq!(answer, expected, "{}", row.text());
    }
}

#[test]
#[ignore = "needs guile"]
fn guile_gives_the_same_answers() {
    let rows: Vec<Row> = rows().filter(|row| row.witness == Witness::Guile).collect();
    let imports = "(import (srfi srfi-1) (srfi srfi-8) (only (rnrs) assert list-sort) (scheme base) (scheme char) \
                   (scheme inexact) (scheme lazy) (scheme write))";
    let answers = answers_of_guile(imports, rows.iter().map(|row| row.source));
    for (row, answer) in rows.iter().zip(answers) {
        assert_eq!(answer, without_error_kind(&row.expected), "{}", row.source);
    }
}

/// The names that neither Racket as Debian has it nor Guile knows.
const UNWITNESSED: &str = "defvar deffun errorf stream-nil list-of? condition/report-string error?";

#[test]
fn every_added_form_and_built_in_has_a_row_that_a_real_system_confirms() {
    let rows: Vec<Row> = rows().collect();
    let built_ins = GROUPS.iter().filter(|(group, _)| *group != BuiltinGroup::Core).flat_map(
        |&(group, tables)| {
            let names = tables
                .iter()
                .flat_map(|(_, table)| table.iter())
                .filter(|builtin| !builtin.is_hidden())
                .flat_map(|builtin| builtin.names());
            names.map(move |name| (group, name))
        },
    );
    let keywords = Keyword::ALL
        .iter()
        .filter(|it| !it.is_basic())
        .map(|it| (BuiltinGroup::Library, it.name()));
    let has_a_row = |&(group, name): &(BuiltinGroup, &str)| {
        let is_excused = [BuiltinGroup::Smol, BuiltinGroup::Plait].contains(&group)
            || UNWITNESSED.split(' ').any(|it| it == name)
            || (group, name) == (BuiltinGroup::Student, "print");
        rows.iter().any(|row| {
            row.mentions(name)
                && (row.mentions(group.name())
                    || Dialect::named(row.dialect).unwrap().all_groups().any(|it| it == group))
                && (is_excused || matches!(row.witness, Witness::Racket | Witness::Guile))
        })
    };
    assert_eq!(built_ins.chain(keywords).filter(|it| !has_a_row(it)).collect::<Vec<_>>(), []);
}

#[test]
#[ignore = "needs guile"]
fn the_library_has_r7rs_on_the_data_that_there_is() {
    let listing = "(apply append (map (lambda (name) (module-map (lambda (name _) name) (resolve-interface (list 'scheme name)))) \
                   '(base char cxr inexact lazy)))";
    let names = answers_of_guile("#t", [listing].into_iter()).remove(0);
    let is_unknown = |name: &&str| {
        Keyword::from_name(name).is_none()
            && under("scheme", &parse(name, Notation::Scheme)) == "!unbound"
    };
    let unknown: Vec<&str> = names.trim_matches(['(', ')']).split(' ').filter(is_unknown).collect();
    assert!(
        names.len() > 2_000
            && unknown.iter().all(|name| ["_", "...", "syntax-rules"].contains(name)),
        "{unknown:?}"
    );
}

#[test]
#[ignore = "needs racket"]
fn the_lists_of_exports_are_rackets() {
    let mut questions = String::new();
    for section in include_str!("../../syntax/src/dialect/exports.txt").split("\n[").skip(1) {
        let (heading, names) = section.split_once("]\n").unwrap();
        let module = match heading {
            "htdp/bsl" => "lang/htdp-beginner",
            "htdp/bsl+" => "lang/htdp-beginner-abbr",
            "htdp/isl" => "lang/htdp-intermediate",
            "htdp/isl+" => "lang/htdp-intermediate-lambda",
            "htdp/asl" => "lang/htdp-advanced",
            "sicp" | "r7rs" | "plait" => continue,
            other => other,
        };
        questions += &format!("({module} {names})");
    }
    // Declaring a module does not run it, so this needs no display.
    let script = "(for ([row (in-port read)]) (module-declared? (car row) #t)
        (define-values (variables forms) (module->exports (car row)))
        (write (length (remq* (map car (append-map cdr (append variables forms))) (cdr row)))))";
    let ran = finish(Command::new("racket").args(["-e", script]), questions.as_bytes()).exits(0);
    assert!(
        ran.stdout.len() > 10 && ran.stdout.chars().all(|count| count == '0'),
        "{}",
        ran.stdout
    );
}

#[test]
fn a_built_in_of_the_library_is_in_scope_just_as_one_of_the_core_is() {
    let programs = [
        "(NAME '(#\\a)) (define (NAME x) x)",
        "(define (f) (NAME 1)) (define (NAME x) x) (f)",
        "(define (f) (define (g) (NAME 1)) (define (NAME x) x) (g)) (f)",
        "(define (f) (define (NAME x) x) 1) (f) (NAME 2)",
        "(let ((NAME (lambda (n) (if (= n 0) 0 (NAME 0))))) (NAME 1))",
        "(define (g) (procedure? NAME)) (let ((NAME 1)) (g))",
        "(define (f NAME) (lambda () NAME)) ((f 1))",
        "(define NAME (procedure? NAME)) NAME",
    ];
    for program in programs {
        let [library, core] = ["list-copy", "reverse"]
            .map(|it| parse(&program.replace("NAME", it), Notation::Scheme));
        for model in Model::all().iter().map(Model::to_string) {
            // `list-copy` takes anything, so only where each name is found can be compared.
            let is_found = |program: &Program| !under(&model, program).contains("!un");
            assert_eq!(is_found(&library), is_found(&core), "{program} under {model}");
        }
    }
}

#[test]
fn a_built_in_that_the_language_lacks_never_hides_the_early_use_of_a_definition() {
    for name in ["last", "flatten", "count", "square"] {
        let source = format!("({name} '(1)) (define ({name} x) x)");
        assert_eq!(under("scheme", &parse(&source, Notation::Scheme)), "!unbound", "{name}");
    }
}

#[test]
fn a_binding_elsewhere_does_not_hide_a_built_in() {
    for (source, expected) in [
        ("(define (f last) last) (last '(1 2))", "2"),
        ("(define (f last) 2) (map last (list (list 2 1)))", "(1)"),
        ("(define (f) (define (last l) 0) 1) (last '(1 2))", "2"),
        ("(define (f) (define (match x) x) 1) (match 1 (x x))", "1"),
        ("(define (f) (define-syntax last (syntax-rules () ((_) 0))) 1) (last '(1 2))", "2"),
        (
            "#lang racket\n(define (f) (define (last l) 0) (last 1)) (map last '((1 2))) (f)",
            "(2) 0",
        ),
    ] {
        assert_eq!(under("scheme", &parse(source, Notation::Scheme)), expected);
    }
}

#[test]
fn local_is_a_body_and_its_definitions_follow_each_models_rule() {
    let source = "#lang htdp/isl\n(local [(define (a n) (b n)) (define (b n) n)] (a 1))";
    let program = parse(source, Notation::Scheme);
    assert_eq!(
        ["subst", "rec-env", "box-env"].map(|it| under(it, &program)),
        ["1", "!unbound", "1"]
    );
}

#[test]
fn no_way_to_change_data_gets_past_a_model_without_mutation() {
    for change in [
        "(struct p (x) #:mutable) (set-p-x! (p 1) 2)",
        "(hash-update! (make-hash) 1 add1 0)",
        "(hash-ref! (make-hash) 1 0)",
        "(string-set! (string #\\a) 0 #\\b)",
    ] {
        assert_eq!(under("subst", &parse(change, Notation::Scheme)), "!unsupported", "{change}");
    }
}

#[test]
fn a_check_does_not_take_a_models_failure_for_the_error_that_it_expects() {
    let source =
        "#lang htdp/bsl\n(define (f x) (g x)) (define (g x) (error \"no\")) (check-error (f 1))";
    let program = parse(source, Notation::Scheme);
    assert_eq!(["rec-env", "box-env"].map(|it| under(it, &program)), ["!unbound", ""]);
}

#[test]
fn what_a_built_in_holds_between_calls_outlives_a_collection() {
    let source = "(define (busy x) (make-vector 300) x)
        (define numbers (build-list 400 (lambda (n) (list (busy (modulo (* n 37) 101))))))
        (define table (make-hash))
        (for-each (lambda (n) (hash-update! table n (compose busy add1) (lambda () (busy 0)))) numbers)
        (match (sort numbers (lambda (a b) (< (car (busy a)) (car b))))
          [(list (list (? busy n)) ...) #:when (busy n) (list (apply <= n) (length n) (hash-count table))])";
    for model in ["box-env", "scheme", "ocaml"] {
        assert_eq!(under(model, &parse(source, Notation::Scheme)), "(#t 400 101)", "{model}");
    }
}
