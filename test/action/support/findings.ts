import type { Finding, Location, Report } from '../../../src/check/report.js';

export function at(file: string, line: number, endLine = line): Location {
  return { file, line, column: 1, endLine, endColumn: 20 };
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
    location: at('src/pdf.rs', 8),
    related: [],
    condition: null,
    conditionText: null,
    reproduce: null,
    fingerprint: 'f00d',
    ...fields,
  };
}

export function report(fields: Partial<Report> = {}): Report {
  const lists = { undecided: [], suppressed: [], loosened: [], uncheckedFiles: [], notices: [], failures: [] };
  return { version: 1, findings: [], ...lists, stats: { crates: 1, files: 3, impls: 14 }, ...fields };
}
