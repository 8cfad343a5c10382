import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The answer stored in `folder` for this question, which is worked out and stored if there is none. */
export async function remembered<T>(folder: string, question: unknown, answer: () => Promise<T>): Promise<T> {
  const file = join(folder, createHash('sha256').update(JSON.stringify(question)).digest('hex'));
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8')) as T;
  const value = await answer();
  mkdirSync(folder, { recursive: true });
  // Another run may be reading the same folder.
  writeFileSync(`${file}.${process.pid}`, JSON.stringify(value));
  renameSync(`${file}.${process.pid}`, file);
  return value;
}
