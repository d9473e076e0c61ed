# What the timing scripts share. It finds or builds the binary, and makes a folder to work in.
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
