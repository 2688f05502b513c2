#!/usr/bin/env bash
# The step of action.yml. LUA_ADVERSARY names an installed program, which saves building this copy.
set -euo pipefail
tool=${LUA_ADVERSARY:-$(dirname "$0")/../../../run}
reports=$(mktemp -d "$RUNNER_TEMP/review.XXXXXX")

# A checkout has one commit unless it asks for more.
if [[ $REVIEW_BASE == HEAD^ ]] && ! git -C "$REVIEW_SOURCE" rev-parse -q --verify HEAD^ >/dev/null; then
  git -C "$REVIEW_SOURCE" fetch -q --no-tags --depth=2 origin "$(git -C "$REVIEW_SOURCE" rev-parse HEAD)" ||
    echo "The base could not be fetched. Give the checkout fetch-depth: 2." >&2
fi

status=0
"$tool" review --source="$REVIEW_SOURCE" --base="$REVIEW_BASE" --out "$reports" --json \
  --markdown "$reports/review.md" --html "$reports/review.html" >"$reports/review.json" || status=$?

if [[ -s $reports/review.md ]]; then
  tee -a "$GITHUB_STEP_SUMMARY" <"$reports/review.md" | sed -n '1s/^#* /Review: /p'
else
  echo "### No verdict: the review did not run. The job's log says why." >>"$GITHUB_STEP_SUMMARY"
  ((status != 0)) || status=2
fi
verdict=$(sed -n 's/^  "verdict": "\([a-z]*\)",$/\1/p' "$reports/review.json")
printf 'verdict=%s\nreports=%s\n' "${verdict:-incomplete}" "$reports" >>"$GITHUB_OUTPUT"
exit $status
