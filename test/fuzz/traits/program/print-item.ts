import type { DataType, Gate, Impl, Item } from './model.js';
import { termsOf } from './model.js';
import { namesakeModule } from './names.js';
import { formsIn, HOLE, TYPE_PARAMETERS, type Term } from './term.js';

/** The item's lines, with `@` names left in. A header, member, derive or macro call has a line to itself. */
export function printItem(item: Item): string[] {
  if (item.kind === 'impl') return wrapped(item);
  const lines = definitionLines(item);
  return item.namesake ? [`pub mod ${namesakeModule(item)} {`, ...lines, '}'] : lines;
}

export function gateLines(gate: Gate): string[] {
  return gate === null ? [] : [`#[cfg(${gate})]`];
}

function text(root: Term): string {
  let index = 0;
  return root.form.replace(HOLE, () => {
    const part = root.parts[index++];
    const inner = part ? text(part) : '';
    return /^[&*]/.test(root.form) && /^dyn .* \+ /.test(inner) ? `(${inner})` : inner;
  });
}

/** Outside a header a lifetime cannot be left out. */
function explicit(root: Term): string {
  return text(root).replaceAll("'_", "'static");
}

function definitionLines(item: Exclude<Item, Impl>): string[] {
  const head = `${item.name}${item.generics}`;
  switch (item.kind) {
    case 'struct':
    case 'enum':
    case 'union':
      return [
        ...item.derives.map(({ name, gate }) =>
          gate === null ? `#[derive(${name})]` : `#[cfg_attr(${gate}, derive(${name}))]`,
        ),
        `pub ${item.kind} ${head}${bodyOf(item)}`,
      ];
    case 'trait':
      return [
        `pub trait ${head}${item.supertrait ? `: ${text(item.supertrait)}` : ''} {${item.hasAssociatedType ? ' type A; ' : ''}}`,
      ];
    case 'alias': {
      const line = (target: Term): string => `pub type ${head} = ${explicit(target)};`;
      if (!item.variant) return [line(item.target)];
      const { gate, target } = item.variant;
      return [...gateLines(gate), line(target), ...gateLines(`not(${gate})`), line(item.target)];
    }
  }
}

function bodyOf({ kind, fields }: DataType): string {
  const types = fields.map(explicit);
  if (kind === 'enum') return ` { V(${types.join(', ')}) }`;
  if (kind === 'union') return ` { ${types.map((type, index) => `f${index}: ${type}`).join(', ')} }`;
  return types.length === 0 ? ';' : `(${types.join(', ')});`;
}

function headerText(header: Term): string {
  return text(header).replaceAll("&'_ ", '&');
}

function implLines(impl: Impl, header = impl.header): string[] {
  const forms = termsOf(impl).flatMap(formsIn);
  const isInline = (bound: Term): boolean => impl.boundsInline && TYPE_PARAMETERS.includes(bound.parts[0]?.form ?? '');
  const names = TYPE_PARAMETERS.filter((name) => forms.includes(name));
  const relaxed = names.filter((name) => impl.maybeUnsized.includes(name));
  const declared = names.map((name) => {
    const own = impl.bounds.filter((bound) => isInline(bound) && bound.parts[0]?.form === name);
    const traits = [
      ...(impl.boundsInline && relaxed.includes(name) ? ['?Sized'] : []),
      ...own.map((bound) => explicit(bound).slice(3)),
    ];
    return traits.length === 0 ? name : `${name}: ${traits.join(' + ')}`;
  });
  const generics = [
    ...(forms.includes("'a") ? ["'a"] : []),
    ...declared,
    ...(forms.includes('N') ? ['const N: usize'] : []),
  ];
  const clauses = [
    ...(impl.boundsInline ? [] : relaxed.map((name) => `${name}: ?Sized`)),
    ...impl.bounds.filter((bound) => !isInline(bound)).map(explicit),
  ];
  const head = [
    `${impl.isUnsafe ? 'unsafe ' : ''}impl${generics.length > 0 ? `<${generics.join(', ')}>` : ''}`,
    headerText(header),
    ...(clauses.length > 0 ? [`where ${clauses.join(', ')}`] : []),
  ].join(' ');
  const argument = headerText(impl.header.parts[0] ?? impl.header);
  const members = impl.members.flatMap(({ term, gate }) => [
    ...gateLines(gate),
    explicit(term).replace('%0', argument),
  ]);
  return members.length === 0 ? [`${head} {}`] : [`${head} {`, ...members.map((line) => `    ${line}`), '}'];
}

function wrapped(impl: Impl): string[] {
  const gate = gateLines(impl.gate);
  const lines = implLines(impl);
  const name = `make${impl.id}`;
  const self = headerText(impl.header.parts.at(-1) ?? impl.header);
  const template = implLines(impl, {
    ...impl.header,
    parts: impl.header.parts.with(-1, { form: '$t', parts: [] }),
  }).join(' ');
  const define = (rules: string): string => `macro_rules! ${name} { ${rules} }`;
  switch (impl.wrapper) {
    case null:
      return [...gate, ...lines];
    case 'const-block':
      return [...gate, 'const _: () = {', ...lines, '};'];
    case 'function-body':
      return [`fn body${impl.id}() {`, ...gate, ...lines, '}'];
    case 'type-argument':
      return [define(`($t:ty) => { ${template} };`), ...gate, `${name}!(${self});`];
    case 'repetition':
      return [
        define(`($($(#[$m:meta])* $t:ty),* $(,)?) => { $($(#[$m])* ${template})* };`),
        `${name}!(${[...gate, self].join(' ')},);`,
      ];
    case 'recursion':
      return [
        define(
          `([] $t:ty) => { ${[...gate, template].join(' ')} }; ([$x:tt $($r:tt)*] $t:ty) => { ${name}!([$($r)*] $t); };`,
        ),
        `${name}!([x y] ${self});`,
      ];
    case 'item-list':
      return [define(`($($i:item)*) => { $(${[...gate, '$i'].join(' ')})* };`), `${name}! { ${lines.join(' ')} }`];
    case 'macro-made':
      return [
        define(`($n:ident, $t:ty) => { macro_rules! $n { () => { ${template} }; } };`),
        `${name}!(made${impl.id}, ${self});`,
        ...gate,
        `made${impl.id}!();`,
      ];
    case 'exported':
      return [`up::forward! { ${[...gate, ...lines].join(' ')} }`];
  }
}
