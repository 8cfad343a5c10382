import { output } from './commands.js';

export interface CargoPackage {
  readonly name: string;
  readonly version: string;
  /** Null for a package that is named by path. */
  readonly source: string | null;
  readonly manifest_path: string;
  readonly features: Readonly<Record<string, readonly string[]>>;
  readonly targets: readonly { readonly name: string; readonly kind: readonly string[]; readonly src_path: string }[];
}

export interface CargoMetadata {
  readonly workspace_root: string;
  readonly packages: readonly CargoPackage[];
}

/** Cargo's own view of the workspace with all features. It needs an earlier `cargo fetch`. */
export function cargoMetadata(checkout: string): CargoMetadata {
  const command = ['cargo', 'metadata', '--format-version=1', '--all-features', '--offline'];
  return JSON.parse(output(checkout, command)) as CargoMetadata;
}
