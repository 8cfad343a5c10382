import { cached } from '../base/collections.js';
import type { Finding, Location, Report } from '../check/findings/report.js';
import type { FileTree } from '../source/snapshot.js';
import { type Underline, excerpt } from './excerpt.js';
import { type Palette, palette } from './palette.js';
import { harmless } from './plain-text.js';
import { renderTally } from './tally.js';

export interface TextOptions {
  /** Head, for the excerpts. */
  readonly source: FileTree;
  /** The other branches by name, for the excerpts of a `pending-conflict`. */
  readonly branches?: ReadonlyMap<string, FileTree>;
  readonly colour?: boolean;
  /** List everything that is undecided, suppressed or unchecked. */
  readonly verbose?: boolean;
}

type LinesOf = (place: Location & { readonly branch?: string }) => readonly string[];

/** The report in rustc's style. Every line starts with our own text, so none can be read as a workflow command. */
export function renderText(report: Report, options: TextOptions): string {
  const colours = palette(options.colour ?? false);
  const files = new Map<string, readonly string[]>();
  const linesOf: LinesOf = ({ file, branch }) =>
    cached(files, `${branch ?? ''}\0${file}`, () => {
      const content = (branch === undefined ? options.source : options.branches?.get(branch))?.read(file);
      return content?.kind === 'text' ? content.text.split('\n') : [];
    });
  const blocks = [
    ...report.findings.map((finding) => renderFinding(finding, linesOf, colours)),
    ...renderTally(report, colours, options.verbose ?? false),
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

function renderFinding(finding: Finding, linesOf: LinesOf, colours: Palette): string[] {
  const width = String(Math.max(...[finding.location, ...finding.related].map((place) => place.endLine))).length;
  const margin = ' '.repeat(width);
  const row = (text = '', line?: number): string =>
    `${colours.frame(`${String(line ?? '').padStart(width)} |`)} ${text}`.trimEnd();
  const remark = (kind: string, text: string): string =>
    `${margin} ${colours.frame('=')} ${colours.bold(kind)}: ${harmless(text.replace(/\s*\n\s*/g, ' '))}`;
  const show = (place: Location, marker: Underline): string[] => {
    const rows = excerpt(linesOf(place), place, marker);
    return [
      `${margin}${colours.frame('-->')} ${harmless(place.file)}:${place.line}:${place.column}`,
      row(),
      ...(rows.length > 0 ? rows.map(({ text, line }) => row(text, line)) : [row(harmless(marker.label))]),
      row(),
    ];
  };

  const paint = colours[finding.severity];
  const { example, conditionText, reproduce } = finding;
  const label = finding.rule === 'pending-conflict' ? finding.rule : (finding.code ?? finding.rule);
  return [
    paint(`${finding.severity}[${label}]`) + colours.bold(`: ${harmless(finding.message)}`),
    ...show(finding.location, { sign: '^', label: '', paint }),
    ...finding.related.flatMap((place) => show(place, { sign: '-', label: place.message, paint: colours.frame })),
    ...finding.notes.map((note) => remark('note', note)),
    ...(conditionText ? [remark('note', `${conditionText}.`)] : []),
    ...finding.help.map((help) => remark('help', help)),
    ...(example
      ? [
          remark('example', example.caption),
          ...example.code
            .trimEnd()
            .split('\n')
            .map((line) => row(`    ${harmless(line)}`)),
        ]
      : []),
    ...(reproduce ? [remark('reproduce', reproduce)] : []),
    remark('rule', `${finding.rule}${finding.code ? ` (${finding.code})` : ''}, in crate \`${finding.crate}\``),
  ];
}
