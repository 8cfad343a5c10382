// Collects the gaps of one item, and checks the paths of its types and expressions for them.
import { and, NEVER, without } from '../../../cfg/condition.js';
import { doubtOf } from '../../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../../resolve/collect/members.js';
import type { Declared, Doubt, ImportEntry } from '../../../resolve/def-map/model.js';
import type { Bound, Generics, Path, Segment, TypeExpr } from '../../../syntax/item-tree/item-tree.js';
import { spanOf, type Token } from '../../../syntax/lexer/tokens.js';
import { scopesAround } from '../../../types/body/body.js';
import { ribsOf, type BodyPlace } from '../../../types/body/place.js';
import { bindersOf } from '../../../types/body/ribs.js';
import { paramNamed, resolverOf, type Resolver } from '../../../types/ir/generics.js';
import { unknownMembersOf } from '../../../types/methods/unknown-methods.js';
import { isReportable } from '../builds.js';
import type { GapCode } from '../definition.js';
import { whenSupplied, type Gap, type Supplier } from '../gap.js';
import { doubtsInBlocks } from '../names/doubts.js';
import type { Site } from '../names/lexical.js';
import { memberSupplier } from '../names/members.js';
import { pathGaps, prefixOf, type PathUse, type Role } from '../names/paths.js';
import type { Filter } from '../suspects/prefilter.js';

/** Code that a `#[cfg]` can take away without breaking anything else, because it has no use without the name. */
export interface Removable {
  readonly first: Token;
  readonly noun: 'impl' | 'arm' | 'field' | 'statement';
}

/** A gap that some build has. */
export interface FoundGap extends Gap {
  readonly owner: Declared;
  readonly place: BodyPlace;
  readonly removable: Removable | undefined;
  readonly entry: ImportEntry | undefined;
}

export function siteOf({ context: { scope }, macros }: BodyPlace): Site {
  return { scope, macros };
}

export class Uses {
  readonly found: FoundGap[] = [];

  /** By the tokens of the path that makes it so. */
  private readonly removables = new Map<Token, Removable>();
  private readonly resolver: Resolver;

  /** `walkConstant` checks an expression inside a type. */
  constructor(
    readonly owner: Declared,
    readonly prefilter: Filter,
    generics: Generics | undefined,
    private readonly walkConstant: (value: Token, place: BodyPlace) => void,
  ) {
    this.resolver = resolverOf(owner, generics);
  }

  /** Whether some build has the gap. The input of an unknown macro need not be code at all. */
  counts({ when, used }: Pick<Gap, 'when' | 'used'>, place: BodyPlace): boolean {
    return isReportable(this.owner.scope.crate, when, used) && !ribsOf(place).some(({ kind }) => kind === 'rewritten');
  }

  /** `names` are those that the blocks around the place could give another meaning. */
  add(gap: Gap, place: BodyPlace, names: readonly string[] | 'any', entry?: ImportEntry): void {
    if (!this.counts(gap, place)) return;
    const doubts = (): Doubt[] => [...gap.doubts(), ...doubtsInBlocks(place, names)];
    this.found.push({ ...gap, doubts, owner: this.owner, place, removable: this.removables.get(gap.token), entry });
  }

  markRemovable(tokens: readonly Token[], removable: Removable): void {
    for (const token of tokens) this.removables.set(token, removable);
  }

  isParameter({ isGlobal, segments }: Path): boolean {
    return !isGlobal && !!paramNamed(this.resolver, segments[0]?.name ?? '');
  }

  path(path: Path, role: Role, place: BodyPlace, entry?: ImportEntry): void {
    this.arguments(path.segments, place);
    const [first] = path.segments;
    const isMacro = role === 'macro' || role === 'attribute';
    if (!first || first.name === 'Self' || (!isMacro && this.isParameter(path))) return;
    const site = siteOf(place);
    const locals = role === 'value' || role === 'argument' ? localsOf(path, place) : { variables: [], doubts: [] };
    const isPlain = locals.variables.length === 0 && !site.scope.isBlock;
    if (isPlain && !this.prefilter.isSuspect(path, isMacro, place.context.when)) return;
    const use: PathUse = {
      site,
      path,
      role,
      when: place.context.when,
      variables: locals.variables,
      ...(entry && { entry }),
    };
    const find = (): Gap[] => pathGaps(use).filter((gap) => this.counts(gap, place));
    if (find().length === 0) return;
    // The macros among a block's statements are expanded only now that it matters.
    for (const scope of scopesAround(site.scope)) scope.expandFully();
    for (const gap of find()) {
      this.add({ ...gap, doubts: () => [...gap.doubts(), ...locals.doubts] }, place, [first.name], entry);
    }
  }

  type(type: TypeExpr | undefined, place: BodyPlace, role: Role = 'type'): void {
    switch (type?.kind) {
      case 'path':
        return this.path(type.path, role, place);
      case 'qualified':
        this.type(type.self, place);
        this.arguments(type.segments, place);
        if (!type.trait) return;
        this.path(type.trait, 'trait', place);
        return this.traitMember(type.trait, type.segments[0], 'E0576', place);
      case 'reference':
      case 'pointer':
        return this.type(type.target, place);
      case 'tuple':
        return type.elements.forEach((element) => this.type(element, place));
      case 'slice':
        return this.type(type.element, place);
      case 'array':
        this.walkConstant(type.length, place);
        return this.type(type.element, place);
      case 'function':
        return [...type.inputs, type.output].forEach((part) => this.type(part, place));
      case 'dyn':
      case 'impl':
        return type.in2015 ? undefined : this.bounds(type.bounds, place);
      case 'macro':
        return this.path(type.call.path, 'macro', place);
      case 'const':
        return this.walkConstant(type.value, place);
      case 'never':
      case 'inferred':
      case 'lifetime':
      case undefined:
    }
  }

  bounds(bounds: readonly Bound[], place: BodyPlace): void {
    for (const bound of bounds) if (bound.kind === 'trait') this.path(bound.path, 'trait', place);
  }

  generics({ params, predicates }: Generics, place: BodyPlace): void {
    for (const param of params) {
      this.type(param.default, place, 'argument');
      this.type(param.type, place);
    }
    for (const { subject, bounds } of predicates) {
      this.type(subject, place);
      this.bounds(bounds, place);
    }
  }

  /** A path through a trait finds only what that trait declares itself. */
  traitMember(path: Path, member: Segment | undefined, code: GapCode, place: BodyPlace): void {
    if (!member || this.isParameter(path)) return;
    const { name, token } = member;
    const used = place.context.when;
    for (const { target, when: bound } of prefixOf({ site: siteOf(place), path }, path.segments.length)) {
      if (target.kind !== 'trait' || target.scope.crate.isStd) continue;
      const suppliers = membersOf(target).all.flatMap((it) => (it.item.name === name ? memberSupplier(it) : []));
      const when = suppliers.length > 0 ? without(and(used, bound), whenSupplied(suppliers)) : NEVER;
      const doubts = (): Doubt[] => [doubtOf(target) ?? [], unknownMembersOf(target)].flat();
      const gap = { token, name: `${target.item.name}::${name}`, used, when, suppliers, doubts };
      this.add({ ...gap, error: () => ({ code, when }) }, place, [path.segments[0]?.name ?? '']);
    }
  }

  private arguments(segments: readonly Segment[], place: BodyPlace): void {
    for (const { args, bindings } of segments) {
      for (const argument of args) this.type(argument, place, 'argument');
      for (const { type, bounds } of bindings) {
        this.type(type, place, 'argument');
        this.bounds(bounds, place);
      }
    }
  }
}

/** Every variable of that spelling counts, whatever its hygiene, which can only hide a gap. */
function localsOf({ isGlobal, segments }: Path, place: BodyPlace): { variables: Supplier[]; doubts: Doubt[] } {
  const locals = { variables: [] as Supplier[], doubts: [] as Doubt[] };
  const name = segments.length === 1 && !isGlobal ? segments[0]?.name : undefined;
  for (const binder of name === undefined ? [] : bindersOf(place, name)) {
    if (binder.kind === 'unknown') locals.doubts.push(binder);
    if (binder.kind !== 'variable') continue;
    const { context, attributes } = binder.place;
    const noun = binder.origin?.kind === 'parameter' ? 'parameter' : 'variable';
    locals.variables.push({
      when: context.when,
      noun,
      span: spanOf(binder.name),
      through: attributes.map(({ span }) => span),
    });
    if (without(place.context.when, context.when) === NEVER) break;
  }
  return locals;
}
