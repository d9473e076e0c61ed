#!/usr/bin/env bash
# Times `evaldiff run` on workloads at one size and at ten times that size, and on programs that stop at once.
# Each time is the best of RUNS runs, under the default models. Usage: benches/growth.sh [BINARY]
# Ten times the size should take at most 15 times as long. An immutable table may miss that once it outgrows the cache.
source "$(dirname "$0")/timing.sh"

# Repeats an expression for each `i` below the size, with `it` for its last value.
loop() { echo "(let loop ((i 0) (it $2)) (if (= i $1) 'done (loop (+ i 1) $3)))"; }
chain() { seq "$1" | awk -v form="$2" '{ printf "(%sx%d (+ x%d 1))\n", form, $1, $1 - 1 }'; }

program() {
  echo "#lang racket"
  case $1 in
    hash-set!) loop "$2" "(make-hash)" "(begin (hash-set! it i i) it)" ;;
    hash-set) loop "$2" "(hash)" "(hash-set it i i)" ;;
    string-ref) loop "$2" "(make-string $2 #\\λ)" "(begin (string-ref it i) it)" ;;
    'let*') echo "(let* ((x0 0) $(chain "$2" "")) x$2)" ;;
    inner-definitions) echo "(define (f x0) $(chain "$2" "define ") x$2) (f 0)" ;;
    uses-of-a-parameter) echo "(define (f step) $(seq -f "(define x%.0f (+ step 1))" "$2") x$2) (f 0)" ;;
    range) echo "(range ${2}000000000000)" ;;
  esac
}

# The status says only whether the models agree, unless the program could not be read.
run() { "$evaldiff" run "$@" || [ $? != 2 ]; }

for workload in hash-set!:3000 hash-set!:30000 hash-set:3000 hash-set:30000 string-ref:10000 string-ref:100000 \
  'let*:400' inner-definitions:1000 inner-definitions:10000 uses-of-a-parameter:1000 range:1; do
  name=${workload%:*} size=${workload#*:}
  program "$name" "$size" >"$work/small.rkt"
  program "$name" "${size}0" >"$work/large.rkt"
  small=$(best run "$work/small.rkt") large=$(best run "$work/large.rkt")
  row "$name, ${size}0" ms "1000 * $large"
  row "  beside $size" times "$large / $small"
done

for source in '(define (spin n) (spin n)) (define x (spin x))' \
  '(define (grow l) (grow (cons l l))) (define x (grow x))' \
  '(define (deep n) (list (deep n))) (define x (deep x))'; do
  row "explaining ${source:0:30}" ms "1000 * $(best run -e "$source")"
done
