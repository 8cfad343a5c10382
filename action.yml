name: rust-coherence
description: Finds the conflicting and orphan impls that a Rust pull request adds, in every feature set and platform, without compiling.
branding:
  icon: git-merge
  color: orange

inputs:
  github-token:
    description: Fetches the base commit and posts the comments.
    default: ${{ github.token }}
  path:
    description: Folders to check, one on each line, relative to the workspace.
    default: .
  fail-on:
    description: The lowest severity that fails the job. One of error, warning, never.
    default: error
  comment:
    description: Whether to comment on the pull request. One of true, false.
    default: 'true'
  base:
    description: A branch, tag or commit. Reports what is new since its merge base with the checked commit, in place of the event's own baseline.
  sarif-file:
    description: Where to write the findings as SARIF 2.1.0, relative to the workspace.
  open-pull-requests:
    description: How many recently updated pull requests on the same base to merge with this one and check, from 0 to 100.
    default: '0'
  fetch-dependencies:
    description: Whether Cargo may download the dependencies that the check needs to read. One of true, false.
    default: 'true'

outputs:
  errors:
    description: The number of errors.
  warnings:
    description: The number of warnings.
  report-file:
    description: The path of a JSON file that holds the whole report.

runs:
  using: node24
  main: dist/action.js
