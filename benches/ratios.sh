#!/usr/bin/env bash
# Measures evaldiff beside Guile, and beside Chez Scheme if it is installed.
# Each time is the best of RUNS runs. Usage: benches/ratios.sh [BINARY]
set -euo pipefail
evaldiff=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
if [ -z "$evaldiff" ]; then
  cargo build --release --quiet
  evaldiff=${CARGO_TARGET_DIR:-target}/release/evaldiff
fi
runs=${RUNS:-3}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

best() {
  for _ in $(seq "$runs"); do
    start=$(date +%s.%N)
    "$@" >/dev/null
    echo "$start $(date +%s.%N)"
  done | awk '{ time = $2 - $1; if (NR == 1 || time < least) least = time } END { print least }'
}
row() { awk -v label="$1" -v unit="$2" "BEGIN { printf \"%-42s %10.2f %s\n\", label, $3, unit }"; }

# Guile gets the hunt's own first programs, less those that never end.
hunted=300000
"$evaldiff" generate --programs 10000 --out "$work/programs"
"$evaldiff" run --models scheme --steps 300 --json "$work/programs" >"$work/verdicts" || true
grep '"verdict":"agree"' "$work/verdicts" | cut -d '"' -f 6 >"$work/ending"
# A file ends in a comment, so the closing bracket needs a line of its own.
while read -r file; do printf '(%s\n)\n' "$(<"$file")"; done <"$work/ending" >"$work/programs.scm"
guile_programs() { guile --no-auto-compile -s check/src/outside/drivers/guile.scm <"$work/programs.scm"; }
ending=$(wc -l <"$work/ending")
answered=$(guile_programs | grep -cE '#(value|error)')
if ((answered != ending)); then
  echo "Guile answered $answered of $ending programs" >&2
  exit 1
fi
guile=$(best guile_programs)
one=$(best "$evaldiff" hunt --programs $hunted --jobs 1)
two=$(best "$evaldiff" hunt --programs $hunted --jobs 2)
row "guile" "programs/s" "$ending / $guile"
row "hunt --jobs 1" "programs/s" "$hunted / $one"
row "hunt --jobs 1 beside guile" "times" "($hunted / $one) / ($ending / $guile)"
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
