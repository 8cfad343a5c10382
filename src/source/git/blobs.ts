// Reads many blobs with one git process.
import { InputError } from '../../base/errors.js';
import { MAX_FILE_BYTES, TOO_LARGE, decode } from '../content.js';
import type { FileContent } from '../snapshot.js';
import type { Git } from './git.js';
import { PartialClone } from './partial-clone.js';

/** Git is stopped after this much output, so a huge blob is never held. Any blob within the size limit fits. */
const BATCH_BYTES = 4 * MAX_FILE_BYTES;

/** File contents from git's object store, shared by all the snapshots of a repository. */
export class Blobs {
  /** Null where git does not have the blob. */
  private readonly loaded = new Map<string, Buffer | FileContent | null>();
  private mayFetch = true;
  readonly partialClone: PartialClone | undefined;

  constructor(private readonly git: Git) {
    this.partialClone = PartialClone.of(git);
  }

  /** `companions` are worth loading in the same call, and `neighbours` are even worth fetching. */
  read(id: string, path: string, companions: () => readonly string[], neighbours = companions): FileContent {
    if (!this.loaded.has(id)) {
      this.partialClone?.obtain(id, path, neighbours);
      this.load([id, ...companions()]);
    }
    const blob = this.loaded.get(id);
    // Going on without one side's file could make an old fault look new.
    if (!blob) {
      const problem = this.partialClone?.problem;
      const cause = `git has no content for ${path} and could not fetch it${problem ? ` (${problem})` : ''}`;
      throw new InputError(`${cause}; use a clone made without a filter`);
    }
    if (!Buffer.isBuffer(blob)) return blob;
    const content = decode(blob);
    this.loaded.set(id, content);
    return content;
  }

  /** Passes over those that a partial clone lacks. */
  load(ids: Iterable<string>): void {
    let wanted = [...new Set(ids)].filter((id) => !this.loaded.has(id));
    if (this.partialClone) wanted = [...this.partialClone.present(wanted)];
    while ((wanted = wanted.filter((id) => !this.loaded.has(id))).length > 0) {
      const { stdout, status } = this.git.run(['cat-file', '--batch'], {
        input: `${wanted.join('\n')}\n`,
        maxBytes: BATCH_BYTES,
        env: this.mayFetch ? {} : { GIT_NO_LAZY_FETCH: '1' },
      });
      const answered = this.store(stdout);
      const stoppedAt = wanted[answered];
      // In a partial clone, git gives up at the first blob that it cannot fetch.
      if (stoppedAt !== undefined && (answered === 0 || (status !== null && stdout.length < BATCH_BYTES))) {
        this.loaded.set(stoppedAt, null);
        this.mayFetch = false;
      }
    }
  }

  /** Returns how many answers were whole. */
  private store(output: Buffer): number {
    let answered = 0;
    for (let at = 0, end = output.indexOf('\n'); end >= 0; end = output.indexOf('\n', at)) {
      const [id = '', , sizeText] = output.toString('latin1', at, end).split(' ');
      at = end + 1;
      if (sizeText === undefined) {
        this.loaded.set(id, null);
      } else {
        const size = Number(sizeText);
        if (size > MAX_FILE_BYTES) this.loaded.set(id, TOO_LARGE);
        else if (at + size <= output.length) this.loaded.set(id, output.subarray(at, at + size));
        else break;
        at += size + 1;
      }
      answered++;
    }
    return answered;
  }
}
