#!/usr/bin/env bash
# Measures evaldiff beside Guile, and beside Chez Scheme if it is installed.
# Each time is the best of RUNS runs. Usage: benches/ratios.sh [BINARY]
# A change should leave these ratios at least. The hunt: 5.5 beside Guile, and 1.8 for two threads beside one.
# (fib 30): 1.5 beside Guile and 0.9 beside Chez in the environment evaluators, and 0.25 beside Guile in subst.
source "$(dirname "$0")/timing.sh"

# Guile gets its best case: few enough programs for its heap to stay small, each of which finishes without an error.
hunted=300000 given=3000
"$evaldiff" generate --programs 10000 --out "$work/programs"
"$evaldiff" run --models scheme --steps 300 --json "$work/programs" >"$work/verdicts" || true
grep '"end":"ok"' "$work/verdicts" | cut -d '"' -f 6 | sed -n "1,${given}p" >"$work/finishing"
# A file ends in a comment, so the closing bracket needs a line of its own.
while read -r file; do printf '(%s\n)\n' "$(<"$file")"; done <"$work/finishing" >"$work/programs.scm"
guile -c "(use-modules (system base compile)) (compile-file \"benches/guile.scm\" #:output-file \"$work/guile.go\")"
guile_programs() { GC_INITIAL_HEAP_SIZE=64M guile --no-auto-compile -c "(load-compiled \"$work/guile.go\")" <"$work/programs.scm"; }
answered=$(guile_programs | tail -n 1)
if ((answered != given)); then
  echo "Guile ran $answered of $given programs" >&2
  exit 1
fi
guile=$(best guile_programs)
one=$(best "$evaldiff" hunt --programs $hunted --jobs 1)
two=$(best "$evaldiff" hunt --programs $hunted --jobs 2)
row "guile" "programs/s" "$given / $guile"
row "hunt --jobs 1" "programs/s" "$hunted / $one"
row "hunt --jobs 1 beside guile" "times" "($hunted / $one) / ($given / $guile)"
row "hunt --jobs 2 beside --jobs 1" "times" "$one / $two"

fib='(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))'
echo "$fib (display (fib 30))" >"$work/fib.scm"
echo "(interpret '$fib) (display (interpret '(fib 30)))" >"$work/fib-chez.scm"
guile=$(best guile --no-auto-compile "$work/fib.scm")
row "(fib 30) in guile" "s" "$guile"
chez=
if command -v chezscheme >/dev/null; then
  chez=$(best chezscheme --script "$work/fib-chez.scm")
  row "(fib 30) in chez's interpret" "s" "$chez"
  : >"$work/empty.scm"
  chez_start=$(best chezscheme --script "$work/empty.scm")
  row "  of which its start" "s" "$chez_start"
fi
for model in rec-env box-env option-ref subst; do
  time=$(best "$evaldiff" run --models $model "$work/fib.scm")
  row "(fib 30) in $model" "s" "$time"
  row "  its speed beside guile" "times" "$guile / $time"
  [ -z "$chez" ] || row "  its speed beside chez" "times" "$chez / $time"
  [ -z "$chez" ] || row "  the same without chez's start" "times" "($chez - $chez_start) / $time"
done
