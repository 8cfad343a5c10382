// Functions that name gated things in their signatures and bodies, with gates on items, statements, arms, fields and
// parameters.
import type { Adt, Draft, Named } from './draft.js';
import { cfg, type Builds } from './gates.js';
import { someType } from './types.js';

/** The lines of one statement or block, which needs the builds `needs`, given those that its gate lets through. */
interface Use {
  readonly needs: Builds;
  lines(around: Builds): string[];
}

function plain({ when }: Pick<Named, 'when'>, line: string): Use {
  return { needs: when, lines: () => [line] };
}

function lastOf(path: string): string {
  return path.slice(path.lastIndexOf(':') + 1);
}

function callOf(draft: Draft, callee: Named): Use {
  const { name } = callee;
  const module = name.slice(0, name.lastIndexOf('::'));
  return plain(
    callee,
    draft.random.pick([
      `${name}();`,
      `${name}();`,
      `{ use ${name}; ${lastOf(name)}(); }`,
      `{ use ${module}::*; ${lastOf(name)}(); }`,
      `let _ = || ${name}();`,
      `assert_eq!(${name}(), ());`,
      `if cfg!(any()) { ${name}(); }`,
    ]),
  );
}

function localOf(draft: Draft, outer: Builds): Use {
  const { gates } = draft;
  const name = draft.fresh('local');
  const lines = (around: Builds): string[] => {
    const defined = gates.free(around, 1);
    const used = gates.within(defined.when, around);
    return ['{', `${cfg(defined)}let ${name} = 0u8;`, ...(used ? [`${cfg(used)}let _ = ${name};`] : []), '}'];
  };
  return { needs: outer, lines };
}

/** A use of a member of `value`, whose type is `adt`. */
function memberOf(draft: Draft, adt: Adt, value: string, typeName: string): Use | undefined {
  const { gates, random } = draft;
  const [part, method] = [draft.some(adt.parts), draft.some(adt.methods)];
  const eachPart = (around: Builds, text: (name: string) => string): string[] =>
    adt.parts.map(({ name, when }) => cfg(gates.exactly(when, around)) + text(name));
  const whole = (lines: Use['lines']): Use => ({ needs: adt.when, lines });
  const isStruct = adt.form === 'struct';
  const arms = (around: Builds): string[] =>
    adt.parts.flatMap(({ name, when }) => {
      const gate = gates.within(when, around);
      return gate ? `${cfg(gate)}${typeName}::${name}(_) => {}` : [];
    });
  const literal = (around: Builds): string[] => [
    `let _ = || ${typeName} {`,
    ...eachPart(around, (it) => `${it}: loop {},`),
    '};',
  ];
  const everyArm = (around: Builds): string[] => [
    `match *${value} {`,
    ...eachPart(around, (it) => `${typeName}::${it}(_) => {}`),
    '}',
  ];
  const pattern = (around: Builds): string[] => [
    `let ${typeName} {`,
    ...eachPart(around, (it) => `${it}: _,`),
    `} = ${value};`,
  ];
  return random.weighted<Use | undefined>(
    [2, () => method && plain(method, `${value}.${method.name}();`)],
    [1, () => method && plain(method, `${typeName}::${method.name}(${value});`)],
    [isStruct ? 2 : 0, () => part && plain(part, `let _ = &${value}.${part.name};`)],
    [isStruct ? 1 : 0, () => whole(literal)],
    [isStruct ? 1 : 0, () => whole(pattern)],
    [isStruct ? 0 : 1, () => part && plain(part, `let _ = ${typeName}::${part.name};`)],
    [isStruct ? 0 : 2, () => whole((around) => [`match ${value} {`, ...arms(around), '_ => {}', '}'])],
    [isStruct ? 0 : 2, () => whole(everyArm)],
  );
}

function statements(draft: Draft, around: Builds, member: () => Use | undefined): string[] {
  const { gates, known, random } = draft;
  const typeUse = (): Use => {
    const type = someType(draft);
    return plain(type, `let _: Option<${type.name}> = None;`);
  };
  const macroUse = (macro: Named): Use => plain(macro, `${macro.name}!();`);
  return Array.from({ length: random.between(1, 4) }).flatMap(() => {
    const use = random.weighted(
      [5, member],
      [known.functions.length > 0 ? 3 : 0, () => callOf(draft, random.pick(known.functions))],
      [known.macros.length > 0 ? 1 : 0, () => macroUse(random.pick(known.macros))],
      [1, typeUse],
      [1, () => localOf(draft, around)],
    );
    const gate = use && gates.within(use.needs, around);
    return gate ? cfg(gate) + use.lines(gate.when).join('\n') : [];
  });
}

export function addUser(draft: Draft): void {
  const { gates, random } = draft;
  const adt = draft.some(draft.known.adts);
  if (!adt) return;
  const name = draft.fresh('user');
  const isMethod = /^crate::.*\bS\w+$/.test(adt.name) && random.chance(0.3);
  const isGatedWhole = isMethod || random.chance(0.6);
  const gate = isGatedWhole ? gates.within(adt.when, gates.all) : gates.free(gates.all);
  const parameter =
    gate && (isGatedWhole ? { predicate: undefined, when: gate.when } : gates.within(adt.when, gate.when));
  if (!parameter) return;
  const body = statements(draft, gate.when, () => {
    const use = memberOf(draft, adt, isMethod ? 'self' : 'value', isMethod ? 'Self' : adt.name);
    return use && { ...use, needs: use.needs & parameter.when };
  });
  draft.add(
    gate,
    isMethod
      ? [`impl ${adt.name} {`, `pub fn ${name}(&self) {`, ...body, '}', '}']
      : [`pub fn ${name}(${cfg(parameter)}value: &${adt.name}) {`, ...body, '}'],
  );
}

/** An import, and a use of it that has a gate of its own. */
export function addImport(draft: Draft): void {
  const { gates, known } = draft;
  const imported = draft.some([...known.adts, ...known.traits]);
  const gate = imported && gates.within(imported.when, gates.all);
  const use = gate && gates.within(gate.when, gates.all);
  if (!use) return;
  const name = lastOf(imported.name);
  const user = 'form' in imported ? `pub fn user(_: &${name}) {}` : `pub fn user<T: ${name}>() {}`;
  draft.chunks.push(
    [`pub mod ${draft.fresh('m')} {`, `${cfg(gate)}use ${imported.name};`, cfg(use) + user, '}'].join('\n'),
  );
}
