import type { Bound, Segment, TypeExpr } from './item-tree.js';

type Visitor = (type: TypeExpr) => void;

/** Calls `visit` on the type and on every type written inside it. */
export function forEachType(type: TypeExpr, visit: Visitor): void {
  visit(type);
  for (const inner of partsOf(type)) forEachType(inner, visit);
}

function partsOf(type: TypeExpr): readonly TypeExpr[] {
  switch (type.kind) {
    case 'path':
      return argumentsOf(type.path.segments);
    case 'qualified':
      return [type.self, ...argumentsOf([...(type.trait?.segments ?? []), ...type.segments])];
    case 'reference':
    case 'pointer':
      return [type.target];
    case 'tuple':
      return type.elements;
    case 'slice':
    case 'array':
      return [type.element];
    case 'function':
      return [...type.inputs, type.output];
    case 'dyn':
    case 'impl':
      return type.bounds.flatMap(typesInBound);
    case 'never':
    case 'inferred':
    case 'macro':
    case 'const':
    case 'lifetime':
      return [];
  }
}

function argumentsOf(segments: readonly Segment[]): TypeExpr[] {
  return segments.flatMap(({ args, bindings }) => [
    ...args,
    ...bindings.flatMap(({ type, bounds }) => (type ? [type] : bounds.flatMap(typesInBound))),
  ]);
}

function typesInBound(bound: Bound): TypeExpr[] {
  return bound.kind === 'trait' ? argumentsOf(bound.path.segments) : [];
}
