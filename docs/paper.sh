#!/usr/bin/env bash
# Draws the counterexamples of Jiang's Propositions 1 to 3, and Table I, from the lessons.
# Usage: bash docs/paper.sh FOLDER [FORMAT], where FORMAT is pdf (the default), tex, svg or png.
# It builds Lastbit from this repository, unless LASTBIT names a binary.
set -euo pipefail
folder=${1:?give a folder for the figures}
format=${2:-pdf}
mkdir -p "$folder"

lastbit() {
  if [ -n "${LASTBIT:-}" ]; then
    "$LASTBIT" "$@"
  else
    cargo run --release --quiet --manifest-path "$(dirname "$0")/../Cargo.toml" -- "$@"
  fi
}

# draw NAME LESSON STEP [FLAGS] [-- FLAGS] writes NAME with the lesson's numbers, and NAME-symbols with the paper's
# symbols. The flags after -- are for the second alone.
draw() {
  local name=$1 flags=("$2" --step "$3" --size column --font serif)
  shift 3
  while [ $# -gt 0 ] && [ "$1" != -- ]; do flags+=("$1"); shift; done
  lastbit export "${flags[@]}" -o "$folder/$name.$format"
  lastbit export "${flags[@]}" "${@:2}" --symbols -o "$folder/$name-symbols.$format"
}

# Proposition 1: ct is neither a service curve of a link nor an arrival curve of its output.
draw proposition-1-service 2-last-bit 'Is ct a service curve?' --plot claim \
  --label 'trace.claim=$(A \otimes ct)(t)$' --label 'trace.violation=$A* < A \otimes ct$'
draw proposition-1-arrival 2-last-bit 'Is ct an arrival curve?' --hide corrected --label 'trace.claim=$c(t − d(1))$'
# Proposition 2: the fluid curve of strict priority is no service curve of the highest queue.
draw proposition-2 3-strict-priority 'Even the highest queue waits' --y-title data -- --label 'trace.durations-2=$l^L/c$'
# Proposition 3: idleSlope · t is no service curve of a CBS. The credit is that of the same trace.
draw proposition-3 4-credit 'Is I·t a service curve?' --plot claim,credit --y-title data --y-title credit --show events --hide ceiling,floor
# Table I: four bounds for one link, as bars and as a LaTeX table.
draw table-1-bars 6-four-bounds 1
lastbit export 6-four-bounds --step 1 --table --symbols -o "$folder/table-1.tex"
