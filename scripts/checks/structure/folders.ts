// A folder's list of files should show its parts at a glance.
import { posix } from 'node:path';

const MOST_FILES_IN_A_FOLDER = 16;

export function crowdedFolderFaults(files: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const folder of files.map((file) => posix.dirname(file))) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  return [...counts]
    .filter(([, count]) => count > MOST_FILES_IN_A_FOLDER)
    .map(([folder, count]) => `${folder}/: has ${count} files (at most ${MOST_FILES_IN_A_FOLDER}); give it subfolders`);
}
