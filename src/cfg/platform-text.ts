// Finds a short `cfg` predicate for a set of platforms, by a greedy cover.
import { Query } from '../base/caches.js';
import { once } from '../base/collections.js';
import { diagramCaches } from './condition.js';
import { everyPlatform, platformsWith, sizeOf, valuesOfPlatformCfg, type PlatformSet } from './platforms.js';
import { printList, printOption } from './predicate.js';

/** The cfgs with a value that the platform alone decides, the most familiar first. */
export const PLATFORM_CFGS: readonly string[] = [
  'target_os',
  'target_arch',
  'target_family',
  'target_pointer_width',
  'target_endian',
  'target_env',
  'target_vendor',
  'target_has_atomic',
  'target_abi',
];

/** A conjunction of predicates, and where it holds. */
interface Term {
  readonly parts: readonly string[];
  readonly set: PlatformSet;
}

const literals = once((): Term[] => {
  const positive = [
    ...['unix', 'windows'].map((name) => ({ name, value: undefined })),
    ...PLATFORM_CFGS.flatMap((name) => valuesOfPlatformCfg(name).map((value) => ({ name, value }))),
  ].map((option) => ({ parts: [printOption(option)], set: platformsWith(option.name, option.value) }));
  return [
    ...positive,
    ...positive.map(({ parts, set }) => ({ parts: [`not(${parts[0]})`], set: everyPlatform() & ~set })),
  ];
});

function both(a: Term, b: Term): Term {
  return { parts: [...a.parts, ...b.parts], set: a.set & b.set };
}

/** The first of the terms that score highest. */
function best(terms: readonly Term[], score: (term: Term) => number): Term | undefined {
  const scores = terms.map(score);
  return terms[scores.indexOf(scores.reduce((a, b) => Math.max(a, b), -Infinity))];
}

/** A short term that holds on the first platform of `wanted`, on many of the others, and only within `set`. */
function termFor(wanted: PlatformSet, set: PlatformSet): Term {
  const candidates = literals().filter((literal) => literal.set & wanted & -wanted);
  const isInside = (term: Term): boolean => (term.set & ~set) === 0n;
  const singles = candidates.filter(isInside);
  const wider = candidates.filter((literal) => !isInside(literal));
  const pairs = wider.flatMap((a, index) =>
    wider.slice(index + 1).flatMap((b) => (a.set & b.set & ~set ? [] : [both(a, b)])),
  );
  const short = best([...singles, ...pairs], (term) => sizeOf(term.set & wanted));
  if (short) return short;

  let term: Term = { parts: [], set: everyPlatform() };
  while (!isInside(term)) {
    const outside = term.set & ~set;
    const kept = term.set & wanted;
    const next = best(
      wider.filter((literal) => outside & ~literal.set),
      (literal) => sizeOf(outside & ~literal.set) / (1 + sizeOf(kept & ~literal.set) * 1000),
    );
    // Some triples differ in no cfg.
    if (!next) break;
    term = both(term, next);
  }
  return term;
}

function termsFor(set: PlatformSet): Term[] {
  const terms: Term[] = [];
  for (let wanted = set; wanted !== 0n;) {
    const term = termFor(wanted, set);
    terms.push(term);
    wanted &= ~term.set;
  }
  for (const term of [...terms]) {
    const others = terms.reduce((union, other) => (other === term ? union : union | other.set), 0n);
    if ((term.set & ~others) === 0n) terms.splice(terms.indexOf(term), 1);
  }
  return terms;
}

function printTerms(terms: readonly Term[]): string {
  return printList(
    'any',
    terms.map((term) => printList('all', term.parts)),
  );
}

const PREDICATES = new Query<PlatformSet, readonly string[]>();

/** Short predicates that together hold exactly on `set`: none for every platform. */
export function platformPredicates(set: PlatformSet): readonly string[] {
  if (set === everyPlatform()) return [];
  return diagramCaches.get(PREDICATES, set, () => {
    const literal = literals().find((candidate) => candidate.set === set);
    if (literal) return literal.parts;
    const terms = termsFor(set);
    const direct = terms[0] && terms.length === 1 ? terms[0].parts : [printTerms(terms)];
    const opposite = termsFor(everyPlatform() & ~set);
    const negated = opposite.map((term) => {
      const positives = term.parts.flatMap((part) => /^not\((.*)\)$/.exec(part)?.[1] ?? []);
      return positives.length === term.parts.length
        ? printList('any', positives)
        : `not(${printList('all', term.parts)})`;
    });
    const isExact = opposite.every((term) => (term.set & set) === 0n);
    return isExact && negated.join().length < direct.join().length ? negated : direct;
  });
}
