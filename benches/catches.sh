#!/usr/bin/env bash
# Times the first catch of each planted fault, under a hunt and under cargo fuzz, on five seeds.
# It prints a table of the medians. Usage: [LIMIT=SECONDS] benches/catches.sh
set -euo pipefail
cd "$(dirname "$0")/.."
limit=${LIMIT:-60}
cargo build --release --quiet -p evaldiff-faults
cargo fuzz build -s none --no-trace-compares --features planted planted
hunter=${CARGO_TARGET_DIR:-target}/release/evaldiff-faults
fuzzer=${CARGO_TARGET_DIR:-fuzz/target}/$(rustc --print host-tuple)/release/planted
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

hunt() { "$hunter" hunt "$1" "$2" >/dev/null; }
fuzz() {
  FAULT=$1 RUST_BACKTRACE=0 "$fuzzer" -entropic=0 -seed="$2" -max_total_time="$limit" -artifact_prefix="$work/" \
    "$(mktemp -d -p "$work")" fuzz/seeds/differential 2>"$work/log" || true
  grep -q 'the fault is caught' "$work/log"
}
# A miss counts as longer than any catch.
median() {
  for seed in 1 2 3 4 5; do
    start=$(date +%s.%N)
    if "$1" "$2" $seed; then echo "$start $(date +%s.%N)" | awk '{ printf "%.3f\n", $2 - $1 }'; else echo inf; fi
  done | sort -g | sed -n '3 { s/inf/missed/; p }'
}

echo '| fault | hunt, s | `cargo fuzz`, s |'
echo '|---|--:|--:|'
for fault in $(sed -n 's/^name = "\(.*\)"/\1/p' faults/faults.toml); do
  echo "| $fault | $(median hunt "$fault") | $(median fuzz "$fault") |"
done
