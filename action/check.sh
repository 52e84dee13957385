#!/usr/bin/env bash
# The logic of action.yml: verifies the boards, and reports what changed on them since a base revision.
# Runs in the checkout, with brdcheck on the PATH, the action's inputs as INPUT_*, and the runner's GITHUB_* files.
set -euo pipefail

status=0
# Like brdcheck, ends with the highest exit code.
record() { status=$(($1 > status ? $1 : status)); }

paths=()
while read -r path; do
  [[ -z $path ]] || paths+=("$path")
done < <(tr -d "\r" <<<"${INPUT_PATHS:-}")
[[ ${#paths[@]} -gt 0 ]] || paths=(.)

has_gate() {
  if [[ -n ${INPUT_FAIL_ON:-} ]]; then
    [[ $INPUT_FAIL_ON != none ]]
  else
    # Without the zeros, a file in UTF-16 reads as well.
    [[ -f brdcheck.toml ]] && LC_ALL=C tr -d '\0' <brdcheck.toml | LC_ALL=C grep -aE '^[^#]*fail[-_]on[^=]*=' >/dev/null
  fi
}

# Prints the commit of a branch or revision. Fetches what a shallow checkout lacks, down to where the branch forked.
find_base() {
  local fetch=(git fetch --quiet --no-tags)
  if [[ $(git rev-parse --is-shallow-repository) == true ]]; then
    "${fetch[@]}" --unshallow origin "$(git rev-parse HEAD)" || return
  fi
  git rev-parse --quiet --verify "refs/remotes/origin/$1^{commit}" ||
    git rev-parse --quiet --verify --end-of-options "$1^{commit}" ||
    { "${fetch[@]}" --end-of-options origin "$1" && git rev-parse FETCH_HEAD; }
}

# Sets $diff_status to the exit code of the diff.
report_changes() {
  local folder diff=(brdcheck git-diff "$1...HEAD")
  folder=$(mktemp -d "$RUNNER_TEMP/brdcheck-report.XXXXXX")
  "${diff[@]}" ${INPUT_FAIL_ON:+--fail-on "$INPUT_FAIL_ON"} --output "$folder/diff.md" -- "${paths[@]}" || diff_status=$?
  [[ -f $folder/diff.md ]] || return 0
  cat "$folder/diff.md" >>"$GITHUB_STEP_SUMMARY"
  echo "markdown=$folder/diff.md" >>"$GITHUB_OUTPUT"
  # Whatever is wrong with a board has just been said.
  "${diff[@]}" --format html --output "$folder/pages" -- "${paths[@]}" >/dev/null 2>&1 || true
  [[ ! -d $folder/pages ]] || echo "pages=$folder/pages" >>"$GITHUB_OUTPUT"
}

brdcheck verify --format github -- "${paths[@]}" || record $?

diff_status=0
# The first push of a branch has a base of all zeros.
if [[ ${INPUT_BASE:-} =~ ^0*$ ]]; then
  echo "There is no base revision, so the boards were only verified."
elif base=$(find_base "$INPUT_BASE"); then
  report_changes "$base"
else
  echo "The base revision could not be fetched."
  diff_status=2
fi

# Without a gate the diff only informs: a pull request that restores a damaged board must be able to pass.
if has_gate; then
  record "$diff_status"
  [[ $diff_status != 1 ]] || echo "::error title=brdcheck::A board has a change that fail-on names; see the job summary."
fi
[[ $diff_status -lt 2 ]] || echo "::warning title=brdcheck::Not every board could be compared; see the log."
exit "$status"
