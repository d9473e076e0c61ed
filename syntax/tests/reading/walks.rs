//! Walks over a tree: its size, its free names and its order.

use evaldiff_syntax::{Document, Expr, Notation, Program, Symbol};

fn parse(source: &str) -> Program {
    Document::parse("test", source, Notation::Scheme).unwrap().program
}

#[track_caller]
fn check(source: &str, size: usize, free: &str) {
    let program = parse(source);
    let expr = program.forms[0].expr();
    let names: Vec<&str> = expr.free_names().into_iter().map(Symbol::as_str).collect();
    assert_eq!((expr.size(), names.join(" ").as_str()), (size, free));
}

#[test]
fn a_name_is_free_outside_its_scope() {
    check("(f x (lambda (x) x) x)", 6, "f x x");
    check("(let ((x x) (y x)) (x y z))", 7, "x x z");
    check("(letrec ((x y) (y x)) z)", 4, "z");
    check("(lambda (x) (set! x y) (set! z x))", 5, "y z");
}

#[test]
fn a_definition_binds_all_of_its_body_and_nothing_before_it() {
    check("(lambda () (define a b) (define b c) a)", 6, "c");
    check("(letrec ((x a)) (define a x) a)", 5, "a");
}

#[test]
fn rec_counts_as_it_is_written() {
    check("(rec f (g f))", 4, "g");
    check("(letrec ((f (g f))) f)", 5, "g");
}

#[test]
fn a_size_is_counted_only_as_far_as_asked() {
    let program = parse("(define (f x) (define y (g x)) (if y x 1)) (f 2)");
    assert_eq!(program.size(), 13);
    for enough in 0..16 {
        assert_eq!(program.size_up_to(enough), enough.min(13));
    }
}

#[test]
fn every_walk_goes_in_source_order() {
    let program = parse("(define q (if a (set! b c) (let ((x d)) (define y e) (f g)))) h");
    let mentions: Vec<&str> =
        program.nodes().filter_map(Expr::mention).map(Symbol::as_str).collect();
    assert_eq!(mentions.concat(), "abcdefgh");
    for node in program.nodes() {
        let mut visited = Vec::new();
        node.for_each_child(|child| visited.push(child));
        assert_eq!(visited, node.children().collect::<Vec<_>>());
    }
}
