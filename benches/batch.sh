#!/usr/bin/env bash
# Times `check` on the example interpreter, with a process for each program and with --batch.
# Usage: [PYTHON=python3] benches/batch.sh [BINARY]
source "$(dirname "$0")/timing.sh"
interpreter="${PYTHON:-python3} examples/interpreter.py"

seconds() {
  start=$(date +%s.%N)
  "$evaldiff" check "$@" >/dev/null
  echo "$start $(date +%s.%N)" | awk '{ print $2 - $1 }'
}
each=$(seconds --command "$interpreter {}")
batch=$(seconds --command "$interpreter --batch" --batch)
awk "BEGIN { printf \"a process each: %.1f s\n--batch: %.2f s\nratio: %.1f\n\", $each, $batch, $each / $batch }"
