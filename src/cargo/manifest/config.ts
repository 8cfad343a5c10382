import type { Manifest } from './manifest.js';
import {
  asString,
  asStrings,
  at,
  entriesOf,
  foldersUpFrom,
  isOutside,
  ManifestError,
  pathFrom,
  readToml,
} from './toml.js';

/** What the repository's `.cargo/config.toml` files and profiles change about every build. */
export interface CargoConfig {
  readonly vendorFolders: readonly string[];
  /** Every compiler flag that some platform or profile adds, as one text. */
  readonly flags: string;
  /** Flags for a platform replace those of `build.rustflags`. */
  readonly hasPlatformFlags: boolean;
  /** Cargo refuses to merge a list into a `build.rustflags` that is a string. */
  readonly hasFlagsInOneString: boolean;
  /** Whether `build.target` makes a command without `--target` build for some other platform. */
  readonly hasDefaultTarget: boolean;
  /** The profiles that set `debug-assertions`, and to what. */
  readonly debugAssertions: ReadonlyMap<string, boolean>;
}

function wordsOf(value: unknown): string[] {
  return typeof value === 'string' ? [value] : asStrings(value);
}

export function readConfig(root: Manifest): CargoConfig {
  const configs = foldersUpFrom(root.folder).flatMap((folder) =>
    ['.cargo/config', '.cargo/config.toml'].flatMap((name) => {
      const toml = readToml(root.files, pathFrom(folder, name));
      return toml instanceof ManifestError ? [] : [{ folder, toml }];
    }),
  );
  const replacements = configs.flatMap(({ folder, toml }) =>
    entriesOf(toml.source).flatMap(([, source]) => {
      const directory = asString(at(source, 'directory'));
      return directory === undefined ? [] : [pathFrom(folder, directory)];
    }),
  );
  const platformFlags = configs.flatMap(({ toml }) =>
    entriesOf(toml.target).flatMap(([, table]) => wordsOf(at(table, 'rustflags'))),
  );
  const buildFlags = configs.flatMap(({ toml }) => wordsOf(at(toml, 'build', 'rustflags')));
  // The nearest configuration file comes last, since it wins.
  const profiles = [root, ...configs.toReversed()].flatMap(({ toml }) => entriesOf(toml.profile));
  const debugAssertions = profiles.flatMap(([name, profile]) => {
    const value = at(profile, 'debug-assertions');
    return typeof value === 'boolean' ? [[name, value] as const] : [];
  });
  const profileFlags = profiles.flatMap(([, profile]) => (at(profile, 'panic') === 'abort' ? ['-Cpanic=abort'] : []));
  return {
    vendorFolders: [...new Set([...replacements, pathFrom(root.folder, 'vendor')])].filter((path) => !isOutside(path)),
    flags: [...platformFlags, ...buildFlags, ...profileFlags].join(' '),
    hasPlatformFlags: platformFlags.length > 0,
    hasFlagsInOneString: configs.some(({ toml }) => typeof at(toml, 'build', 'rustflags') === 'string'),
    hasDefaultTarget: configs.some(({ toml }) => at(toml, 'build', 'target') !== undefined),
    debugAssertions: new Map(debugAssertions),
  };
}
