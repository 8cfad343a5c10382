// Says whether some code can have a gap, so that most signatures and bodies are never parsed. Code with no suspect word is
// not even lexed. In the rest, every run of words that has one is taken for a path of any kind, and asked about once in a
// module. It errs only towards yes.
import { Query } from '../../../base/caches.js';
import { cached, once } from '../../../base/collections.js';
import { anyOf, NEVER, or, without, type Condition } from '../../../cfg/condition.js';
import { membersOf } from '../../../resolve/collect/members.js';
import type { ItemScope } from '../../../resolve/def-map/item-scope.js';
import type { Declared } from '../../../resolve/def-map/model.js';
import { presumably } from '../../../resolve/def-map/readings.js';
import { resolveMacro } from '../../../resolve/paths/paths.js';
import { capturesOf, WRITING_MACROS } from '../../../syntax/body/std-macros.js';
import { CFG_WORDS, someWord } from '../../../syntax/body/word-search.js';
import { macroPath, NONE, plainSegment } from '../../../syntax/item-tree/attributes.js';
import type { Path } from '../../../syntax/item-tree/item-tree.js';
import { isPathKeyword, isReserved } from '../../../syntax/lexer/keywords.js';
import { contents } from '../../../syntax/lexer/lexer.js';
import { is, withoutFragments, type Token } from '../../../syntax/lexer/tokens.js';
import { scopesAround } from '../../../types/body/body.js';
import { parentOf } from '../../../types/ir/generics.js';
import { methodsOf } from '../../../types/methods/assoc-items.js';
import { likelyTraitsOf, type TraitSet } from '../../../types/methods/prefilter/likely-traits.js';
import { preludeTraits, traitsOfScope } from '../../../types/methods/traits-in-scope.js';
import { isReportable } from '../builds.js';
import { whenSupplied } from '../gap.js';
import {
  gatedMembersNamed,
  gatedMembersOf,
  hasEverywhere,
  mayHaveGatedParts,
  typesNamed,
  type Adt,
  type GatedMember,
} from '../names/members.js';
import { pathGaps, prefixOf } from '../names/paths.js';
import { variantsNamed } from '../names/suppliers.js';
import { suspectsOf, type Suspects } from './suspects.js';

/** With one of these, a body has gates, or gives names meanings of its own. */
const OPENS_BODY = new Set([...CFG_WORDS, ...'use mod extern trait type impl macro_rules'.split(' ')]);

const ENDS_PATTERN = new Set(['=>', '|', 'if']);

const PATH_GAPS = new Query<ItemScope, Map<string, Condition>>();
const TRAITS = new Query<TraitSet, ReadonlySet<Declared>>();
const TRAIT_GAPS = new Query<ItemScope, ReadonlyMap<string, Condition>>();
const MACRO_ANSWERS = new Query<ItemScope, Map<string, boolean>>();

function tableOf<T>(query: Query<ItemScope, Map<string, T>>, scope: ItemScope): Map<string, T> {
  return scope.crate.caches.get(query, scope, () => new Map<string, T>());
}

export type Filter = Pick<Prefilter, keyof Prefilter>;

const yes = (): boolean => true;

export const NO_FILTER: Filter = {
  mayHaveGap: yes,
  mayHaveGapInCode: yes,
  isSuspect: yes,
  mayLackMember: yes,
  mayWriteGap: yes,
};

export class Prefilter {
  private readonly pathGaps: Map<string, Condition>;

  private readonly suspects: Suspects;

  constructor(private readonly owner: Declared) {
    this.suspects = suspectsOf(owner.scope.crate);
    this.pathGaps = tableOf(PATH_GAPS, owner.scope);
  }

  /** For types and bounds. */
  mayHaveGap(tokens: readonly Token[]): boolean {
    return someWord(tokens, this.isSuspectWord) && this.scan(tokens, false);
  }

  /** For statements and expressions. */
  mayHaveGapInCode(tokens: readonly Token[]): boolean {
    return someWord(tokens, this.isSuspectWord) && this.scan(tokens, true);
  }

  /** False only for a path that has no gap in the builds `used`, where it stands outside any block with items. */
  isSuspect({ segments }: Path, isMacro: boolean, used: Condition): boolean {
    const counts = (word: string): boolean => isReportable(this.owner.scope.crate, this.gapOfWord(word), used);
    return segments.some(({ name }) => counts(name)) || (isMacro && counts('!'));
  }

  private readonly isSuspectWord = (word: string): boolean => this.counts(this.gapOfWord(word));

  private gapOfWord(word: string): Condition {
    const parent = word === 'Self' ? parentOf(this.owner) : undefined;
    const self = parent?.kind === 'impl' && parent.item.self.kind === 'path' ? parent.item.self.path : undefined;
    return this.suspects.gapOf(self?.segments.at(-1)?.name ?? word);
  }

  private mayHaveGapAt(path: Path): boolean {
    return this.counts(this.gapsOf(path));
  }

  /** Whether the type of some receiver may lack a field or a method of this name. */
  mayLackMember(name: string, form: GatedMember['form']): boolean {
    if (!this.isSuspectWord(name)) return false;
    const { scope } = this.owner;
    const isIt = (member: GatedMember): boolean =>
      member.form === form || (form === 'associated' && member.form === 'method');
    if (gatedMembersNamed(scope.crate, name).some((member) => isIt(member) && this.mayLack(member))) return true;
    return form !== 'field' && this.counts(whereTraitIsOut(scope, name));
  }

  private mayLack({ absent, trait }: GatedMember): boolean {
    return this.counts(absent) && (!trait || trait.scope.crate.isStd || this.traitsInScope().has(trait));
  }

  private readonly traitsInScope = once((): ReadonlySet<Declared> => {
    const { owner } = this;
    if (owner.kind !== 'function' && owner.kind !== 'constant') return new Set();
    const { inScope } = likelyTraitsOf(owner);
    return owner.scope.crate.caches.get(TRAITS, inScope, () => new Set(inScope.all()));
  });

  /** Whether what a macro of the repository writes can have a gap. Another's can only pass on its input. */
  mayWriteGap(path: Path): boolean {
    const { owner } = this;
    if (!this.isSuspect(path, false, owner.when)) return false;
    if (WRITING_MACROS.includes(path.segments.at(-1)?.name ?? '') && this.mayLackMember('write_fmt', 'method'))
      return true;
    return resolveMacro(owner, path, 'macro', owner.when).some(({ target }) => {
      if (target.kind !== 'macro-definition' || !target.item.body || !target.scope.crate.isInRepository) return false;
      const answers = tableOf(MACRO_ANSWERS, owner.scope);
      const key = `${target.id} ${owner.when}`;
      const { body } = target.item;
      return cached(answers, key, () => {
        answers.set(key, false);
        const via = { call: target.item.span, macro: target.item.name, home: target.scope.crate };
        return this.scan([withHome(body, via)], true);
      });
    });
  }

  private counts(gap: Condition): boolean {
    return isReportable(this.owner.scope.crate, gap, this.owner.when);
  }

  private scan(written: readonly Token[], isCode: boolean): boolean {
    const tokens = withoutFragments(written);
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at] as Token;
      if (token.kind === 'group') {
        // A copy is lexed, so that the tokens of a body are not kept.
        if (this.scan(token.children ?? contents({ ...token }), isCode)) return true;
      } else if (token.kind === 'literal') {
        if (isCode && token.text.includes('{') && this.scan(capturesOf(token), false)) return true;
      } else if (token.kind !== 'word') continue;
      else if (isCode && OPENS_BODY.has(token.text) && !is(tokens[at + 1], '!') && !is(tokens[at - 1], '*'))
        return true;
      else if (is(tokens[at - 1], '.')) {
        const isCall = is(tokens[at + 1], '(') || is(tokens[at + 1], '::');
        if (isCode && this.mayLackMember(token.text, isCall ? 'method' : 'field')) return true;
      } else if (!isReserved(token.text) || isPathKeyword(token.text)) {
        const start = at;
        while (is(tokens[at + 1], '::') && tokens[at + 2]?.kind === 'word') at += 2;
        if (this.scanPath(tokens, start, at, isCode)) return true;
      }
    }
    return false;
  }

  private scanPath(tokens: readonly Token[], first: number, last: number, isCode: boolean): boolean {
    const token = tokens[first] as Token;
    const next = tokens[last + 1];
    const isGlobal = is(tokens[first - 1], '::');
    const isMacro = is(next, '!') && tokens[last + 2]?.kind === 'group';
    let isSuspect = isMacro && this.isSuspectWord('!');
    for (let at = first; at <= last; at += 2) isSuspect ||= this.isSuspectWord((tokens[at] as Token).text);
    if (!isSuspect) return false;
    const isLiteral = isCode && is(next, '{');
    if (first === last && !isGlobal && !isMacro && !isLiteral) {
      return this.counts(this.pathGaps.get(token.text) ?? this.gapsOf({ isGlobal, segments: [plainSegment(token)] }));
    }
    const segments = tokens.slice(first, last + 1).flatMap((word, at) => (at % 2 === 0 ? plainSegment(word) : []));
    const path = { isGlobal, segments };
    // After `<…>::` comes a member, whose type is not looked at here.
    if (
      isGlobal &&
      is(tokens[first - 2], '>') &&
      isCode &&
      (this.mayLackMember(token.text, 'associated') || /^[A-Z]/.test(token.text))
    )
      return true;
    if (isGlobal && this.mayHaveGapAt({ isGlobal: false, segments })) return true;
    if (isMacro) {
      const use = { site: this.owner, path: macroPath(path), role: 'macro', when: this.owner.when } as const;
      return pathGaps(use).some(({ when }) => this.counts(when)) || this.mayWriteGap(use.path);
    }
    if (this.mayHaveGapAt(path)) return true;
    const isArm =
      isCode && first < last && ENDS_PATTERN.has(tokens[last + (next?.kind === 'group' ? 2 : 1)]?.text ?? '');
    if ((isLiteral || isArm) && this.hasGatedParts(path)) return true;
    return token.text === 'Self' && first < last && this.counts(this.memberGaps(path));
  }

  private hasGatedParts(path: Path): boolean {
    const { owner } = this;
    const { length } = path.segments;
    return [length, length - 1].some((steps) =>
      typesNamed(owner, owner, path, steps).some(({ adt }) => mayHaveGatedParts(adt)),
    );
  }

  /** What `Self` means differs within a module, so its members are left out. */
  private gapsOf(path: Path): Condition {
    const { owner } = this;
    const { name, token } = path.segments[0] ?? {};
    if (name === 'Self' || !token) return NEVER;
    const home = token.via && (name === '$crate' || path.isGlobal) ? `${token.via.macro}!` : '';
    const key = home + (path.isGlobal ? '::' : '') + path.segments.map((segment) => segment.name).join('::');
    return cached(this.pathGaps, key, () => {
      const gaps = (['type', 'value'] as const).flatMap((role) =>
        pathGaps({ site: owner, path, role, when: owner.scope.when }),
      );
      return anyOf([...gaps.map(({ when }) => when), path.segments.length > 1 ? this.memberGaps(path) : NEVER]);
    });
  }

  private memberGaps(path: Path): Condition {
    const { owner } = this;
    const { scope } = owner;
    const length = path.segments.length - 1;
    const name = path.segments[length]?.name ?? '';
    const types = typesNamed(owner, owner, path, length);
    const variants = types.flatMap(({ adt, when }) => {
      const found = mayHaveGatedParts(adt) ? variantsNamed(adt, name) : NONE;
      return found.length > 0 ? without(when, whenSupplied(found)) : [];
    });
    const traits = prefixOf({ site: owner, path }, length).flatMap(({ target, when }) => {
      const found = target.kind === 'trait' ? membersOf(target).all.filter(({ item }) => item.name === name) : NONE;
      return found.length > 0 ? without(when, whenSupplied(found)) : [];
    });
    const isPlain = (adt: Adt): boolean =>
      adt.scope.crate.isStd || (!adt.scope.crate.isInRepository && hasEverywhere(adt, name));
    const members = [
      ...gatedMembersNamed(scope.crate, name).filter(
        (member) => member.owner.kind === 'trait' && (!member.trait || this.traitsInScope().has(member.trait)),
      ),
      ...types.flatMap(({ adt }) => (isPlain(adt) ? NONE : gatedMembersOf(adt, name, scope.crate))),
    ];

    return anyOf([...variants, ...traits, ...members.map(({ absent }) => absent), whereTraitIsOut(scope, name)]);
  }
}

/** A macro's definition as if it had been written out, with `$crate` as one token and the variables left out. */
function withHome(group: Token, via: NonNullable<Token['via']>): Token {
  const children = contents(group).flatMap((token, at, all): Token[] => {
    if (token.kind === 'group') return [withHome(token, via)];
    if (is(all[at - 1], '$') && token.kind === 'word')
      return is(token, 'crate') ? [{ ...token, text: '$crate', via }] : [];
    return is(token, '$') || (is(all[at - 3], '$') && is(all[at - 1], ':')) ? [] : [{ ...token, via }];
  });
  return { ...group, children };
}

function whereTraitIsOut(scope: ItemScope, method: string): Condition {
  return anyOf(scopesAround(scope).map((around) => gatedTraitMethods(around).get(method) ?? NEVER));
}

/** The methods of the traits that the scope has only in some builds, and the builds that lack each. */
function gatedTraitMethods(scope: ItemScope): ReadonlyMap<string, Condition> {
  return scope.crate.caches.get(TRAIT_GAPS, scope, () => {
    const absent = new Map<Declared<'trait'>, Condition>();
    const prelude = scope.isBlock ? NONE : preludeTraits(scope.crate);
    for (const { trait, when } of [...traitsOfScope(scope, 'own', 'approximate').traits, ...prelude]) {
      absent.set(trait, without(absent.get(trait) ?? scope.when, when));
    }
    const names = new Map<string, Condition>();
    for (const [trait, when] of absent) {
      if (presumably(when) === NEVER) continue;
      for (const name of methodsOf(trait).keys()) names.set(name, or(names.get(name) ?? NEVER, presumably(when)));
    }
    return names;
  });
}
