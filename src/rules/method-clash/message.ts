import { showImpl } from '../../types/display/impls.js';
import { showType } from '../../types/display/types.js';
import { selfOf } from '../../types/ir/ty.js';
import { methodsNamed, type Method } from '../../types/methods/assoc-items.js';
import type { Explanation } from '../diagnostic.js';
import { argumentsText, selfFormOf, shortList, traitName, whereIs } from '../wording/methods.js';
import type { Clash } from './check.js';

/** `all` has `clash` and those of the other types with the same two traits. */
export function explainClash({ impls, methods }: Clash, all: readonly Clash[]): Explanation {
  const { name } = methods[0].item;
  const type = showType(selfOf(impls[0]));
  const traits = impls.map(({ trait }) => trait);
  const sides = impls
    .map((impl, at) => ({ impl, method: methods[at] as Method, trait: traitName(impl.trait, traits) }))
    .sort((a, b) => a.trait.localeCompare(b.trait));
  const others = [...new Set(all.map((clash) => showType(selfOf(clash.impls[0]))))].filter((other) => other !== type);
  const message = `\`${type}\` has \`${name}\` from both ${sides.map(({ trait }) => `\`${trait}\``).join(' and ')}`;
  const qualified = sides.map(({ trait, method }) => {
    const form = selfFormOf(method);
    const path = form === undefined ? `<${type} as ${trait}>` : trait;
    return `\`${path}::${name}${argumentsText(method, `${/^&(?:mut )?/.exec(form ?? '')?.[0] ?? ''}value`)}\``;
  });
  return {
    message,
    title: message,
    notes: [
      ...sides.map(({ impl, method, trait }) => {
        const isProvided = !impl.declared.derivedFrom && methodsNamed(impl.declared, name).length === 0;
        const how = isProvided ? 'is a provided method, and comes with' : 'comes from';
        return `\`${trait}::${name}\` (${whereIs(method.item.span)}) ${how} \`${showImpl(impl)}\` (${whereIs(impl.declared.item.span)}).`;
      }),
      consequence(type, methods),
      ...(others.length > 0 ? [`The same goes for ${shortList(others.map((other) => `\`${other}\``))}.`] : []),
    ],
    help: ['rename one of the methods', `have callers name the trait (${qualified.join(' or ')})`],
    also: sides.map(({ method, trait }) => ({ span: method.item.span, label: `\`${trait}::${name}\`` })),
  };
}

function consequence(type: string, methods: Clash['methods']): string {
  const { name } = methods[0].item;
  const [one, other] = methods.map(selfFormOf);
  const call = one === undefined ? `${type.replace(/<.*/, '')}::${name}(…)` : `.${name}(…)`;
  const where = 'Wherever both traits are in scope, in this crate or one that depends on it,';
  return one === other
    ? `${where} \`${call}\` is ambiguous (E0034). One more import is enough.`
    : `${where} \`${call}\` silently picks one by how the value is borrowed, since they take \`${one}\` and \`${other}\`.`;
}
