import { members, type Definition, type Library } from './library.js';
import type { Printer } from './printer.js';
import type { Bound, Generics, Path, Type } from './rustdoc-json.js';

export function fieldTypes({ crate, item }: Definition): Type[] {
  const kind = item.inner.struct?.kind ?? 'unit';
  const ids = kind === 'unit' ? [] : 'tuple' in kind ? kind.tuple : kind.plain.fields;
  return members(crate, ids).flatMap((field) => field.inner.struct_field ?? []);
}

/** The innermost last field of a struct, if that can be unsized: it alone decides whether the struct is `Sized`. */
export function unsizedTail(library: Library, printer: Printer, struct: Definition): Type | undefined {
  const generics = struct.item.inner.struct?.generics;
  const tailOf = (type: Type | undefined): Type | undefined => {
    if (type === undefined || type === 'infer' || !generics) return undefined;
    if ('slice' in type || 'dyn_trait' in type) return type;
    if ('primitive' in type) return type.primitive === 'str' ? type : undefined;
    if ('tuple' in type) return tailOf(type.tuple.at(-1));
    if ('generic' in type) return printer.mayBeUnsized(boundsOn(type.generic, generics)) ? type : undefined;
    if ('resolved_path' in type) return tailOf(lastPart(library, type.resolved_path));
    if (!('qualified_path' in type)) return undefined;
    const { trait, name } = type.qualified_path;
    const owner = trait && library.target(trait);
    const member =
      owner && members(owner.crate, owner.item.inner.trait?.items ?? []).find((item) => item.name === name);
    return printer.mayBeUnsized(member?.inner.assoc_type?.bounds ?? []) ? type : undefined;
  };
  return tailOf(fieldTypes(struct).at(-1));
}

/** An alias's target or a struct's last field, with the path's type arguments put in. */
export function lastPart(library: Library, path: Path): Type | undefined {
  const definition = library.target(path);
  if (!definition) return undefined;
  const { type_alias, struct } = definition.item.inner;
  const part = type_alias?.type ?? fieldTypes(definition).at(-1);
  if (part === undefined) return undefined;
  const args =
    typeof path.args === 'object' && path.args && 'angle_bracketed' in path.args ? path.args.angle_bracketed.args : [];
  const given = args.filter((arg) => arg === 'infer' || !('lifetime' in arg));
  const params = (type_alias ?? struct)?.generics.params.filter(({ kind }) => !('lifetime' in kind)) ?? [];
  const values = new Map(
    params.map(({ name, kind }, index) => {
      const arg = given[index];
      return [name, typeof arg === 'object' && 'type' in arg ? arg.type : 'type' in kind ? kind.type.default : null];
    }),
  );
  const substitute = (_key: string, node: { generic?: string } | null): unknown =>
    values.get(node?.generic ?? '') ?? node;
  return JSON.parse(JSON.stringify(part), substitute) as Type;
}

function boundsOn(name: string, { params, where_predicates }: Generics): Bound[] {
  const inline = params.flatMap((param) => (param.name === name && 'type' in param.kind ? param.kind.type.bounds : []));
  const separate = where_predicates.flatMap((predicate) => {
    if (!('bound_predicate' in predicate)) return [];
    const { type, bounds } = predicate.bound_predicate;
    return type !== 'infer' && 'generic' in type && type.generic === name ? bounds : [];
  });
  return [...inline, ...separate];
}
