// Compares the index of one library with the trait impls in rustdoc's JSON.
import { parseArgs } from 'node:util';
import { groupBy } from '../../src/base/collections.js';
import type { IndexedImpl } from '../../src/check/findings/report.js';
import { checkoutPath, refuse, userPath } from '../support/arguments.js';
import { CLI_OPTION, CLI_USAGE, cliPath } from '../support/bundle.js';
import { cargoMetadata } from '../support/cargo-metadata.js';
import { output } from '../support/commands.js';
import { share, tally } from '../support/figures.js';
import { macrosOutsideTable } from './procedural-macros.js';
import { documentedImpls, runRustdoc, type DocumentedImpl } from './rustdoc-impls.js';

const USAGE = `npm run measure:index -- PATH --package NAME [--all-features] [--rustdoc FILE] [--cli FILE]
PATH is a workspace at the root of its repository. Run \`cargo fetch\` there first.
  --package NAME    the package whose library is compared
  --all-features    document it with all features, not the default ones
  --rustdoc FILE    use this JSON, made with --document-private-items, in place of running rustdoc
${CLI_USAGE}`;

/** The compiler adds these to `derive(PartialEq)` and `derive(Clone)`. Stable code can neither name nor implement them. */
const COMPILER_MARKERS = ['StructuralPartialEq', 'TrivialClone'];

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    package: { type: 'string' },
    'all-features': { type: 'boolean' },
    rustdoc: { type: 'string' },
    ...CLI_OPTION,
  },
});
const checkout = checkoutPath(positionals, USAGE);
const name = options.package ?? refuse(USAGE);
const cli = cliPath(options.cli);

/** The last segment of the path that the text starts with. */
function lastName(text: string | null): string | undefined {
  return /^(?:\w+::)*(\w+)/.exec(text ?? '')?.[1];
}

/** Each row of the index answers for one impl at most, and the closest matches are made first. */
function unmatched(documented: readonly DocumentedImpl[], indexed: readonly IndexedImpl[]): DocumentedImpl[] {
  const free = groupBy(indexed, ({ file, trait }) => `${file} ${lastName(trait) ?? ''}`);
  const sameLine = (impl: DocumentedImpl, row: IndexedImpl): boolean =>
    row.line >= impl.line && row.line <= impl.endLine;
  const sameType = (impl: DocumentedImpl, row: IndexedImpl): boolean => impl.type === lastName(row.type);
  const tests: (typeof sameLine)[] = [
    (impl, row) => sameLine(impl, row) && sameType(impl, row),
    // The type is no path, or one side spells it by an alias.
    sameLine,
    // One side gives the macro call, and the other a line among its arguments.
    (impl, row) => sameType(impl, row) && row.origin !== 'written',
  ];
  return tests.reduce(
    (left, matches) =>
      left.filter((impl) => {
        const rows = free.get(`${impl.file} ${impl.trait}`) ?? [];
        const at = rows.findIndex((row) => matches(impl, row));
        if (at >= 0) rows.splice(at, 1);
        return at < 0;
      }),
    [...documented],
  );
}

const { packages, workspace_root: workspace } = cargoMetadata(checkout);
const library =
  packages
    .find((entry) => entry.name === name && entry.source === null)
    ?.targets.find(({ kind }) => /lib|proc-macro/.test(kind.join())) ??
  refuse(`the workspace has no library in a package named ${name}`);
const json =
  options.rustdoc === undefined
    ? runRustdoc(checkout, name, library.name, options['all-features'] ? ['--all-features'] : [])
    : userPath(options.rustdoc);
const listing = output(checkout, [process.execPath, cli, 'impls', '--format=json']);
const indexed = (JSON.parse(listing) as { impls: IndexedImpl[] }).impls.filter(
  ({ crate, target }) => crate === name && target === 'lib',
);

const all = documentedImpls(json, workspace).sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
const outsideTable = macrosOutsideTable(packages);
const procedural = all.filter(({ writer }) => outsideTable.has(writer));
const visible = all.filter(({ writer }) => !outsideTable.has(writer));
const markers = visible.filter(({ trait }) => COMPILER_MARKERS.includes(trait));
const expected = visible.filter(({ trait }) => !COMPILER_MARKERS.includes(trait));
const missing = unmatched(expected, indexed);

for (const [place, impls] of groupBy(missing, ({ file, line, writer }) => `${file}:${line} (${writer})`)) {
  console.log(`missing at ${place}: ${tally(impls.map(({ trait, type }) => `${trait} for ${type ?? '…'}`))}`);
}
console.log(`trait impls in rustdoc's JSON: ${all.length}`);
console.log(`left aside, from procedural macros outside the table: ${tally(procedural.map(({ writer }) => writer))}`);
console.log(`left aside, the compiler's unstable markers: ${tally(markers.map(({ trait }) => trait))}`);
console.log(`in the index: ${share(expected.length - missing.length, expected.length)}`);
console.log(`counting the markers too: ${share(visible.length - unmatched(visible, indexed).length, visible.length)}`);
