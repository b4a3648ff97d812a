#!/usr/bin/env bash
# Makes the figures of the README's gallery, and those of the tutorial and the port.
set -euo pipefail
cd "$(dirname "$0")"
lastbit() { cargo run --release --quiet -- "$@" --font serif --dpi 150; }
lastbit export cbs-frozen --plot bounds --size 4.6x3.9in -o bounds.png
lastbit export gates --plot timeline --size 4.6x3.9in -o timeline.png
lastbit export 2-last-bit --step 'Smaller packets' --size 4.6x3in -o claim.png
lastbit export gates --plot port --at 330us -o port.png
lastbit sweep theorem-6-map --size 4.6x3in -o map.png
lastbit export cbs-top --set idle_slope=80mbit --plot curves --show terms --hide backlog --size column -o tutorial.png
