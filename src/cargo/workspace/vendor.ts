// Packages that the repository keeps in a directory source, as `cargo vendor` writes one. Cargo knows such a package
// by its manifest alone, whatever its folder is called.
import { createHash } from 'node:crypto';
import { cached, groupBy, once } from '../../base/collections.js';
import type { FileContent, FileTree, LockedPackage } from '../../source/snapshot.js';
import type { SourceMap } from '../config/source-map.js';
import { Manifests, type Manifest } from '../manifest/manifest.js';
import { asString, at, isOutside, ManifestError, pathFrom } from '../manifest/toml.js';

export interface VendoredPackage {
  readonly name: string;
  readonly version: string;
  /** In the repository. */
  readonly folder: string;
  /** Its `files` are those of `folder`. */
  readonly manifest: Manifest;
}

const EDITED: FileContent = {
  kind: 'unreadable',
  reason: 'differs from the published one, in a vendor folder that the Cargo configuration does not use',
};

function subtree(files: FileTree, folder: string): FileTree {
  const leaves = (path: string): boolean => isOutside(pathFrom('', path));
  return {
    read: (path) => (leaves(path) ? { kind: 'missing' } : files.read(pathFrom(folder, path))),
    isFile: (path) => !leaves(path) && files.isFile(pathFrom(folder, path)),
    list: (path) => (leaves(path) ? [] : files.list(pathFrom(folder, path))),
  };
}

function checksumsOf(files: FileTree): unknown {
  const content = files.read('.cargo-checksum.json');
  try {
    return content.kind === 'text' ? JSON.parse(content.text) : undefined;
  } catch {
    return undefined;
  }
}

/** The text has lost its byte-order mark and its carriage returns, so each way of restoring them is tried. */
function hasChecksum(text: string, checksum: unknown): boolean {
  return [text, text.replaceAll('\n', '\r\n')]
    .flatMap((form) => [form, `\uFEFF${form}`])
    .some((form) => createHash('sha256').update(form).digest('hex') === checksum);
}

/** A copy that Cargo is not told to use shows the published package only as far as its checksums vouch for it. */
function asPublished({ files }: Manifest, checksum: string): Manifest | undefined {
  const checksums = checksumsOf(files);
  if (at(checksums, 'package') !== checksum) return undefined;
  const read = (path: string): FileContent => {
    const content = files.read(path);
    return content.kind !== 'text' || hasChecksum(content.text, at(checksums, 'files', path)) ? content : EDITED;
  };
  const manifest = new Manifests({ ...files, read }).in('');
  return manifest instanceof ManifestError ? undefined : manifest;
}

class Directory {
  private readonly packages = new Map<string, VendoredPackage | null>();

  constructor(
    private readonly repository: FileTree,
    private readonly folder: string,
  ) {}

  /** Reads every manifest. */
  readonly byName = once(() =>
    groupBy(
      this.repository.list(this.folder).flatMap((name) => this.packageIn(name) ?? []),
      (pkg) => pkg.name,
    ),
  );

  find({ name, version }: LockedPackage): VendoredPackage | undefined {
    const matches = (pkg: VendoredPackage | undefined): boolean => pkg?.name === name && pkg.version === version;
    const usual = this.repository.list(this.folder).filter((entry) => entry === name || entry === `${name}-${version}`);
    return usual.map((entry) => this.packageIn(entry)).find(matches) ?? this.byName().get(name)?.find(matches);
  }

  private packageIn(entry: string): VendoredPackage | undefined {
    const read = (): VendoredPackage | null => {
      const folder = pathFrom(this.folder, entry);
      const manifest = new Manifests(subtree(this.repository, folder)).in('');
      if (entry.startsWith('.') || manifest instanceof ManifestError) return null;
      const name = asString(at(manifest.package, 'name'));
      const version = asString(at(manifest.package, 'version')) ?? '0.0.0';
      return name === undefined ? null : { name, version, folder, manifest };
    };
    return cached(this.packages, entry, read) ?? undefined;
  }
}

export class Vendor {
  /** Those that the configuration names, and the usual one. */
  readonly folders: readonly string[];
  private readonly directories = new Map<string, Directory>();

  constructor(
    private readonly repository: FileTree,
    readonly sources: SourceMap,
    workspaceFolder: string,
  ) {
    this.folders = [...new Set([...sources.directories, pathFrom(workspaceFolder, 'vendor')])];
  }

  /** The versions among which Cargo chooses. Undefined if it does not take this source from the repository. */
  versionsOf(name: string, source: string): readonly VendoredPackage[] | undefined {
    const folder = this.sources.directoryFor(source);
    return folder === undefined ? undefined : (this.directory(folder).byName().get(name) ?? []);
  }

  find(locked: LockedPackage): VendoredPackage | undefined {
    const inUse = this.sources.directoryFor(locked.source);
    if (inUse !== undefined) return this.directory(inUse).find(locked);
    for (const folder of this.folders) {
      const copy = this.directory(folder).find(locked);
      const manifest = copy && (locked.checksum ? asPublished(copy.manifest, locked.checksum) : copy.manifest);
      if (manifest) return { ...copy, manifest };
    }
    return undefined;
  }

  private directory(folder: string): Directory {
    return cached(this.directories, folder, () => new Directory(this.repository, folder));
  }
}
