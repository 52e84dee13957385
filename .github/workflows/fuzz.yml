name: Fuzz

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
    inputs:
      seconds:
        description: Time for each target
        default: "600"

permissions:
  contents: read

concurrency: fuzz

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache/restore@v6
        with:
          path: fuzz/corpus
          key: fuzz-corpus-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: fuzz-corpus-
      - run: rustup component add llvm-tools
      - name: Fuzz
        shell: bash
        env:
          SECONDS_EACH: ${{ inputs.seconds || '600' }}
        run: fuzz/run.py --seconds "$SECONDS_EACH" --jobs "$(nproc)" | tee -a "$GITHUB_STEP_SUMMARY"
      # Saved after a failure too: what the run learned is still good.
      - uses: actions/cache/save@v6
        if: ${{ !cancelled() }}
        with:
          path: fuzz/corpus
          key: fuzz-corpus-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: regressions
          path: |
            corpus/regressions
            fuzz/logs
      - name: Measure coverage
        shell: bash
        run: fuzz/run.py --coverage | tee -a "$GITHUB_STEP_SUMMARY"
