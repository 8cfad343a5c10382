// Sets up the downloading of dependencies for either front end, and tells the user how it went.
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { listInWords } from '../base/words.js';
import type { Report } from '../check/findings/report.js';
import { Downloader, type DownloadOptions } from '../source/cargo/downloader.js';

const SECONDS_VARIABLE = 'RUST_COHERENCE_FETCH_SECONDS';
const MOST_NAMED = 10;
const MOST_CAUSES = 10;

/** @throws InputError */
export function openDownloader(options: Omit<DownloadOptions, 'seconds'>): Downloader {
  const written = options.env[SECONDS_VARIABLE];
  if (written && !/^[1-9]\d{0,4}$/.test(written))
    throw new InputError(`${SECONDS_VARIABLE} cannot be '${written}'; use a whole number from 1 to 99999`);
  return new Downloader({ ...options, seconds: written ? Number(written) : LIMITS['download seconds'] });
}

function shortList(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return listInWords(more > 0 ? [...names.slice(0, MOST_NAMED), `${more} more`] : names);
}

/** One sentence for each cause that kept packages away. */
export function downloadNotices(downloader: Downloader | undefined): string[] {
  const failures = [...(downloader?.downloads().failures ?? [])];
  const others = failures.slice(MOST_CAUSES).flatMap(([, names]) => names);
  if (others.length > 0) failures.splice(MOST_CAUSES, Infinity, ['there were various causes', others]);
  return failures.map(
    ([cause, names]) =>
      `The source of ${shortList(names)} could not be downloaded, so what depends on it is undecided. The cause: ${cause.replace(/\.$/, '')}.`,
  );
}

export function withDownloadNotices(report: Report, downloader: Downloader | undefined): Report {
  return { ...report, notices: [...report.notices, ...downloadNotices(downloader)] };
}

/** "Downloaded 3 packages (0.4 MB) in 1.2 s." Undefined if there were none. */
export function downloadTally(downloader: Downloader | undefined): string | undefined {
  const { packages = 0, bytes = 0, seconds = 0 } = downloader?.downloads() ?? {};
  if (packages === 0) return undefined;
  const count = packages === 1 ? '1 package' : `${packages} packages`;
  return `Downloaded ${count} (${(bytes / 1e6).toFixed(1)} MB) in ${seconds.toFixed(1)} s.`;
}
