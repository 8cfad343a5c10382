// What the parts of this rule hand to each other: a use of a name, what gives the name, and the builds between the two.
import { anyOf, type Condition } from '../../cfg/condition.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared, Doubt } from '../../resolve/def-map/model.js';
import type { Span, Token } from '../../syntax/lexer/tokens.js';
import type { GapCode } from './definition.js';

/** Something that gives a name a meaning in the builds `when`. */
export interface Supplier {
  readonly when: Condition;
  /** Such as "function" or "import". A "dependency", the "standard library" and the "prelude" have no span. */
  readonly noun: string;
  readonly span?: Span;
  readonly declared?: Declared;
  /** The module outside which it cannot be named. */
  readonly privateTo?: ItemScope | undefined;
  /** Other code that decides its builds: its attributes, and the globs that bring it. */
  readonly through?: readonly (Span | Declared)[];
}

/** A use of a name that exists in some builds, and is compiled in others too. */
export interface Gap {
  readonly token: Token;
  /** The name as a message shows it. */
  readonly name: string;
  /** The builds that compile the use. */
  readonly used: Condition;
  /** Those that lack the name, as far as the visible code says. It may depend on the reading. */
  readonly when: Condition;
  readonly suppliers: readonly Supplier[];
  /** For code that leaves out a field or a variant: the builds that fail are those that have it. */
  readonly isLeftOut?: true;
  /** The item's own attribute macros have no say in it. */
  readonly isAboutAttribute?: true;
  /** rustc's code, which is null for a macro, and the builds among `when` for which it gives that one. */
  error(): { readonly code: GapCode | null; readonly when: Condition };
  /** The builds in which unseen code may give the name after all. */
  doubts(): readonly Doubt[];
}

export function whenSupplied(suppliers: readonly Pick<Supplier, 'when'>[]): Condition {
  return anyOf(suppliers.map(({ when }) => when));
}
