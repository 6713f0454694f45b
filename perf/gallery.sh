#!/bin/bash
# Makes the pictures of docs/gallery.md, with a build of the program. Usage: gallery.sh [COMMAND...]
set -euo pipefail
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- dotnet run --project src/Eifg.Cli --
eifg=("$@")
runs=$(mktemp -d)
trap 'rm -rf "$runs"' EXIT

# Takes an example, and keeps the last image in those lines of its report that match a pattern. A third argument
# counts back further from the end.
picture() {
    "${eifg[@]}" run "$1" --out "$runs/$1" --backend cpu
    grep "$2" "$runs/$1/report.html" | grep -o "data:image/png;base64,[A-Za-z0-9+/=]*" | tail -n "${3:-1}" |
        sed -n 1p | cut -d, -f2 | base64 --decode >"docs/images/$1.png"
}

for example in phase-field-crystal ohta-kawasaki cahn-hilliard-cook elastic-precipitate ostwald-ripening; do
    picture "$example" image/png
done
# The first field of each is the one to show.
picture dendrite image/png 2
picture electrochemistry image/png 2
picture kuramoto-sivashinsky "<image .*preserveAspectRatio='none'"
