// The uses of third-party derives in a checkout, and for each a written impl that rustc would reject beside it.
import type { Unit } from '../../src/check/trees/tree.js';
import { TokenPrinter } from '../../src/expand/proc-macros/template/type-tokens.js';
import { derivesOf } from '../../src/resolve/attributes/derives.js';
import { contentsOf } from '../../src/resolve/crates/contents.js';
import { fullPathOf } from '../../src/resolve/def-map/bindings.js';
import type { Home } from '../../src/resolve/def-map/model.js';
import { presumably } from '../../src/resolve/def-map/readings.js';
import { stdMacroName } from '../../src/resolve/paths/macro-names.js';
import type { Condition } from '../../src/cfg/condition.js';
import { attributePath } from '../../src/syntax/item-tree/attributes.js';
import type { ItemOf } from '../../src/syntax/item-tree/item-tree.js';
import { contents } from '../../src/syntax/lexer/lexer.js';
import { lineOf } from '../../src/syntax/lexer/places.js';
import { tokenText } from '../../src/syntax/lexer/token-text.js';
import { is, tokenAt, type Token } from '../../src/syntax/lexer/tokens.js';

export interface DeriveUse {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** Why no model covers it. */
  readonly unknown: string | undefined;
  /** False if its model says that it writes no trait impl. */
  readonly mayImplement: boolean;
  /** The trait impls that its model states, as Rust. */
  readonly impls: readonly string[];
  /** The offset before the type's attributes, or undefined if a macro writes it. */
  readonly offset: number | undefined;
}

function withCrateNames(tokens: readonly Token[]): Token[] {
  return tokens.map((token) => {
    if (token.children) return tokenAt(token, token.kind, token.text, withCrateNames(contents(token)));
    if (!is(token, '$crate')) return token;
    // Every crate can name `core`, and nearly every one `std`, but `alloc` must be declared.
    return tokenAt(token, 'word', `::${fullPathOf((token.via?.home as Home).root).replace(/^alloc$/, 'std')}`);
  });
}

function sourceOf({ span, generics, trait, self }: ItemOf<'impl'>): string[] {
  const print = new TokenPrinter(span.first);
  if (!trait) return [];
  const header = [
    ...print.angles(generics.params.map((param) => print.param(param))),
    ...print.path(trait),
    ...print.plain('for'),
    ...print.type(self),
    ...print.plain('where'),
    ...print.list(generics.predicates.map((predicate) => print.predicate(predicate))),
  ];
  return [`impl ${tokenText(withCrateNames(header))} {}`];
}

/** A derive that cannot be resolved counts as a third party's. Those of std and of the repository itself do not. */
export function deriveUsesIn({ crate, builds }: Unit): DeriveUse[] {
  // A derive can mean something else in builds that Cargo never makes, as serde's do under `cfg(docsrs)`.
  const isBuilt = (when: Condition): boolean =>
    builds.judge({ when: builds.of(presumably(when)), parts: [], allowed: builds.supported }).kind === 'proved';
  return contentsOf(crate, 'own').types.flatMap((adt) =>
    derivesOf(adt).outputs.flatMap(({ name, macro, when, output }) => {
      const isOwn = macro.kind === 'unknown' && macro.package?.source?.origin === 'repository';
      if (isOwn || stdMacroName(macro) !== undefined || !isBuilt(when)) return [];
      const { source, start } = name.span.first;
      const { first } = (adt.item.attributes[0] ?? adt.item).span;
      const impls = output.items.flatMap(({ item }) => (item.kind === 'impl' ? sourceOf(item) : []));
      return {
        name: attributePath(name),
        file: source.path,
        line: lineOf(source, start),
        unknown: output.unknown.find((doubt) => isBuilt(doubt.when))?.reason,
        mayImplement: impls.length + output.unknown.length + output.mayImplement.length > 0,
        impls,
        offset:
          first.via || adt.context.owner?.kind === 'macro-call' ? undefined : source.text.lastIndexOf('#', first.start),
      };
    }),
  );
}
