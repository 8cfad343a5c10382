/** Conditions that rustdoc cannot report, since it sees one platform, read from the library's source instead. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { all, any, not, parseCfg, type Cfg } from './cfg.js';
import type { Toolchain } from './toolchain.js';

export interface AliasCase {
  readonly cfg: Cfg;
  readonly type: string;
}

/** The public children of `std::os`, and where each exists. */
export function osModules(toolchain: Toolchain): Map<string, Cfg> {
  const modules = new Map<string, Cfg>();
  const source = readSource(toolchain, 'std/src/os/mod.rs');
  for (const [, attributes = '', name = ''] of source.matchAll(/((?:#\[[^\]]*\]\s*)*)pub mod (\w+)/g)) {
    const predicates = [...attributes.matchAll(/#\[cfg\(([^\]]*)\)\]/g)].map(([, text = '']) => text);
    modules.set(name, any([modules.get(name) ?? false, parseCfg(predicates.join(','), toolchain.cfg)]));
  }
  return modules;
}

/** What `c_char`, `c_long` and the like are on each platform, by name. */
export function cTypes(toolchain: Toolchain): Map<string, AliasCase[]> {
  const types = new Map<string, AliasCase[]>();
  const source = readSource(toolchain, 'core/src/ffi/primitives.rs');
  for (const [, arms = ''] of source.matchAll(/cfg_select! \{((?:[^{}]*\{[^{}]*\})*)\s*\}/g)) {
    const earlier: Cfg[] = [];
    for (const [, predicate = '', body = ''] of arms.matchAll(/([^{}]*)=>\s*\{([^{}]*)\}/g)) {
      const guard = predicate.trim() === '_' || parseCfg(predicate, toolchain.cfg);
      const cfg = all([guard, ...earlier.map(not)]);
      earlier.push(guard);
      for (const [, name = '', type = ''] of body.matchAll(/type (\w+) = (\w+);/g)) {
        types.set(name, [...(types.get(name) ?? []), { cfg, type }]);
      }
    }
  }
  for (const [, name = ''] of source.matchAll(/(\w+)\s*=\s*\w+::\w+;/g)) {
    if (!types.has(name)) throw new Error(`cannot find the platform conditions of ${name}`);
  }
  return types;
}

function readSource({ library }: Toolchain, file: string): string {
  return readFileSync(join(library, file), 'utf8').replace(/\/\/.*/g, '');
}
