import { expect, test } from 'vitest';
import { Random } from '../../scripts/support/random.js';
import { rustcErrorsByLine, skipWithoutRustc } from '../support/rustc.js';
import { expandedMessage, normalised, randomCall } from './support/random-calls.js';

test.for([2015, 2021, 2024])(
  'random calls of edition %i take the rule and the fragments that rustc does',
  (edition, context) => {
    skipWithoutRustc(context);
    const random = new Random(edition);
    const lines = Array.from({ length: 1500 }, (_, index) => randomCall(random, index));
    const errors = rustcErrorsByLine(lines.join('\n'), { edition: String(edition) });
    const valid = lines.flatMap((line, index) => {
      const [first, ...more] = errors.get(index + 1) ?? [];
      const message = more.length === 0 && /^error: ([12](?:§[^]*)?)$/.exec(first)?.[1];
      return message ? [{ line, theirs: normalised(message), ours: expandedMessage(line, edition) }] : [];
    });
    const expanded = valid.filter(({ ours }) => ours !== undefined);
    expect(expanded.filter(({ ours, theirs }) => ours !== theirs)).toEqual([]);
    expect(valid.length).toBeGreaterThan(lines.length / 2);
    expect(expanded.length / valid.length).toBeGreaterThan(0.99);
  },
);
