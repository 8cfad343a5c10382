import type { Aliases } from './aliases.js';
import { cfgAttribute } from './cfg.js';
import { members, type Definition, type Library } from './library.js';
import { identifier, prefixed, qualifiers, type Printer } from './printer.js';
import { hasAttribute, isPublic, isStable, type Item, type Trait, type Type } from './rustdoc-json.js';
import { fieldTypes, unsizedTail } from './tails.js';

export interface Context {
  readonly library: Library;
  readonly printer: Printer;
  readonly aliases: Aliases;
}

export function mark(name: string, applies: boolean): string {
  return applies ? `#[${name}] ` : '';
}

/** A definition as its parent module declares it. */
export function declaration(context: Context, definition: Definition): string {
  const { library, printer, aliases } = context;
  const { item, name } = definition;
  const { module, trait, type_alias } = item.inner;
  const head = isPublic(item) ? `${mark('unstable', !isStable(item))}pub ` : '';
  if (type_alias) {
    const start = `${head}type ${name}${printer.params(type_alias.generics.params)}`;
    return aliases
      .cases(definition)
      .map(({ cfg, type }) => `${cfgAttribute(cfg)}${start} = ${type};`)
      .join('\n');
  }
  const attributes =
    cfgAttribute(library.declaredCfg(definition)) + mark('fundamental', hasAttribute(item, 'Fundamental'));
  if (module) return `${attributes}${head}mod ${name};`;
  return (
    attributes + (trait ? traitDeclaration(context, definition, trait, head) : dataType(context, definition, head))
  );
}

function dataType({ library, printer }: Context, definition: Definition, head: string): string {
  const { item, name, path } = definition;
  const generics = (item.inner.struct ?? item.inner.enum ?? item.inner.union)?.generics;
  if (!generics) throw new Error(`${path} is not a struct, enum or union`);
  const start = name + printer.params(generics.params);
  if (item.inner.enum) return `#[fields_hidden] ${head}enum ${start}${printer.where(generics)} {}`;
  // An auto trait can be decided from the fields only of a fundamental type, and Box's lead to raw pointers.
  const showsFields = hasAttribute(item, 'Fundamental') && path !== 'alloc::boxed::Box';
  const fields = showsFields ? fieldTypes(definition) : [unsizedTail(library, printer, definition) ?? []].flat();
  // The grammar takes no `where` on a unit struct.
  const tuple =
    fields.length > 0 || printer.where(generics) ? `(${fields.map((field) => printer.type(field)).join(', ')})` : '';
  return `${mark('fields_hidden', !showsFields)}${head}struct ${start}${tuple}${printer.where(generics)};`;
}

function traitDeclaration(context: Context, { crate, item, name }: Definition, trait: Trait, head: string): string {
  const { library, printer } = context;
  const body = members(crate, trait.items).map(
    (member) =>
      cfgAttribute(library.ownCfg(member)) + mark('unstable', !isStable(member)) + traitMember(printer, member),
  );
  return [
    mark('marker', hasAttribute(item, 'Marker')),
    mark('coinductive', hasAttribute(item, 'RustcCoinductive')),
    mark('not_dyn', !trait.is_dyn_compatible),
    `${head}${trait.is_unsafe ? 'unsafe ' : ''}${trait.is_auto ? 'auto ' : ''}trait ${name}`,
    printer.params(trait.generics.params),
    prefixed(': ', printer.bounds(trait.bounds)),
    `${printer.where(trait.generics)} ${block(body)}`,
  ].join('');
}

function traitMember(printer: Printer, { name, inner }: Item): string {
  if (inner.assoc_const) return `const ${name}: ${printer.type(inner.assoc_const.type)};`;
  if (inner.assoc_type) {
    const { generics, bounds } = inner.assoc_type;
    return `type ${name}${printer.params(generics.params)}${prefixed(': ', printer.relaxableBounds(bounds))}${printer.where(generics)};`;
  }
  if (!inner.function || name === null) throw new Error(`unexpected trait member ${name}`);
  const { sig, generics, header, has_body } = inner.function;
  const inputs = sig.inputs.map(([input, type]) =>
    input === 'self' ? receiver(printer, type) : `_: ${printer.type(type)}`,
  );
  const start = `${qualifiers(header)}fn ${identifier(name)}${printer.params(generics.params)}`;
  return `${start}(${inputs.join(', ')})${printer.output(sig.output)}${printer.where(generics)}${has_body ? ' {}' : ';'}`;
}

export function receiver(printer: Printer, type: Type): string {
  const text = printer.type(type);
  return /^(&('\w+ )?(mut )?)?Self$/.test(text) ? text.replace(/Self$/, 'self') : `self: ${text}`;
}

export function block(items: readonly string[]): string {
  return items.length > 0 ? `{ ${items.join(' ')} }` : '{}';
}
