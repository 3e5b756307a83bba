#!/bin/sh
# Puts this bundle in the user's application menu. Run it again after moving the folder.
set -eu
bundle=$(cd "$(dirname "$0")" && pwd)
entry=${XDG_DATA_HOME:-$HOME/.local/share}/applications/railplanner.desktop
# The Exec key has its own escapes for these characters.
quoted=$(printf '%s' "$bundle" | sed -e 's/\\/\\\\\\\\/g' -e 's/["`$]/\\\\&/g' -e 's/%/%%/g')
mkdir -p "$(dirname "$entry")"
{
    grep -v -e '^Exec=' -e '^Icon=' "$bundle/railplanner.desktop"
    printf 'Exec="%s/railplanner" %%f\nIcon=%s/railplanner.svg\n' "$quoted" "$bundle"
} > "$entry"
echo "RailPlanner is in the application menu. To take it out, delete $entry."
