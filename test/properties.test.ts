import { describe, expect, test } from 'vitest';
import { caseText, editTrials } from './fuzz/edits/trials.js';
import { generateLocal, generateUpstream } from './fuzz/traits/program/generate.js';
import { MODULE_STYLES, type Crate, type Program } from './fuzz/traits/program/model.js';
import { printProgram } from './fuzz/traits/program/print.js';
import { Random } from '../scripts/support/random.js';
import type { Files } from '../scripts/support/scratch.js';
import { check } from '../src/check/check.js';
import type { Finding } from '../src/check/findings/report.js';
import { loadToolkit } from '../src/host/toolkit.js';
import { memorySnapshot } from './support/memory-snapshot.js';

const PROGRAMS = 20;
const toolkit = await loadToolkit({});

function findings(head: Files, base?: Files) {
  const report = check({ head: memorySnapshot(head), base: base && memorySnapshot(base), roots: [''], toolkit });
  expect(report.failures).toEqual([]);
  return report.findings;
}

const errors = (head: Files, base?: Files) => findings(head, base).filter(({ severity }) => severity === 'error');

/** How many errors three overlapping impls give depends on their order, so only the codes are compared. */
const verdict = (files: Files) => [...new Set(errors(files).map(({ code }) => code))].sort();

async function generate(builds: boolean): Promise<Program[]> {
  const upstream = await generateUpstream(new Random('properties'), builds, async (crate) => {
    const local: Crate = { name: 'local', modules: [], items: [], features: {} };
    return errors(printProgram({ upstream: crate, local })).map(({ location }) => location);
  });
  return Array.from({ length: PROGRAMS }, (_, index) => ({
    upstream,
    local: generateLocal(new Random('properties', index), upstream, builds),
  }));
}

function inBothCrates(change: (crate: Crate, random: Random) => Crate) {
  return ({ upstream, local }: Program, random: Random) =>
    printProgram({ upstream: change(upstream, random), local: change(local, random) });
}

const renamed = inBothCrates((crate) => ({
  ...crate,
  modules: crate.modules.map((module) => ({ ...module, name: module.name && `new_${module.name}` })),
  items: crate.items.map((item) => (item.kind === 'impl' ? item : { ...item, name: `Renamed${1000 - item.id}` })),
}));

const reordered = inBothCrates((crate, random) => ({ ...crate, items: random.shuffled(crate.items) }));

const moved = inBothCrates((crate, random) => {
  const modules = [...crate.modules, { name: 'added', style: random.pick(MODULE_STYLES), inline: false, gate: null }];
  const ungated = [...modules.keys()].filter((index) => modules[index].gate === null);
  return {
    ...crate,
    modules: modules.map((module) => ({ ...module, inline: false })),
    items: crate.items.map((item) =>
      ungated.includes(item.module) ? { ...item, module: random.pick(ungated) } : item,
    ),
  };
});

function reformatted(program: Program, random: Random): Files {
  const gaps = [' ', ' ', '\t', '\n', '\r\n    ', ' /* impl é { */ ', ' // }\n'];
  const respace = (text: string) => text.replace(/\s+/g, () => random.pick(gaps));
  return Object.fromEntries(
    Object.entries(printProgram(program)).map(([path, text]) => [path, path.endsWith('.rs') ? respace(text) : text]),
  );
}

describe.each([
  { kind: 'plain programs', programs: await generate(false) },
  { kind: 'programs with features and macros', programs: await generate(true) },
])('$kind', ({ programs }) => {
  const originals = programs.map(printProgram);
  const verdicts = originals.map(verdict);
  const shown = (...trees: Files[]) =>
    trees.flatMap((files) => Object.entries(files).map(([path, text]) => `--- ${path}\n${text}`)).join('');

  test('some are accepted and some rejected', () => {
    const rejected = verdicts.filter((codes) => codes.length > 0).length;
    expect(rejected).toBeGreaterThan(PROGRAMS / 5);
    expect(PROGRAMS - rejected).toBeGreaterThan(PROGRAMS / 5);
  });

  test('a tree compared with itself has nothing new', () => {
    for (const files of originals) expect(findings(files, files), shown(files)).toEqual([]);
  });

  test('an unrelated item, which forces the analysis, makes nothing new', () => {
    for (const base of originals) {
      const head = { ...base, 'local/src/lib.rs': `struct Unrelated;\nimpl Unrelated {}\n${base['local/src/lib.rs']}` };
      expect(findings(head, base), shown(head)).toEqual([]);
    }
  });

  test('an impl that breaks a clean tree gives the errors of a full scan, whichever crate it is in', () => {
    const places = (found: Finding[]) => found.map(({ fingerprint }) => fingerprint).sort();
    const compared = programs.flatMap((program, index) => {
      const head = originals[index];
      const all = errors(head);
      if (all.length === 0) return [];
      const bases = (['upstream', 'local'] as const).flatMap((name) => {
        const { items } = program[name];
        const impls = items.filter(({ kind }) => kind === 'impl');
        return impls.map((impl) =>
          printProgram({ ...program, [name]: { ...program[name], items: items.filter((item) => item !== impl) } }),
        );
      });
      const clean = bases.filter((base) => errors(base).length === 0);
      for (const base of clean) expect(places(errors(head, base)), shown(base, head)).toEqual(places(all));
      return clean;
    });
    expect(compared).not.toEqual([]);
  });

  describe.each(Object.entries({ renamed, reordered, reformatted, moved }))('%s', (name, change) => {
    const changed = programs.map((program, index) => change(program, new Random(name, index)));

    test('they keep their verdicts', () => {
      changed.forEach((files, index) =>
        expect(verdict(files), shown(originals[index], files)).toEqual(verdicts[index]),
      );
    });

    test('they have no new error', () => {
      changed.forEach((files, index) =>
        expect(errors(files, originals[index]), shown(originals[index], files)).toEqual([]),
      );
    });
  });

  test('reformatting keeps the fingerprints', () => {
    const fingerprints = (files: Files) =>
      errors(files)
        .map(({ fingerprint }) => fingerprint)
        .sort();
    programs.forEach((program, index) => {
      const files = reformatted(program, new Random('fingerprints', index));
      expect(fingerprints(files), shown(files)).toEqual(fingerprints(originals[index]));
    });
  });
});

test('after random edits, a run with a base gives the faults of head less those of the base', async () => {
  const ages = new Set<string>();
  for await (const trial of editTrials(1, 100, toolkit)) {
    expect(trial.violations, caseText(trial)).toEqual([]);
    for (const { age } of trial.faults) ages.add(age);
  }
  expect([...ages]).toEqual(expect.arrayContaining(['new', 'old']));
});
