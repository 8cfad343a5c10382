import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = fileURLToPath(new URL('../../../node_modules/.cache/fuzz-verdicts', import.meta.url));

/** The answer stored on disk for this question, which is worked out and stored if there is none. */
export async function remembered<T>(question: unknown, answer: () => Promise<T>): Promise<T> {
  const file = join(FOLDER, createHash('sha256').update(JSON.stringify(question)).digest('hex'));
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8')) as T;
  const value = await answer();
  mkdirSync(FOLDER, { recursive: true });
  // Another run may be reading the same folder.
  writeFileSync(`${file}.${process.pid}`, JSON.stringify(value));
  renameSync(`${file}.${process.pid}`, file);
  return value;
}
