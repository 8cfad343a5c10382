import type { Snapshot } from './snapshot.js';

/** Git's default: files are the same file if half their lines are. */
const LEAST_SIMILARITY = 0.5;
const MAX_COMPARED = 200;

/** Where the file that `from` has at `path` is in `to`: the same path, the one it was renamed to, or nowhere. */
export function followRename(from: Snapshot, to: Snapshot, path: string): string | undefined {
  if (to.isFile(path)) return path;
  const known = new Set(from.paths());
  const extension = /\.[^./]*$/.exec(path)?.[0] ?? '';
  const added = to.paths().filter((candidate) => !known.has(candidate) && candidate.endsWith(extension));
  const identical = added.find((candidate) => to.contentId(candidate) === from.contentId(path));
  if (identical !== undefined) return identical;

  const name = path.slice(path.lastIndexOf('/') + 1);
  const candidates = added.length > MAX_COMPARED ? added.filter((candidate) => candidate.endsWith(name)) : added;
  to.prefetch?.(candidates);
  const original = linesOf(from, path);
  let best: { path: string; similarity: number } | undefined;
  for (const candidate of candidates) {
    const lines = linesOf(to, candidate);
    const similarity = [...lines].filter((line) => original.has(line)).length / Math.max(lines.size, original.size);
    if (similarity >= LEAST_SIMILARITY && similarity > (best?.similarity ?? 0)) best = { path: candidate, similarity };
  }
  return best?.path;
}

function linesOf(snapshot: Snapshot, path: string): Set<string> {
  const content = snapshot.read(path);
  return new Set(content.kind === 'text' ? content.text.split('\n').filter(Boolean) : []);
}
