#!/usr/bin/env bash
# Fails if a link in the pages of this folder leads to no file, or to no heading. In a source tree it
# also fails if a page names a source file that is not there.
set -euo pipefail
status=0 links=0
for page in "$1"/{README.md,CHANGELOG.md,docs/*.md,tests/README.md}; do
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
  [[ -d $1/core ]] || continue
  while read -r file; do
    [[ -e $1/$file ]] && continue
    echo "$page: there is no $file"
    status=1
  done < <(grep -oP '(?<=`)(core|properties|adversary|tests)/[\w/.-]+(?=`)' "$page")
done
echo "$links links"
((links > 0)) && exit $status
