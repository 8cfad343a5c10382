// What Cargo needs to know of a workspace to choose versions for it. Every field is untrusted.

export interface ResolveRequest {
  /** Those of the repository. */
  readonly packages: readonly PackageToResolve[];
  /** The packages, by their place in `packages`, that stand in for those of a registry. */
  readonly patches: readonly { readonly registry: string; readonly index: number }[];
  /** The repository's lockfile, whose versions Cargo keeps where it can. */
  readonly locked: readonly LockedNode[];
  /** Whether Cargo prefers versions that build with the packages' `rust-version`. */
  readonly prefersCompatibleVersions: boolean;
}

export interface PackageToResolve {
  readonly name: string;
  readonly version: string;
  readonly rustVersion: string | undefined;
  readonly isMember: boolean;
  readonly features: ReadonlyMap<string, readonly string[]>;
  readonly dependencies: readonly RequirementToResolve[];
}

export interface RequirementToResolve {
  readonly key: string;
  readonly packageName: string;
  readonly kind: 'normal' | 'dev' | 'build';
  readonly isOptional: boolean;
  readonly usesDefaultFeatures: boolean;
  readonly features: readonly string[];
  readonly requirement: string | undefined;
  /** A place in `packages`, or a registry by its name or its lockfile `source`. Undefined for any other origin. */
  readonly from: number | string | undefined;
}

/** An entry of a lockfile, with those that it depends on. */
export interface LockedNode {
  readonly name: string;
  readonly version: string;
  readonly source: string | undefined;
  /** The SHA-256 of a registry package's archive, where the lockfile has it. */
  readonly checksum?: string;
  dependencies?(): readonly LockedNode[];
}
