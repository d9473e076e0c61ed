//! Hash tables and strings, against plain models of them and at sizes that a search could not reach.

use evaldiff_oracle::Model;
use evaldiff_runtime::{Limits, Problem, Resource, split_mix};
use evaldiff_syntax::Notation;

use crate::support::{parse, summary, under};

fn racket(source: &str) -> evaldiff_syntax::Program {
    parse(&format!("#lang racket\n{source}"), Notation::Scheme)
}

#[test]
fn every_version_of_a_table_keeps_its_own_entries_in_their_order_of_arrival() {
    let mut state = 2026;
    // Only the start of a key is hashed, so the last kind all collide.
    for key_of in [
        "n",
        "(list n (number->string n))",
        "(+ n (expt 10 30))",
        "(lambda () n)",
        "(hash 1 n 2 (list n))",
        "(let ((v (make-vector 5000))) (vector-set! v 4999 n) v)",
    ] {
        let mut source = format!(
            "(define keys (build-list 40 (lambda (n) {key_of}))) (define (key n) (list-ref keys n))
             (define (show table) (hash-map table (lambda (k v) (list (- 40 (length (memq k keys))) v))))
             (define mutable (make-hash)) (define t0 (hash))"
        );
        let mut versions: Vec<Vec<(u64, u64)>> = vec![Vec::new()];
        for now in 1..=200 {
            let (key, old) = (split_mix(&mut state) % 40, now - 1);
            let mut entries = versions[old as usize].clone();
            let call = if split_mix(&mut state).is_multiple_of(3) {
                entries.retain(|entry| entry.0 != key);
                ("hash-remove", String::new())
            } else {
                match entries.iter_mut().find(|entry| entry.0 == key) {
                    Some(entry) => entry.1 = now,
                    None => entries.push((key, now)),
                }
                ("hash-set", now.to_string())
            };
            let (name, value) = call;
            source += &format!(
                "(define t{now} ({name} t{old} (key {key}) {value})) ({name}! mutable (key {key}) {value})"
            );
            versions.push(entries);
        }
        let shown = |entries: &Vec<(u64, u64)>| {
            let pairs: Vec<String> = entries.iter().map(|(k, v)| format!("({k} {v})")).collect();
            format!("({})", pairs.join(" "))
        };
        source.extend((0..=200).map(|version| format!("(show t{version})")));
        source += "(show mutable) (hash-count t200) (equal? t200 (make-immutable-hash (hash->list mutable)))";
        let mut expected: Vec<String> = versions.iter().map(shown).collect();
        expected.extend([shown(&versions[200]), versions[200].len().to_string(), "#t".to_owned()]);
        assert_eq!(under("box-env", &racket(&source)), expected.join(" "), "{key_of}");
    }
}

#[test]
fn a_table_may_hold_itself_and_have_a_cyclic_key() {
    let source = "(define h (make-hash)) (hash-set! h 1 h) h (hash-copy h)
                  (define (ring) (let ((v (vector 0))) (vector-set! v 0 v) v))
                  (hash-ref (hash (ring) 'found) (vector (ring)))
                  (hash-ref (hash (hash 1 2 3 (list 4)) 'found) (hash 3 (list 4) 1 2)) (hash-count (hash h 1))";
    let expected = "#0=#hash((1 . #0#)) #hash((1 . #0=#hash((1 . #0#)))) found found 1";
    assert_eq!(under("box-env", &racket(source)), expected);
}

#[test]
fn a_string_is_the_same_whatever_characters_it_has_held() {
    let source = r#"(define s (make-string 3 #\a)) (string-set! s 1 #\b) (string-copy s)
                    (string-set! s 1 #\𝄞) (string-length s) (string-ref s 2) (substring s 1)
                    (string-set! s 1 #\c) (equal? s "aca") (hash-ref (hash "aca" 1) s)"#;
    assert_eq!(under("box-env", &racket(source)), r#""aba" 3 #\a "𝄞a" #t 1"#);
}

/// The work limit stands in for a clock.
#[test]
fn ten_times_the_size_is_at_most_fifteen_times_the_work() {
    let each = |size: u64, piece: fn(u64) -> String| (1..=size).map(piece).collect::<String>();
    let repeat = |size: u64, start: &str, next: &str| {
        format!("(let loop ((i 0) (it {start})) (if (= i {size}) 0 (loop (+ i 1) {next})))")
    };
    let workloads = |size: u64| {
        let inner = each(size, |n| format!("(define x{n} (+ x{} 1))", n - 1));
        [
            repeat(size, "(make-hash)", "(begin (hash-set! it (list i) i) it)"),
            repeat(size, "(make-hash)", "(begin (hash-set! it (lambda () i) i) it)"),
            repeat(size, "(hash)", "(hash-set it (hash 1 i) i)"),
            repeat(size, "(hash)", "(hash-remove (hash-set (hash-set it i i) -1 i) -1)"),
            repeat(
                size,
                &format!("(make-string {size} #\\λ)"),
                "(begin (string-ref it i) (string-length it) it)",
            ),
            repeat(size, &format!("(make-string {size})"), "(begin (string-set! it i #\\λ) it)"),
            format!("(length (remove-duplicates (map list (range {size}))))"),
            format!(
                "(let* ((x0 0) {}) x{size})",
                each(size, |n| format!("(x{n} (+ x{} 1))", n - 1))
            ),
            format!("((lambda (x0) {inner} x{size}) 0)"),
        ]
    };
    for (small, large) in workloads(200).iter().zip(workloads(2_000)) {
        for model in Model::parse_list("subst,box-env,ribcage,scheme").unwrap() {
            let [small_run, large_run] =
                [small, &large].map(|it| model.run(&racket(it), Limits::RUN, None));
            let is_refused =
                summary(&large_run.outcome) == "!unsupported" && large.contains("set!");
            assert!(large_run.failure.is_none() || is_refused, "{small:.80} under {model}");
            assert!(large_run.work <= 15 * small_run.work, "{small:.80} under {model}");
        }
    }
}

#[test]
fn a_range_that_cannot_fit_is_refused_before_it_is_begun() {
    for range in ["1e12", "(expt 10 400)", "0 +inf.0", "0 1 0", "0 -1 -1e-300"] {
        let run = Model::standard().run(&racket(&format!("(range {range})")), Limits::RUN, None);
        assert!(
            matches!(run.failure.unwrap().problem, Problem::Limit(Resource::Memory, _)),
            "{range}"
        );
        assert!(run.work < 100_000, "{range}");
    }
    assert_eq!(
        under("scheme", &racket("(range 1 0 0) (range 1e12 0) (range 0 1 +inf.0)")),
        "() () (0)"
    );
}
