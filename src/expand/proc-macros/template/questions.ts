// What a template can ask about its input: the tests of `@if`, which give the builds in which they hold, and the lists
// of `@for`.
import { meetsRequirement } from '../../../cargo/lockfile/requirement.js';
import { allOf, ALWAYS, and, anyOf, NEVER, not, type Condition } from '../../../cfg/condition.js';
import { explore, type Build } from '../../../cfg/explore.js';
import { readMeta } from '../../../syntax/item-tree/attributes.js';
import { readTypeLeniently } from '../../../syntax/item-tree/fields.js';
import type { Item, TypeExpr } from '../../../syntax/item-tree/item-tree.js';
import { contents } from '../../../syntax/lexer/lexer.js';
import { tokenText } from '../../../syntax/lexer/token-text.js';
import { is, splitAtCommas, stringValue, tokenAt, type Token } from '../../../syntax/lexer/tokens.js';
import { projectionsIn, typesWithin } from '../../built-in/derives.js';
import { NotModelled } from '../paste.js';
import { TemplateError } from './directives.js';
import type { ExpansionHost, FieldInput, MacroInput, VariantInput } from './input.js';
import { select, type Meta } from './meta.js';

/** What the enclosing `@for` and `@let` directives have bound. */
export interface Bindings {
  readonly variant?: VariantInput;
  readonly field?: FieldInput;
  readonly param?: Token;
  readonly it?: Meta;
  readonly lets: ReadonlyMap<string, { readonly body: readonly Token[]; readonly bindings: Bindings }>;
}

export interface Round {
  readonly bindings: Bindings;
  readonly when: Condition;
}

export function withLet(name: string, body: readonly Token[], bindings: Bindings): Bindings {
  return { ...bindings, lets: new Map(bindings.lets).set(name, { body, bindings }) };
}

const when = (holds: boolean): Condition => (holds ? ALWAYS : NEVER);

export function lastSegment(type: TypeExpr): { name: string; args: readonly TypeExpr[] } | undefined {
  return type.kind === 'path' ? type.path.segments.at(-1) : undefined;
}

/** Whether the type has the parameter outside any `PhantomData`. */
function holdsParam(type: TypeExpr, param: string): boolean {
  const all = typesWithin(type);
  const phantom = new Set(all.filter((inner) => lastSegment(inner)?.name === 'PhantomData').flatMap(typesWithin));
  const isParam = (inner: TypeExpr): boolean =>
    inner.kind === 'path' && inner.path.segments.length === 1 && lastSegment(inner)?.name === param;
  return all.some((inner) => isParam(inner) && !phantom.has(inner));
}

function hasProjection(type: TypeExpr, item: Item | undefined): boolean {
  const isOpaque = ({ kind }: TypeExpr): boolean => kind === 'qualified' || kind === 'macro' || kind === 'inferred';
  return typesWithin(type).some(isOpaque) || (item?.kind === 'adt' && projectionsIn(type, item).length > 0);
}

function mentions(tokens: readonly Token[], text: string): boolean {
  return tokens.some((token) => is(token, text) || mentions(contents(token), text));
}

export class Questions {
  constructor(
    private readonly host: ExpansionHost,
    private readonly input: MacroInput,
    /** The attribute macro's own attribute. */
    private readonly args: Meta | undefined,
    private readonly versions: readonly string[],
    private readonly fill: (tokens: readonly Token[], bindings: Bindings, build: Build) => Token[],
  ) {}

  /** The builds among `around` that pass. @throws NotModelled */
  test(tokens: readonly Token[], bindings: Bindings, around: Condition): Condition {
    const [name, next] = tokens;
    if (!name || around === NEVER) return around;
    if (tokens.length === 1) return and(around, this.flag(name.text, bindings));
    if (is(next, '.')) return and(around, anyOf(this.metasAt(tokens, bindings).map((meta) => meta.when)));
    if (tokens.length > 2 || !next || !is(next, '(')) throw new TemplateError(`\`${tokenText(tokens)}\` is no test`);
    return and(around, this.call(name.text, splitAtCommas(contents(next)), bindings, around));
  }

  /** Follows a path such as `field.serde.rename`. */
  metasAt(path: readonly Token[], { variant, field, it }: Bindings): readonly Meta[] {
    const [start = '', ...steps] = path.flatMap(({ text }) => text.split('.')).filter((step) => step !== '');
    if (start === 'args') return select(this.args ? [this.args] : [], ['*', ...steps]);
    if (start === 'it' && it) return select([it], ['*', ...steps]);
    if (start === 'any') return select(this.input.allMetas(), steps);
    const part = start === 'item' ? this.input : start === 'variant' ? variant : start === 'field' ? field : undefined;
    if (!part) throw new TemplateError(`\`${start}\` has no attributes here`);
    return select(part.metas, steps);
  }

  rounds([name, path, list]: readonly Token[], bindings: Bindings): Round[] {
    const { input } = this;
    if (name && list && is(path, 'in')) {
      return splitAtCommas(contents(list)).map((value) => ({
        bindings: withLet(name.text, value, bindings),
        when: ALWAYS,
      }));
    }
    const params = input.generics.params.filter(({ kind }) => kind === 'type');
    const round = (more: Partial<Bindings>, present: Condition): Round => ({
      bindings: { ...bindings, ...more },
      when: present,
    });
    switch (name?.text) {
      case 'variant':
        return input.variants().map((variant) => round({ variant, field: undefined }, variant.when));
      case 'field':
        return (bindings.variant ? [bindings.variant] : input.variants()).flatMap((variant) =>
          variant.fields.map((field) => round({ variant, field }, field.when)),
        );
      case 'param':
        return params.map(({ token }) => round({ param: token }, ALWAYS));
      case 'used_param':
        return params.map(({ token }) => {
          const fields = input.variants().flatMap((variant) => variant.fields);
          const using = fields.filter(({ field }) => holdsParam(field.type, token.text));
          return round({ param: token }, anyOf(using.map((field) => field.when)));
        });
      case 'each':
        return this.metasAt(path ? contents(path) : [], bindings).map((it) => round({ it }, it.when));
      default:
        throw new TemplateError(`\`@for\` cannot go over \`${name?.text ?? ''}\``);
    }
  }

  private flag(name: string, bindings: Bindings): Condition {
    const { item, generics } = this.input;
    switch (name) {
      case 'struct':
      case 'enum':
      case 'union':
        return when(item?.kind === 'adt' && item.form === name);
      case 'impl':
      case 'trait':
      case 'function':
      case 'module':
        return when(item?.kind === name);
      // The builds that keep a `#[test]` function.
      case 'testing': {
        const test = item && readMeta([tokenAt(item.span.first, 'word', 'test')]);
        return test ? this.host.activate([test], ALWAYS).when : NEVER;
      }
      case 'glob':
        return when(item?.kind === 'use' && item.imports.some((each) => each.name === '*'));
      case 'trait_impl':
        return when(item?.kind === 'impl' && !!item.trait);
      case 'generic':
        return when(generics.params.some(({ kind }) => kind !== 'lifetime'));
      case 'has_lifetime':
        return when(generics.params.some(({ kind }) => kind === 'lifetime'));
      case 'named':
      case 'tuple':
      case 'unit': {
        const isStruct = item?.kind === 'adt' && item.form !== 'enum';
        return when((bindings.variant ?? (isStruct ? this.input.variants()[0] : undefined))?.shape === name);
      }
      default:
        throw new TemplateError(`\`${name}\` is no test`);
    }
  }

  private call(name: string, args: readonly Token[][], bindings: Bindings, around: Condition): Condition {
    const [first = [], second = [], third = []] = args;
    const where = (holds: (build: Build) => boolean): Condition =>
      anyOf(explore(around, holds).flatMap((outcome) => (outcome.value ? outcome.when : [])));
    const filled = (holds: (left: Token[], right: string) => boolean): Condition =>
      where((build) => {
        const left = this.fill(first, bindings, build);
        return [second, ...args.slice(2)].some((right) => holds(left, tokenText(this.fill(right, bindings, build))));
      });
    const passing = (test: readonly Token[]): Condition[] =>
      this.rounds(first, bindings).map((round) => this.test(test, round.bindings, and(around, round.when)));
    const typeOf = (tokens: readonly Token[]): TypeExpr => readTypeLeniently(this.host.grammar, tokens);
    switch (name) {
      case 'not':
        return not(this.test(first, bindings, around));
      case 'all':
        return args.reduce((left, test) => this.test(test, bindings, left), around);
      case 'any':
        return not(args.reduce((left, test) => allOf([left, not(this.test(test, bindings, left))]), around));
      case 'some':
        return anyOf(passing(second));
      case 'count': {
        const each = passing(third);
        return where((build) => each.filter((present) => build.holds(present)).length === Number(tokenText(second)));
      }
      case 'is':
        return filled((left, right) => tokenText(left) === right);
      case 'mentions':
        return filled(mentions);
      case 'spelled':
        return filled((left, right) => lastSegment(typeOf(left))?.name === right);
      case 'projects':
        return filled((left) => hasProjection(typeOf(left), this.input.item));
      case 'feature':
        return this.host.feature(stringValue(first[0]) ?? '');
      case 'release':
        return this.release(stringValue(first[0]) ?? '');
      default:
        throw new TemplateError(`\`${name}(…)\` is no test`);
    }
  }

  private release(requirement: string): Condition {
    const answers = new Set(this.versions.map((version) => meetsRequirement(version, requirement)));
    if (answers.size > 1) throw new NotModelled('differs between the releases that are allowed, and none is locked');
    return when(answers.has(true));
  }
}
