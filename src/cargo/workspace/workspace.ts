// Finds the workspaces that a run checks.
import { append, cached, once } from '../../base/collections.js';
import { InputError } from '../../base/errors.js';
import type { DependencyStore, Snapshot } from '../../source/snapshot.js';
import { manifestPathIn, Manifests, workspaceRootOf, type Manifest } from '../manifest/manifest.js';
import { attempt, folderOf, foldersUpFrom, isWithin, ManifestError, pathFrom } from '../manifest/toml.js';
import type { Workspace } from '../model.js';
import { WorkspaceLoader } from './workspace-loader.js';

const MANIFEST = /(?:^|\/)Cargo\.toml$/;
const NOT_OWN_CODE = /(?:^|\/)(?:target|vendor|node_modules)\//;
const TEST_DATA = /(?:^|\/)(?:tests?|fixtures?|test[-_]?data|templates?)\//;

function outermostBelow(files: Snapshot, root: string, manifestFolders: readonly string[]): string[] {
  const candidates = new Set(
    manifestFolders.filter(
      (folder) =>
        isWithin(folder, root) &&
        !NOT_OWN_CODE.test(folder.slice(root.length)) &&
        !files.isFile(`${folder}/.cargo-checksum.json`),
    ),
  );
  return [...candidates].filter((folder) => !foldersUpFrom(folderOf(folder)).some((above) => candidates.has(above)));
}

/** Skipping a broken manifest that the search found must not pass a whole workspace unchecked. */
function isRealWorkspace(files: Snapshot, path: string): boolean {
  const content = files.read(path);
  return content.kind === 'text' && /^\s*\[workspace/m.test(content.text) && !TEST_DATA.test(path);
}

function unreadable(error: ManifestError): InputError {
  return new InputError(`${error.message}; fix it, or give the path of another workspace`);
}

function noCrate(root: string): InputError {
  const place = root === '' ? 'the repository' : `\`${root}\``;
  return new InputError(`found no crate in ${place}; give the path of a folder that has a Cargo.toml`);
}

/**
 * The workspaces that hold the crates at `roots`, or for a root with no manifest, the outermost ones below it.
 * `ruleNames` are those that settings may mention.
 * @throws InputError
 */
export function loadWorkspaces(
  files: Snapshot,
  roots: readonly string[],
  store: DependencyStore,
  ruleNames: readonly string[],
): Workspace[] {
  const manifestFolders = once(() =>
    files
      .paths()
      .filter((path) => MANIFEST.test(path))
      .map(folderOf),
  );
  const manifests = new Manifests(files);
  const loaders = new Map<Manifest, WorkspaceLoader>();
  const loaderAt = (root: Manifest): WorkspaceLoader =>
    cached(loaders, root, () => new WorkspaceLoader(root, manifestFolders, store, ruleNames));
  const loaderFor = (folder: string): WorkspaceLoader => {
    const manifest = manifests.in(folder);
    if (manifest instanceof ManifestError) throw manifest;
    const root = workspaceRootOf(manifest);
    if (root instanceof ManifestError) throw root;
    return loaderAt(root).members.has(folder) ? loaderAt(root) : loaderAt(manifest);
  };

  const asked = new Map<WorkspaceLoader, string[]>();
  const skipped: ManifestError[] = [];
  for (const written of roots.length > 0 ? roots : ['']) {
    const root = pathFrom('', written).replace(MANIFEST, '');
    const isNamed = files.isFile(manifestPathIn(root));
    let foundCrate = false;
    for (const folder of isNamed ? [root] : outermostBelow(files, root, manifestFolders())) {
      const loader = attempt(() => loaderFor(folder));
      if (loader instanceof ManifestError) {
        if (isNamed || isRealWorkspace(files, loader.file)) throw unreadable(loader);
        skipped.push(loader);
      } else if (loader.members.size > 0) {
        append(asked, loader, folder === loader.folder ? '' : folder);
        foundCrate = true;
      } else skipped.push(...loader.broken);
    }
    if (!foundCrate) throw skipped[0] ? unreadable(skipped[0]) : noCrate(root);
  }
  const checkedMembers = new Set(
    [...asked].flatMap(([loader, folders]) => loader.membersIn(folders)).map((pkg) => pkg.manifestPath),
  );
  return [...asked].map(([loader, folders], index) =>
    loader.workspace(folders, checkedMembers, index === 0 ? skipped : []),
  );
}
