import type { Finding, Location } from '../../src/check/findings/report.js';

// The format is described in test/cases/README.md.

const SECTION = /^--- (?:(base|head|registry):)?(\S+)\s*$/;
const MARKER = /[ \t]*\/\/~ (old )?((?:E\d{4} ?)+|warn [a-z-]+)[ \t]*$/gm;
/** These warn by default, but they are proofs with one of rustc's codes, so they are held to the markers as errors are. */
const PROVED_WARNINGS: readonly string[] = ['gated-name', 'broken-impl'];

type Files = Record<string, string>;

export interface Marker {
  /** An rustc code, or "warn RULE". */
  what: string;
  file: string;
  line: number;
}

export interface Case {
  header: Record<string, string | undefined>;
  head: Files;
  base: Files | undefined;
  /** The files of the packages that stand for crates.io's, by name. */
  registry: Record<string, Files>;
  markers: Marker[];
  /** Errors that head has and that must not be reported. */
  oldMarkers: Marker[];
  /** A crate that builds against base and not against head. */
  witness: string | undefined;
}

function withManifests(files: Files, header: Case['header']): Files {
  if (Object.keys(files).some((path) => path.endsWith('Cargo.toml'))) return files;
  const manifest = (name: string) =>
    `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "${header.Edition ?? '2021'}"\n`;
  const features = (header.Features?.split(' ') ?? []).map((name) => `${name} = []\n`).join('');
  const root = `${manifest('demo')}\n[features]\n${features}\n[workspace]\n`;
  if (!('upstream/src/lib.rs' in files)) return { ...files, 'Cargo.toml': root };
  return {
    ...files,
    'Cargo.toml': `${root}\n[dependencies]\nupstream = { path = "upstream" }\n`,
    'upstream/Cargo.toml': manifest('upstream'),
  };
}

export function parseCase(text: string): Case {
  const header: Case['header'] = {};
  const sections: { side: string | undefined; path: string; text: string }[] = [];
  for (const line of text.split(/(?<=\n)/)) {
    const [, side, path] = SECTION.exec(line) ?? [];
    const [, field, value] = /^# (\w+): (.*)/.exec(line) ?? [];
    if (path) sections.push({ side, path, text: '' });
    else if (sections.length > 0) sections.at(-1)!.text += line;
    else if (field) header[field] = value!.trim();
  }
  const sectionsOf = (tree: string) =>
    sections.filter(({ side, path }) => (side ?? tree) === tree && path !== 'witness.rs');
  const filesOf = (tree: string) =>
    withManifests(
      Object.fromEntries(sectionsOf(tree).map(({ path, text }) => [path, text.replace(MARKER, '')])),
      header,
    );
  const markersOf = (age: 'old' | 'new') =>
    sectionsOf('head').flatMap(({ path: file, text }) =>
      [...text.matchAll(MARKER)].flatMap(({ 1: isOld, 2: kinds = '', index }) => {
        if ((isOld ? 'old' : 'new') !== age) return [];
        const line = text.slice(0, index).split('\n').length;
        return (kinds.startsWith('warn') ? [kinds] : kinds.trim().split(' ')).map((what) => ({ what, file, line }));
      }),
    );
  const registry: Case['registry'] = {};
  for (const { path, text } of sections.filter(({ side }) => side === 'registry')) {
    const [name = '', ...rest] = path.split('/');
    (registry[name] ??= {})[rest.join('/')] = text;
  }
  return {
    header,
    registry,
    head: filesOf('head'),
    base: sections.some(({ side }) => side === 'base' || side === 'head') ? filesOf('base') : undefined,
    markers: markersOf('new'),
    oldMarkers: markersOf('old'),
    witness: sections.find(({ path }) => path === 'witness.rs')?.text,
  };
}

/** The packages whose source the product is given. */
export function downloadsOf({ header, registry }: Case): Case['registry'] {
  return Object.fromEntries(Object.entries(registry).filter(([name]) => header.Downloaded?.split(' ').includes(name)));
}

function covers(place: Location, file: string, line: number) {
  return place.file === file && place.line <= line && line <= place.endLine && place.endLine < place.line + 16;
}

function isProof({ severity, rule }: Finding) {
  return severity === 'error' || PROVED_WARNINGS.includes(rule);
}

/** Every way in which the findings, made with no real crate downloaded, differ from the case's answer. */
export function problemsWith({ header, markers }: Case, findings: readonly Finding[]): string[] {
  const kindOf = (finding: Finding) => (isProof(finding) && finding.code) || `warn ${finding.rule}`;
  const meets = (finding: Finding, { what, file, line }: Marker) =>
    kindOf(finding) === what && [finding.location, ...finding.related].some((place) => covers(place, file, line));
  const describe = (finding: Finding) => `${kindOf(finding)} at ${finding.location.file}:${finding.location.line}`;
  const errors = findings.filter(isProof);
  const judged = findings.filter((finding) => isProof(finding) || header.Quiet?.split(' ').includes(finding.rule));
  const due = header.Registry ? [] : markers;
  const [causeFile = '', causeLine] = header.Cause?.split(':') ?? [];
  return [
    ...due
      .filter((marker) => !findings.some((finding) => meets(finding, marker)))
      .map(({ what, file, line }) => `missed: ${what} at ${file}:${line}`),
    ...judged
      .filter((finding) => !markers.some((marker) => meets(finding, marker)))
      .map((it) => `unmarked: ${describe(it)}`),
    ...errors
      .filter(({ location }) => causeLine && !covers(location, causeFile, Number(causeLine)))
      .map((it) => `misplaced: ${describe(it)}`),
    ...findings
      .filter(({ fingerprint }, at) => findings.findIndex((other) => other.fingerprint === fingerprint) < at)
      .map((it) => `repeated: ${describe(it)}`),
  ];
}
