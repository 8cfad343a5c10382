import { all, cfgAttribute } from './cfg.js';
import { block, mark, receiver, type Context } from './declarations.js';
import { members, type CrateItem, type Definition } from './library.js';
import { hasUnknown, identifier, type Printer } from './printer.js';
import { hasAttribute, isPublic, isStable, type Item, type Type } from './rustdoc-json.js';
import { lastPart } from './tails.js';

export interface PrintedImpl {
  /** The trait's path, or "inherent". */
  readonly trait: string;
  readonly bucket: string;
  readonly text: string;
  /** The trait and types that the impl is for. It matters only if all of them do. */
  readonly subjects: readonly Definition[];
}

/** Nothing for an impl that no user can observe, or whose header the data cannot express. */
export function printImpl(context: Context, { crateName, crate, item }: CrateItem): PrintedImpl | undefined {
  const { library, printer } = context;
  const { impl } = item.inner;
  if (!impl) return undefined;
  const self = printer.type(impl.for);
  const subject = impl.trait
    ? `${impl.is_negative ? '!' : ''}${printer.implementedTrait(impl.trait)} for ${self}`
    : self;
  const header = `impl${printer.params(impl.generics.params)} ${subject}${printer.where(impl.generics)}`;
  const body = members(crate, impl.items).flatMap((member) =>
    impl.trait ? associatedType(printer, member) : inherentMember(printer, member, self),
  );
  if (hasUnknown(header) || (!impl.trait && body.length === 0)) return undefined;

  const subjects = library.mentioned(subject).flatMap((definition) => behindAlias(context, definition));
  const places = [library.enclosingModule(item), ...subjects];
  // `isize` and `usize` have one impl for each pointer width, all alike, and rustdoc shows only the one that it built.
  const own = !impl.trait && /^[iu]size$/.test(self) ? true : library.ownCfg(item);
  const cfg = all([own, ...places.map((place) => library.availability(place))]);
  if (cfg === false) return undefined;
  const attributes =
    cfgAttribute(cfg) +
    mark(`in_${crateName}`, crateName !== 'core') +
    mark('reservation', hasAttribute(item, 'RustcReservationImpl'));
  const text = `${attributes}${header} ${block(body)}`;
  return { trait: impl.trait?.definition ?? 'inherent', bucket: bucketOf(context, impl.for), text, subjects };
}

function behindAlias(context: Context, definition: Definition): Definition[] {
  const alias = definition.item.inner.type_alias;
  if (!alias) return [definition];
  return context.library.mentioned(context.printer.type(alias.type)).flatMap((target) => behindAlias(context, target));
}

function bucketOf(context: Context, type: Type): string {
  if (type === 'infer') return 'any';
  if ('primitive' in type) return type.primitive;
  if ('borrowed_ref' in type) return 'ref';
  if ('raw_pointer' in type) return 'pointer';
  if ('tuple' in type) return 'tuple';
  if ('slice' in type) return 'slice';
  if ('array' in type) return 'array';
  if ('function_pointer' in type) return 'fn';
  if ('dyn_trait' in type) return 'dyn';
  const definition = 'resolved_path' in type && context.library.target(type.resolved_path);
  if (!definition) return 'any';
  if (!definition.item.inner.type_alias) return definition.path;
  // An alias that differs by platform has no one bucket, and "any" is searched for every type.
  const [only, ...others] = context.aliases.cases(definition);
  if (!only || hasUnknown(only.type) || others.length > 0) return 'any';
  return bucketOf(context, lastPart(context.library, type.resolved_path) ?? 'infer');
}

function associatedType(printer: Printer, { name, inner: { assoc_type } }: Item): string[] {
  if (!assoc_type?.type) return [];
  return [`type ${name}${printer.params(assoc_type.generics.params)} = ${printer.type(assoc_type.type)};`];
}

function inherentMember(printer: Printer, member: Item, self: string): string[] {
  const { name, inner } = member;
  if (!isPublic(member) || name === null) return [];
  const head = `${mark('unstable', !isStable(member))}pub`;
  if (inner.assoc_const) return [`${head} const ${name}: ${integerConstant(self, name) ?? '_'};`];
  if (!inner.function) return [];
  const [first, type] = inner.function.sig.inputs[0] ?? [];
  // The method's own lifetimes are not declared, so its receiver must not name them.
  const input = first === 'self' && type ? receiver(printer, type).replace(/&'\w+ /g, '&') : '';
  return [`${head} fn ${identifier(name)}(${input});`];
}

/** The type and value of `MIN`, `MAX` or `BITS`. rustdoc does not evaluate them, but they follow from the width. */
function integerConstant(self: string, name: string): string | undefined {
  const [, sign, width] = /^([iu])(\d+)$/.exec(self) ?? [];
  if (width === undefined) return undefined;
  const limit = 2n ** (BigInt(width) - (sign === 'i' ? 1n : 0n));
  if (name === 'MIN') return `${self} = ${sign === 'i' ? -limit : 0}`;
  if (name === 'MAX') return `${self} = ${limit - 1n}`;
  return name === 'BITS' ? `u32 = ${width}` : undefined;
}
