import type { Finding, Location, Report } from '../../src/check/findings/report.js';

export function at(file: string, line: number, column: number, endColumn: number, endLine = line): Location {
  return { file, line, column, endLine, endColumn };
}

export function finding(fields: Partial<Finding> = {}): Finding {
  return {
    rule: 'conflicting-impls',
    code: 'E0119',
    severity: 'error',
    crate: 'site',
    message: 'conflicting implementations of `Render` for `Page`',
    title: 'this impl conflicts with another impl of `Render` for `Page`',
    notes: [],
    help: [],
    example: null,
    suggestion: null,
    location: at('src/lib.rs', 1, 1, 5),
    related: [],
    condition: null,
    conditionText: null,
    reproduce: null,
    fingerprint: 'ab12',
    ...fields,
  };
}

export function report(fields: Partial<Report> = {}): Report {
  return {
    version: 1,
    findings: [],
    undecided: [],
    suppressed: [],
    loosened: [],
    uncheckedFiles: [],
    notices: [],
    failures: [],
    stats: { crates: 1, files: 3, impls: 14 },
    ...fields,
  };
}
