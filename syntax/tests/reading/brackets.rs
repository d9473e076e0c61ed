//! The errors for brackets that do not match.

use evaldiff_syntax::{Loader, NoFiles, Notation, ReadOptions};

/// The error as `line:column message; hint`.
fn error_in(notation: Notation, source: &str) -> String {
    let mut loader = Loader::new(&NoFiles, ReadOptions::of(notation));
    let error = loader.read("test".as_ref(), &source.into(), &[]).unwrap_err();
    let place = loader.sources.place(error.span);
    format!("{}:{} {}; {}", place.line, place.column, error.message, error.hint)
}

#[track_caller]
fn check(source: &str, start: &str, end: &str) {
    check_in(Notation::Scheme, source, start, end);
}

#[track_caller]
fn check_in(notation: Notation, source: &str, start: &str, end: &str) {
    let error = error_in(notation, source);
    assert!(error.starts_with(start) && error.ends_with(end), "{error}\nfor:\n{source}");
}

const NO_PLACE: &str = "where this form, or one inside it, should end";

#[test]
fn an_open_clause_is_shown_with_the_line_that_should_end_it() {
    let source =
        "(define (f n)\n  (cond\n    [(= n 0) 1\n    [(= n 1) 1]\n    [else (f (- n 1))]))";
    let error = "3:5 this `[` is never closed (noticed at the `)` on line 5); \
                 most likely, `]` is missing at the end of line 3";
    assert_eq!(error_in(Notation::Scheme, source), error);
    assert_eq!(error_in(Notation::Scheme, &source.replace('\n', "\r\n")), error);
    // An author who adds closers until the editor is content must not be told to reshape one.
    assert_eq!(error_in(Notation::Scheme, &format!("{source})")), error);
}

#[test]
fn a_missing_closer_is_found_in_each_part_of_a_form() {
    check("(let ([a 1\n      [b 2])\n  (+ a b))", "1:7 this `[`", "at the end of line 1");
    check("(let ((a 1)\n      (b 2)\n  (+ a b))", "1:6 this `(`", "at the end of line 2");
    check("(lambda (a b\n  (+ a b))", "1:9", "at the end of line 1");
    check("(define (f x\n  (+ x 1))", "1:9", "at the end of line 1");
    check("(define (f x)\n  (+ x 1)\n\n(f 2)", "1:1", "at the end of line 2");
    check("(define (f x)\n  (+ x 1)\n", "1:1", "at the end of line 2");
    check("(define (f x)\n  (+ x 1\n\n(f 2)", "2:3", "`))` is missing at the end of line 2");
    check("'((a . 1\n  (b . 2))", "1:3 this `(` is never closed", "at the end of line 1");
}

#[test]
fn the_shape_of_a_form_finds_a_place_within_a_line() {
    check("(define (f x (+ x 1))\n(f 2)", "1:9", "on line 1, after `(f x`");
    check("(cond [(null? l 0]\n      [else 1])", "1:8", "on line 1, after `(null? l`");
    check("(f (g 1 (h 2))\n(k 3)", "1:1", "on line 1, perhaps at its end");
}

#[test]
fn the_first_of_two_missing_closers_is_shown() {
    check("(define (f x\n  (+ x 1)\n\n(f 2)", "1:9", "`)` is missing at the end of line 1");
}

#[test]
fn a_closer_of_the_wrong_shape_is_called_that() {
    let hint = "does not match the `[` on line 1; write `]` in its place";
    check("(cond [(= n 0) 1)\n      [else 2])", "1:17 this `)`", hint);
    check("(cond [(= n 0) 1) [else 2])", "1:17 this `)`", hint);
}

#[test]
fn a_closer_too_many_is_shown_where_it_ends_a_form_early() {
    let hint = "remove it, or add the opening bracket that it belongs to";
    let early = "2:15 this `)` closes the `(` on line 2 too early (noticed at the `)` on line 3)";
    check("(define (f x)\n  (let ((y 1)))\n    (+ x y)))", early, hint);
    check("(define (f x)\n  (+ x 1)))\n(f 2)", "2:11 this `)` closes nothing", hint);
    check("(cond [a (f 1))]\n      [else 2])", "1:15 this `)` is one too many", hint);
}

#[test]
fn a_closer_that_is_made_up_for_elsewhere_is_found_from_the_malformed_form() {
    let hint = "`)` is missing at the end of line 2, and line 3 has one `)` too many";
    check("(define (f x)\n  (let ((y 1)\n    (+ x y))))", "", hint);
    let hint = "line 1 has one `)` too many, and `)` is missing at the end of line 2";
    check("(define (f x))\n  (+ x 1)\n(f 2)", "1:1", hint);
    assert!(!error_in(Notation::Scheme, "(define (f x)\n  (if))").contains("most likely"));
}

#[test]
fn without_indentation_no_place_is_guessed() {
    check("(define (f x) (+ x 1)", "1:1 this `(` is never closed;", NO_PLACE);
    check("(define (f x)\n(if (= x 0)\n1\n(f (- x 1)))", "1:1", NO_PLACE);
    check("(cond [a 1 [else 2])", "1:7 this `[` is never closed", NO_PLACE);
    check("(f 1)) 2)", "1:6 this `)` closes nothing", "or an opening bracket is missing");
}

#[test]
fn only_code_counts_as_layout() {
    check("(define (f x) ; (\n  (g x) ; )\n#| (\n|#\n(f 2)", "1:1", "line 2, before the comment");
    check("(define s\n  (g \"a\n(b\" #\\()\n(f 2)", "1:1", "at the end of line 3");
    check("(let ([a 1\n      #;[c 3]\n      [b 2])\n  a)", "1:7", "at the end of line 1");
    check("(f '(a\n     b\n   `(c ,d))", "1:5", "at the end of line 2");
}

#[test]
fn other_styles_are_understood() {
    check("(define (f x)\n\t(if (g x\n\t\t1\n\t\t2))", "2:6", "at the end of line 2");
    check("(define (f x)\n  (cond (a (g 1)\n\t(else 2)))", "2:9", "at the end of line 2");
    check("(define (f x)\n(if x\n    1\n    2)\n\n(f 1)", "1:1", "at the end of line 4");
    check("(define f (lambda (x)\n  (g x)\n  (h x))\n(f 1)", "1:1", "at the end of line 3");
    check("(define (f x)\n  (when x\n    (g x)\n  (h x)\n)", "2:3", "at the end of line 3");
}

#[test]
fn a_long_or_deep_text_still_gets_an_error() {
    check(&"(f\n".repeat(9_000), "9000:1 this `(` is never closed", NO_PLACE);
    check(&format!("(f{}", "\n (g 1)".repeat(50_000)), "1:1 this `(` is never closed", "");
    let long = "(define (f x)\n  (g x))\n".repeat(5_000);
    check(&format!("(define (h x)\n  (g x)\n{long}"), "1:1", "at the end of line 2");
}

const PROGRAM: &str = "\
(define (count-if keep? items)
  (cond
    [(null? items) 0]
    [(keep? (car items))
     (+ 1 (count-if keep? (cdr items)))]
    [else (count-if keep? (cdr items))]))

(define (make-counter start)
  (let ((count start)
        (step 1))
    (lambda ()
      (set! count (+ count step))
      (if (> count 10)
          'done
          count))))

(count-if even? '(1 2 3))
";

#[test]
fn any_one_closer_that_is_lost_or_doubled_is_traced_to_its_line() {
    for (at, closer) in PROGRAM.match_indices([')', ']']) {
        let (before, after) = (&PROGRAM[..at], &PROGRAM[at + 1..]);
        let line = before.matches('\n').count() + 1;
        let error = error_in(Notation::Scheme, &format!("{before}{after}"));
        let named = error.rsplit("line ").next().and_then(|it| it.split(',').next());
        assert!(
            error.contains("most likely") && named == Some(&line.to_string()),
            "{line}: {error}"
        );
        check(&format!("{before}{closer}{closer}{after}"), &format!("{line}:"), "");
    }
}

#[test]
fn ml_shows_the_bracket_that_is_open() {
    let check = |source, start, end| check_in(Notation::Ml, source, start, end);
    let open = "1:9 this `(` is never closed (noticed at the `in` on line 2)";
    check("let x = (1 + 2\nin x", open, "on line 1");
    check("let x = [1;\n  2\nlet y = 3", "1:9 this `[` is never closed", "on line 2 or earlier");
    check("if true then begin 1 else 2", "1:14 this `begin` is never closed", "on line 1");
    check("[(1; 2]", "1:2 this `(` is never closed", "on line 1");
    check("(1 + 2", "1:1 this `(` is never closed", "where it should end");
    check("[1; 2)", "1:6 this `)` does not match the `[` on line 1", "write `]` in its place");
    check("[(1)); 2]", "1:5 this `)` does not match", "that it belongs to");
    check("(1 then 2)", "1:4 `)` is needed here; the `(` on line 1 is still open", "");
}
