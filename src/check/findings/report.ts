// The report, which is also the JSON format. Fields may be added, and none may be renamed or removed.
import type { Severity } from '../../base/severity.js';
import type { ErrorCode, RuleName } from '../../rules/registry.js';

/** Paths are relative to the repository root. Lines and columns start at 1; `endColumn` is one past the end. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface RelatedPlace extends Location {
  readonly message: string;
  /** Set in a `pending-conflict` when the place is in that other branch's files, not in head's. */
  readonly branch?: string;
}

/** Replaces whole lines of the finding's file. An empty `replacement` deletes them. */
export interface Suggestion {
  readonly line: number;
  readonly endLine: number;
  readonly replacement: string;
}

/** Text fields are plain sentences with code between backticks. They quote source text, so they are untrusted. */
export interface Finding {
  readonly rule: RuleName;
  readonly code: ErrorCode | null;
  readonly severity: Severity;
  /** The package's name. */
  readonly crate: string;
  /** In rustc's manner: "conflicting implementations of `Render` for `Page`". */
  readonly message: string;
  /** For a comment at `location`: "this impl conflicts with another impl of `Render` for `Page`". */
  readonly title: string;
  /** Why, in whole sentences. */
  readonly notes: readonly string[];
  /** Ways to fix it, each a lower-case clause with no full stop. */
  readonly help: readonly string[];
  /** Rust code that goes with the notes or the help. */
  readonly example: { readonly caption: string; readonly code: string } | null;
  readonly suggestion: Suggestion | null;
  readonly location: Location;
  readonly related: readonly RelatedPlace[];
  /** A `cfg` predicate. */
  readonly condition: string | null;
  /** The same in words: "It happens only with the features `html` and `pdf` together". No full stop. */
  readonly conditionText: string | null;
  readonly reproduce: string | null;
  /** Hexadecimal. Survives moved and reformatted code. */
  readonly fingerprint: string;
}

export interface Undecided {
  readonly file: string;
  readonly line: number;
  readonly reason: string;
}

export interface Suppressed {
  readonly rule: RuleName;
  readonly file: string;
  readonly line: number;
  /** The comment's own words, or the setting that applies. */
  readonly reason: string;
}

/** A suppression comment or a setting that the change itself adds. */
export interface Loosening {
  readonly kind: 'suppression' | 'setting';
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export interface SkippedBranch {
  readonly name: string;
  /** Completes "the branch …". */
  readonly reason: 'conflicts textually' | 'changes no items' | 'could not be fetched' | 'could not be compared';
  readonly detail: string | null;
}

export interface Report {
  readonly version: 1;
  readonly findings: readonly Finding[];
  readonly undecided: readonly Undecided[];
  readonly suppressed: readonly Suppressed[];
  readonly loosened: readonly Loosening[];
  /** Changed `.rs` files that belong to no checked crate. */
  readonly uncheckedFiles: readonly string[];
  /** Things to say once, in whole sentences, such as that `--fetch` would decide more. */
  readonly notices: readonly string[];
  /** Crates that a fault of our own kept from being checked. The run then ends with exit code 2, never a pass. */
  readonly failures: readonly { readonly crate: string; readonly cause: string }[];
  /** What was analysed: with a base, only the crates that the change can reach. */
  readonly stats: {
    readonly crates: number;
    readonly files: number;
    readonly impls: number;
    /** The edited functions of the other crates, where there are any. */
    readonly bodies?: number;
  };
  /** Present when other branches were to be merged with head, for `pending-conflict`. */
  readonly otherBranches?: { readonly compared: readonly string[]; readonly skipped: readonly SkippedBranch[] };
}

/** One row of `rust-coherence impls`. */
export interface IndexedImpl {
  /** The package's name. */
  readonly crate: string;
  /** "lib", "bin tool", "test send". */
  readonly target: string;
  /** A full path, or null for an inherent impl. */
  readonly trait: string | null;
  readonly type: string;
  /** "impl<T: Display> Render for T". */
  readonly header: string;
  readonly origin: 'written' | 'derived' | 'expanded';
  readonly file: string;
  readonly line: number;
  readonly condition: string | null;
  /** With the trait's provided methods. */
  readonly methods: readonly string[];
}
