import type { KnownDerive, KnownImpl, KnownMacro, MacroPackage } from '../../src/expand/proc-macros/model.js';
import { samplesOf, SETUP, type Sample } from './samples.js';

/** One line of Rust, put in a module of its own, and what the table claims about it. */
export type Probe = { readonly claim: string; readonly code: string } & (
  | { readonly expect: 'compiles' }
  | { readonly expect: 'conflicts' }
  /** It compiles, and expands to no type that `code` does not name, and to this many impls where that is given. */
  | { readonly expect: 'writes'; readonly impls?: number }
);

export function probesOf(entry: MacroPackage): Probe[] {
  return Object.entries(entry.macros).flatMap(([name, macro]) => {
    const samples = samplesOf(entry.name, name);
    const macroOnlyIn = [entry.implementation, entry.alsoItems?.includes(name) ? undefined : entry.name];
    const probes = [
      ...macroOnlyIn.flatMap((owner) => (owner === undefined ? [] : [macroOnly(owner, name)])),
      ...samples.flatMap((sample) => sampleProbes(pathOf(entry.name, name), macro, sample)),
      ...(macro.kind === 'derive' ? untried(macro, samples) : []),
    ];
    return probes.map((probe) => ({ ...probe, claim: `${name} ${probe.claim}` }));
  });
}

function pathOf(packageName: string, name: string): string {
  return [packageName.replaceAll('-', '_'), SETUP[packageName]?.module, name].filter(Boolean).join('::');
}

function macroOnly(owner: string, name: string): Probe {
  const code = `use ::${pathOf(owner, name)}; struct ${name} {}`;
  return { claim: `is only a macro in ${owner}`, code, expect: 'compiles' };
}

function sampleProbes(path: string, macro: KnownMacro, sample: Sample): Probe[] {
  const code = sample.code.replaceAll('MACRO', `::${path}`);
  switch (macro.kind) {
    case 'derive':
      return deriveProbes(`#[derive(::${path})] ${code}`, macro, sample);
    case 'attribute': {
      const kept = `trait Kept {} ${code}`;
      return [
        { claim: 'keeps the impl', code: `${kept} impl Kept for S {}`, expect: 'conflicts' },
        macro.writesMore
          ? { claim: 'keeps names and derives', code: kept, expect: 'compiles' }
          : { claim: 'keeps names and writes nothing', code: kept, expect: 'writes', impls: writtenImpls(code) },
      ];
    }
    case 'function-like':
      return [{ claim: 'declares only what it names', code, expect: 'writes' }];
  }
}

function writtenImpls(code: string): number {
  return code.match(/\bimpl\b/g)?.length ?? 0;
}

function applicable(macro: KnownDerive, { code }: Sample): KnownImpl[] {
  const has = (attribute: string): boolean => code.includes(`#[${attribute}`);
  const isEnum = code.includes('enum S');
  const occurs = ({ each }: KnownImpl): boolean => {
    switch (each.kind) {
      case 'type':
        return true;
      case 'marked-field':
        return has(each.attribute);
      case 'only-field':
        return !isEnum;
      case 'only-field-of-variant':
      case 'repr':
        return isEnum;
    }
  };
  return macro.impls.filter((impl) => (impl.needs === undefined || has(impl.needs)) && occurs(impl));
}

/** An impl that no sample reaches, or whose bounds none tests, fails the run instead of passing unseen. */
function untried(macro: KnownDerive, samples: readonly Sample[]): Probe[] {
  const generic = samples.filter((sample) => sample.argument !== undefined);
  return macro.impls
    .filter(
      (impl) =>
        !(impl.bounds === 'unknown' ? samples : generic).some((sample) => applicable(macro, sample).includes(impl)),
    )
    .map(({ header }) => ({
      claim: `has a sample for ${header}`,
      code: 'compile_error!("no sample");',
      expect: 'compiles',
    }));
}

function deriveProbes(item: string, macro: KnownDerive, sample: Sample): Probe[] {
  if (sample.repeats) return [{ claim: 'writes an impl for each of two like fields', code: item, expect: 'conflicts' }];
  const impls = applicable(macro, sample);
  const probes = impls.flatMap((impl): Probe[] => {
    const headerAt = (argument: string | undefined): string =>
      impl.header
        .replaceAll('$Self', argument === undefined ? 'S' : 'S<T>')
        .replaceAll('$Field', sample.field ?? '')
        .replaceAll('$trait_crate', `::${macro.traitPackage ?? ''}`)
        .replace(/\bT\b/g, argument ?? '');
    const holds = (header: string): string => {
      const [trait = '', type = ''] = header.split(' for ');
      return `const _: () = { fn holds<'de, X: ${trait}>() {} fn test<'de>() { holds::<${type}>() } };`;
    };
    const header = headerAt(sample.argument);
    const found: Probe[] = [
      { claim: `writes ${header}`, code: `${item} ${holds(header)}`, expect: 'compiles' },
      { claim: `conflicts with ${header}`, code: `${item} impl<'de> ${header} {}`, expect: 'conflicts' },
    ];
    if (sample.argument === undefined || impl.bounds === 'unknown') return found;
    const bare = headerAt('Bare');
    const [trait = '', type = ''] = bare.split(' for ');
    const lacks = `trait P {} impl<'de, X: ${trait}> P for X {} impl P for ${type} {}`;
    const code = `${item} pub struct Bare; ${impl.bounds === 'none' || sample.isPhantom ? holds(bare) : lacks}`;
    return [...found, { claim: `has the bounds '${impl.bounds}' on ${impl.header}`, code, expect: 'compiles' }];
  });
  const count = impls.length + writtenImpls(item);
  return [
    ...probes,
    macro.writesMore
      ? { claim: 'applies', code: item, expect: 'compiles' }
      : { claim: 'writes nothing else', code: item, expect: 'writes', impls: count },
  ];
}
