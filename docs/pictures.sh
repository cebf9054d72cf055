#!/usr/bin/env bash
# Remakes demo.gif and selfsame.png, by photographing the program in xterm.
set -euo pipefail
[ -n "${IN_XVFB:-}" ] || IN_XVFB=1 exec xvfb-run -a -s '-screen 0 1600x1200x24' "$0"
cd "$(dirname "$0")"
[ -n "${PROGRAM:-}" ] || { cargo build --release; PROGRAM=$PWD/../target/release/selfsame; }
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# open SIZE FONT ARGUMENTS...
open() {
  LC_ALL=C.UTF-8 xterm -ti vt340 -tn xterm-256color -geometry "$1+0+0" -fa 'DejaVu Sans Mono' -fs "$2" -bg black \
    -e env COLORTERM=truecolor XDG_CONFIG_HOME="$scratch" XDG_STATE_HOME="$scratch" "$PROGRAM" "${@:3}" &
  terminal=$!
  window=$(xdotool search --sync --onlyvisible --pid "$terminal" | tail -n 1)
  xdotool mousemove 20 20
  sleep 1
}

close() {
  xdotool key ctrl+c
  wait "$terminal"
}

# still NAME KEYS ARGUMENTS..., first in cells and then in pixels
still() {
  open 110x26 8 --graphics off "${@:3}"
  for key in $2; do xdotool key "$key"; done
  sleep 5
  import -window "$window" "$scratch/still-$1a.png"
  close
  open 110x26 8 "${@:3}"
  for key in $2; do xdotool key "$key"; done
  sleep 7
  import -window "$window" "$scratch/still-$1b.png"
  close
}

still 1 '' spirals
still 2 'e A' leaf
still 3 '' newton
still 4 '' lorenz
still 5 '' landscape
still 6 '' snowflake measure=box fineness=6
montage "$scratch"/still-*.png -tile 2x -geometry +3+3 -background black -depth 8 selfsame.png

open 100x30 8 demo --graphics off
frame=1000
# So many pages are skipped, so many seconds pass, and then so many frames taken.
for take in '0 0 20' '3 0 12' '3 1 14' '2 4 12' '1 2 14' '3 2 14'; do
  read -r skips seconds frames <<<"$take"
  for _ in $(seq "$skips"); do xdotool key Right; done
  sleep "$seconds"
  for _ in $(seq "$frames"); do
    sleep 0.22
    import -window "$window" "$scratch/frame-$((frame++)).ppm"
  done
done
close
convert -delay 14 "$scratch"/frame-*.ppm +dither -colors 96 -layers Optimize demo.gif
