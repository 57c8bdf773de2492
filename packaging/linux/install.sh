#!/bin/sh
# Adds this copy of Tagloom to the current user's applications menu, and registers .tagloom files.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/512x512/apps"
cp "$here/tagloom.png" "$data/icons/hicolor/512x512/apps/"
cp "$here/tagloom.xml" "$data/mime/packages/"
program=$(printf '%s' "$here/tagloom" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
{
    grep -v '^Exec=' "$here/tagloom.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} > "$data/applications/tagloom.desktop"
if command -v update-mime-database > /dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database > /dev/null; then update-desktop-database "$data/applications"; fi
echo "Tagloom is now in the applications menu."
