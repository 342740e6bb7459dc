name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: Make what has regressed the new baseline
        type: boolean
        default: false

permissions:
  contents: read

concurrency:
  group: nightly # each night builds on the history of the last

jobs:
  nightly:
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    env:
      HISTORY: reports/history.sqlite
      KEY: nightly-history-${{ github.run_id }}-${{ github.run_attempt }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install
        run: pip install -c constraints.txt -e . pytest pytest-benchmark hypothesis
      - name: Restore the history
        uses: actions/cache/restore@v6
        with:
          path: ${{ env.HISTORY }}
          key: ${{ env.KEY }}
          restore-keys: nightly-history-
      - name: Run
        run: chipbench nightly ${{ inputs.accept && '--accept' || '' }}
      - name: Save the history, also after a finding
        if: always() && hashFiles(env.HISTORY) != ''
        uses: actions/cache/save@v6
        with:
          path: ${{ env.HISTORY }}
          key: ${{ env.KEY }}
      - name: Show the summary
        if: always() && hashFiles('reports/latest/summary.md') != ''
        run: cat reports/latest/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Upload the report and the history
        if: always()
        uses: actions/upload-artifact@v7
        with:
          name: nightly-${{ github.run_attempt }}
          path: |
            reports/latest/
            ${{ env.HISTORY }}
          retention-days: 30
