#!/usr/bin/env bash
# Fails if a link in the README or the docs of this folder leads to no file, or to no heading.
set -euo pipefail
status=0 links=0
for page in "$1"/README.md "$1"/docs/*.md; do
  while IFS='#' read -r file anchor; do
    links=$((links + 1))
    target=$page
    [[ -z $file ]] || target=$(dirname "$page")/$file
    if [[ -f $target ]]; then
      anchors=$(sed -n 's/^#\+ //p' "$target" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-')
      [[ -z $anchor ]] || grep -qxF -- "$anchor" <<<"$anchors" && continue
    fi
    echo "$page: dead link to $file#$anchor"
    status=1
  done < <(grep -o ']([^)]*)' "$page" | sed 's/^](//; s/)$//' | grep -v '^https\?:')
done
echo "$links links"
((links > 0)) && exit $status
