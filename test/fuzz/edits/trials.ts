import { Random } from '../../../scripts/support/random.js';
import { InputError } from '../../../src/base/errors.js';
import { check } from '../../../src/check/check.js';
import type { Toolkit } from '../../../src/check/request.js';
import { memorySnapshot, memoryStore } from '../../support/memory-snapshot.js';
import { randomEdit } from './edits.js';
import { judge, type Ask, type Outcome, type Pair } from './equation.js';
import { randomSample } from './samples.js';
import { TrackedFiles } from './tracked-files.js';

export interface Trial extends Outcome {
  readonly name: string;
  readonly edits: readonly string[];
  readonly pair: Pair;
}

const EDITS_PER_SAMPLE = 4;

function edited(start: TrackedFiles, count: number, random: Random): { tree: TrackedFiles; names: string[] } {
  let tree = start;
  const names = Array.from({ length: count }, () => {
    const edit = randomEdit(tree, random);
    tree = edit.tree;
    return edit.name;
  });
  return { tree, names };
}

/** `count` pull requests. One that breaks a manifest is not counted. */
export async function* editTrials(seed: number, count: number, toolkit: Toolkit): AsyncGenerator<Trial> {
  const ask: Ask = ({ repository, registry }, base) =>
    check({
      head: memorySnapshot(repository),
      base: base && memorySnapshot(base),
      roots: [''],
      toolkit: { ...toolkit, dependencies: memoryStore(registry) },
    });
  for (let round = 0, done = 0; done < count; round++) {
    const random = new Random('edits', seed, round);
    const { repository, registry } = await randomSample(random, ask);
    for (let index = 0; index < EDITS_PER_SAMPLE && done < count; index++) {
      const start = edited(TrackedFiles.of(repository), random.pick([0, 0, 1, 2]), random).tree;
      const { tree, names } = edited(start, random.pick([1, 1, 1, 2, 3]), random);
      // Most edits that touch a fault end it, so undoing one makes it.
      const isUndone = !names.includes('uncomment') && random.chance(0.5);
      const pair = isUndone ? { base: tree, head: start, registry } : { base: start, head: tree, registry };
      const edits = isUndone ? names.map((name) => `undo ${name}`) : names;
      try {
        yield { name: `edit-${seed}-${round}-${index}`, edits, pair, ...judge(pair, ask) };
        done++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  }
}

/** The trial as a file for test/cases, without markers. */
export function caseText({ name, edits, violations, pair: { base, head, registry } }: Trial): string {
  const [before, after] = [base.files, head.files];
  const section = (title: string, text: string | undefined): string =>
    text === undefined ? '' : `--- ${title}\n${text.replace(/\n?$/, '\n')}`;
  return [
    `# Why: ${name} (${edits.join(', ')}): ${violations.join('; ')}\n`,
    Object.keys(registry).length > 0 ? `# Downloaded: ${Object.keys(registry).join(' ')}\n` : '',
    ...Object.keys({ ...before, ...after }).map((path) =>
      before[path] === after[path]
        ? section(path, after[path])
        : section(`base:${path}`, before[path]) + section(`head:${path}`, after[path]),
    ),
    ...Object.entries(registry).flatMap(([own, files]) =>
      Object.entries(files).map(([path, text]) => section(`registry:${own}/${path}`, text)),
    ),
  ].join('');
}
