#!/usr/bin/env bash
# Holds the includes to the layers of adversary/layers.hpp, and refuses a cycle among folders.
set -euo pipefail
cd "$1"

edges=$(grep -ro --include='*.[ch]pp' '^#include "[^"]*"' core properties adversary | grep -vF layers.hpp |
  sed -E 's|/[^/]*:#include "| |; s|/[^/]*"$||' | sort -u)

layer_of() {
  local name=${1#adversary/}
  echo "${name%%/*}"
}
declare -A height=([core]=0 [support]=1 [properties]=1 [analysis]=2 [probe]=3 [programs]=3 [model]=4
  [real]=4 [present]=5 [cli]=6 [commands]=7 [adversary]=8) # The last is main.cpp.
status=0
while read -r from to; do
  upper=$(layer_of "$from") lower=$(layer_of "$to")
  if [[ $upper != "$lower" ]] && ((height[$upper] <= height[$lower])); then
    echo "$from includes $to, which is not below it"
    status=1
  fi
done <<<"$edges"
# properties/trials and its parent are one library with two halves.
grep -v '^properties' <<<"$edges" | tsort >/dev/null
exit $status
