import { readFileSync } from 'node:fs';
import { all, implies, not, type Cfg } from './cfg.js';
import type { Definition, Library } from './library.js';
import { cTypes, type AliasCase } from './platform-source.js';
import { UNKNOWN, type Printer } from './printer.js';

/** What an alias means on each platform. rustdoc saw one, so its answer is kept only where it is sure to hold. */
export class Aliases {
  private readonly cTypes: Map<string, AliasCase[]>;

  constructor(
    private readonly library: Library,
    private readonly printer: Printer,
  ) {
    this.cTypes = cTypes(library.toolchain);
  }

  cases(alias: Definition): AliasCase[] {
    const extracted = alias.path.startsWith('core::ffi::') ? this.cTypes.get(alias.name) : undefined;
    if (extracted) return extracted;
    const target = alias.item.inner.type_alias?.type;
    if (target === undefined || isFromSys(alias)) return [{ cfg: true, type: UNKNOWN }];
    const type = this.printer.type(target);
    const needs = [this.library.ownCfg(alias.item), ...this.library.mentioned(type).map((used) => this.reach(used))];
    const cfg = this.beyond(alias.parent, all(needs));
    return cfg === true
      ? [{ cfg, type }]
      : [
          { cfg, type },
          { cfg: not(cfg), type: UNKNOWN },
        ];
  }

  /** Where `module`'s re-export of `target` is known to be that one: `os::unix::raw` takes each platform's own. */
  reexportCfg(module: Definition, target: Definition): Cfg {
    return target.item.inner.type_alias ? this.beyond(module, this.reach(target)) : true;
  }

  private reach(definition: Definition): Cfg {
    return definition.path.startsWith('std::os::') ? this.library.availability(definition.parent) : true;
  }

  private beyond(module: Definition | undefined, cfg: Cfg): Cfg {
    return implies(this.library.availability(module), cfg) ? true : cfg;
  }
}

/** `std::sys` differs by platform. rustdoc replaces a private alias by its target, so only the source shows its use. */
function isFromSys({ path, item: { span } }: Definition): boolean {
  if (path.startsWith('std::sys::')) return true;
  if (!span) return false;
  const lines = readFileSync(span.filename, 'utf8').split('\n');
  return /\bsys::/.test(lines.slice(span.begin[0] - 1, span.end[0]).join('\n'));
}
