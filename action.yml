name: brdcheck
description: Verify Allegro and Altium boards, and show what a pull request changes on them
branding:
  icon: cpu
  color: green

inputs:
  paths:
    description: The files and folders to check, one on each line.
    default: .
  base:
    description: >-
      The branch or commit to compare with. By default the pull request's base, or the commit before a push.
      If empty, the boards are only verified.
    default: ${{ github.base_ref || github.event.before }}
  fail-on:
    description: >-
      The categories of change that fail the job, like `connection,constraint`, or `any`.
      By default those in brdcheck.toml, or none.
    default: ''
  artifact:
    description: The name of the artifact that keeps the review pages. If empty, none is kept.
    default: board-review

outputs:
  markdown:
    description: The path of the diff as Markdown, for a step that posts it as a comment.
    value: ${{ steps.check.outputs.markdown }}
  pages:
    description: The folder of review pages. Empty if no board changed.
    value: ${{ steps.check.outputs.pages }}

runs:
  using: composite
  steps:
    - name: Look for brdcheck
      id: source
      shell: bash
      run: |
        if ! command -v brdcheck; then
          cd "$GITHUB_ACTION_PATH"
          hash=$(find Cargo.toml Cargo.lock src -type f | sort | git hash-object --stdin-paths | git hash-object --stdin)
          echo "hash=$hash" >> "$GITHUB_OUTPUT"
        fi
    - name: Restore brdcheck
      id: cache
      if: steps.source.outputs.hash
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/brdcheck
        key: brdcheck-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}
    - name: Build brdcheck
      if: steps.source.outputs.hash && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: cargo install --locked --path "$GITHUB_ACTION_PATH" --root "$RUNNER_TEMP/brdcheck"
    # Saved here, and not at the job's end, which saves nothing when a board fails the job.
    - name: Keep brdcheck
      if: steps.source.outputs.hash && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/brdcheck
        key: ${{ steps.cache.outputs.cache-primary-key }}
    - name: Put brdcheck on the PATH
      if: steps.source.outputs.hash
      shell: bash
      run: echo "$RUNNER_TEMP/brdcheck/bin" >> "$GITHUB_PATH"
    - name: Verify and diff the boards
      id: check
      shell: bash
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
      run: bash "$GITHUB_ACTION_PATH/action/check.sh"
    - name: Keep the review pages
      if: ${{ !cancelled() && inputs.artifact && steps.check.outputs.pages }}
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.artifact }}
        path: ${{ steps.check.outputs.pages }}
