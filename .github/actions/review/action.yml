name: lua-adversary review
description: Fails if a patch to Lua is broken or worse, or gets no verdict. The report goes in the job's summary.
inputs:
  source:
    description: The folder of the checkout that holds Lua
    default: .
  base:
    description: The revision to compare with. For a pull request, the default is the branch that it would be merged into
    default: HEAD^
outputs:
  verdict:
    description: broken, worse, incomplete, better or same
    value: ${{ steps.review.outputs.verdict }}
  reports:
    description: A folder with review.md, review.html, review.json and the cases that were found
    value: ${{ steps.review.outputs.reports }}
runs:
  using: composite
  steps:
    - id: review
      shell: bash
      # The inputs pass through the environment, so that no shell reads them as code.
      env:
        REVIEW_SOURCE: ${{ inputs.source }}
        REVIEW_BASE: ${{ inputs.base }}
      run: '"$GITHUB_ACTION_PATH/review.sh"'
