// Impls that compile only if a path means what rustc takes it to mean. Each has a twin that rustc rejects.
//
// A probe sets the path against rivals: what the written text makes of it, and other things of the same name. Every
// probe has a trait, a type or an array length of its own, so that one probe's error cannot hide another's.
import type { Draft } from './draft.js';
import type { Item, Path } from './model.js';
import { namespaceOf, STD_MEMBERS } from './names.js';
import { absolutePath, Resolver, type Res, type Scope } from './resolve.js';

/** A way to write something, and the scope in which it works. */
interface Mention {
  readonly scope: Scope;
  readonly path: Path;
  readonly res: Res;
}

interface Subject extends Mention {
  /** What it means to one who reads only the written text. */
  readonly apparent: Res | undefined;
}

type Placed = readonly [scope: number, item: Item];

const MOST_RIVALS = 3;

/** With `withFault`, one probe is a twin that rustc rejects. */
export function addPathProbes(draft: Draft, count: number, withFault: boolean): void {
  const { random } = draft;
  const subjects = subjectsIn(draft);
  const misleading = subjects.filter(({ res, apparent }) => res.id !== apparent?.id);
  const mistaken = misleading.filter(({ apparent }) => apparent);
  const honest = subjects.filter(({ res, apparent }) => res.id === apparent?.id);
  const placed = Array.from({ length: count }, (_, index): Placed[] => {
    const isFault = withFault && index === 0;
    const pools = isFault ? [honest, honest, misleading] : [mistaken, mistaken, mistaken, misleading, honest];
    const subject = draft.pickPath(random.pick(pools)) ?? draft.pickPath(subjects);
    return subject ? probe(draft, subject, isFault) : [];
  });
  for (const [scope, item] of placed.flat()) draft.add(scope, item);
}

function subjectsIn(draft: Draft): Subject[] {
  const { compiled, random } = draft;
  const upstream = draft.upstream.map((crate) => (random.chance(0.3) ? { ...crate, items: [] } : crate));
  const written = new Resolver([...upstream, draft.crate], 'written');
  return draft.scopes().flatMap((scope) =>
    compiled.paths(scope).flatMap(({ path, res: { family } }): Subject[] => {
      const res = compiled.meaning(scope, path, namespaceOf(family));
      const sameScope = written.scopes.get(scope.id);
      const apparent = sameScope && written.meaning(sameScope, path, namespaceOf(family));
      // A path that goes straight into std tests nothing here.
      const isPlain = path.includes('std') && res?.id === apparent?.id;
      return res && family !== 'module' && !isPlain ? [{ scope, path, res, apparent }] : [];
    }),
  );
}

/** The most direct way to name a definition. */
function mentionOf(draft: Draft, res: Res): Mention[] {
  const [root] = draft.scopes();
  const isLocal = res.home.crate.id === draft.crate.id;
  const [scope, path] = isLocal ? [res.home, [res.name]] : [root, absolutePath(res)];
  const holds = scope?.isWritten && draft.compiled.meaning(scope, path, namespaceOf(res.family))?.id === res.id;
  return holds ? [{ scope, path, res }] : [];
}

function rivalsOf(draft: Draft, { res, path, apparent }: Subject): Mention[] {
  const others = draft.compiled.definitions().filter(({ id, family }) => family === res.family && id !== res.id);
  const namesakes = others.filter(({ id, name }) => id !== apparent?.id && [res.name, path.at(-1)].includes(name));
  return [...others.filter(({ id }) => id === apparent?.id), ...draft.random.shuffled(namesakes)]
    .flatMap((rival) => mentionOf(draft, rival))
    .slice(0, MOST_RIVALS);
}

function probe(draft: Draft, subject: Subject, isFault: boolean): Placed[] {
  const rivals = isFault ? [mentionOf(draft, subject.res)[0] ?? subject] : rivalsOf(draft, subject);
  const { family } = subject.res;
  const probes = family === 'trait' || family === 'generic trait' ? traitProbes : typeProbes;
  const lines = draft.random.pick(probes(draft, subject, rivals, isFault));
  return lines.map(([scope, text]) => [scope, draft.text(text)]);
}

type Lines = readonly (readonly [scope: number, text: string])[];

function spell({ path, res }: Mention): string {
  const text = path.join('::');
  if (res.family === 'constant') return `[i8; ${text}]`;
  if (res.family === 'macro') return `${text}!()`;
  return res.family.startsWith('generic') ? `${text}<i8>` : text;
}

function typeProbes(draft: Draft, subject: Subject, rivals: readonly Mention[], isFault: boolean): Lines[] {
  const id = draft.id();
  const root = draft.crate.id;
  const each = (mentions: readonly Mention[], write: (type: string) => string): Lines =>
    mentions.map((mention) => [mention.scope.id, write(spell(mention))]);
  const isNominal = subject.res.family.endsWith('type');
  const isLocal = ({ res }: Mention): boolean => isNominal && res.home.crate.id === root;
  const overlap: Lines = [
    [root, `pub trait P${id} {}`],
    ...each([subject, ...rivals], (type) => `impl crate::P${id} for ${type} {}`),
  ];
  // A rival constant or macro may be beyond naming, but what it stands for never is.
  const apparent = subject.apparent?.family === subject.res.family ? subject.apparent : subject.res;
  if (!isNominal && !isFault && apparent.id !== subject.res.id && !rivals.some(({ res }) => res.id === apparent.id))
    return [[...overlap, [root, `impl crate::P${id} for [i8; ${apparent.id}] {}`]]];
  const inherent = (type: string): string => `impl ${type} { pub fn f${id}() {} }`;
  const foreignTrait = (type: string): string =>
    `impl ::std::ops::Index<[i8; ${id}]> for ${type} { type Output = (); fn index(&self, _: [i8; ${id}]) -> &() { &() } }`;
  const probes = [overlap, overlap];
  if (isLocal(subject)) {
    const mentions = [subject, ...rivals.filter(isLocal)];
    probes.push(each(mentions, inherent), each(mentions, foreignTrait));
  } else if (isFault && isNominal) probes.push(each([subject], inherent), each([subject], foreignTrait));
  return probes;
}

function traitProbes(draft: Draft, subject: Subject, rivals: readonly Mention[], isFault: boolean): Lines[] {
  const id = draft.id();
  const root = draft.crate.id;
  const here = subject.scope.id;
  const implement = (mention: Mention, type: string): Lines[number] => {
    const members = mention.res.home.crate.name === 'std' ? (STD_MEMBERS[mention.res.name] ?? '') : '';
    return [mention.scope.id, `impl ${spell(mention)} for ${type} { ${members} }`];
  };
  const own = `crate::K${id}`;
  const declareType: Lines[number] = [root, `pub struct K${id};`];
  const blanketBeside = (type: string): Lines => [
    [root, `pub trait P${id} {}`],
    [here, `impl<T: ${spell(subject)}> crate::P${id} for T {}`],
    [root, `impl crate::P${id} for ${type} {}`],
  ];
  const probes: Lines[] = [
    [declareType, ...[subject, ...rivals].map((mention) => implement(mention, own))],
    [declareType, ...blanketBeside(own), ...rivals.map((rival) => implement(rival, own))],
  ];
  // Only a trait of this crate may be implemented for a foreign type, or be known not to be.
  if ((subject.res.home.crate.id === root) !== isFault) {
    probes.push(blanketBeside(`[i16; ${id}]`));
    if (subject.res.name !== 'Drop' || !isFault) probes.push([implement(subject, `[i8; ${id}]`)]);
  }
  if (subject.res.home.crate.name !== 'std' && !isFault) {
    // If it were std's `Clone` or `Drop`, this would be an error.
    const copy = `#[derive(::std::clone::Clone, ::std::marker::Copy)] pub struct K${id};`;
    probes.push([[root, copy], implement(subject, own)]);
  }
  return probes;
}
