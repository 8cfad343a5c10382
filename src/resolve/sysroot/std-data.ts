export const STD_NAMES = ['core', 'alloc', 'std'] as const;

export type StdName = (typeof STD_NAMES)[number];

/**
 * `core`, `alloc` and `std` as generated Rust declarations, in pieces small enough to parse on first use.
 * Every path in them is absolute and names the defining module: `::core::ops::deref::Deref`.
 */
export interface StdData {
  readonly rust: string;
  /** A module's path ("core", "core::ops") to its declarations. Child modules are written `pub mod name;`. */
  readonly modules: Readonly<Record<string, string>>;
  /**
   * A trait's path (or "inherent"), then the outermost `Self` type, to impls. That type is the path of a struct, enum
   * or union, a primitive's name, or one of "ref", "pointer", "tuple", "slice", "array", "fn", "dyn", "never", and
   * "any" for a type parameter or a projection.
   */
  readonly impls: Readonly<Record<string, Readonly<Record<string, string>>>>;
}
