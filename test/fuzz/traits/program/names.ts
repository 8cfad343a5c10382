import type { Crate, Definition, Module } from './model.js';

/** Spells the `@` names in one module's text in that module's style, and collects the imports that this takes. */
export class Speller {
  readonly imports = new Set<string>();

  constructor(
    private readonly module: Module,
    private readonly crate: Crate,
    private readonly upstream: Crate,
    /** What the crate's `hub` module must re-export. */
    private readonly hub: Set<string>,
  ) {}

  spell(text: string): string {
    return text.replace(/@(\d+|\w+(?:::\w+)*)/g, (_, reference: string) => this.nameOf(reference));
  }

  private nameOf(reference: string): string {
    if (reference === 'TWO') return this.module.name === '' ? 'TWO' : '{ crate::TWO }';
    if (reference.startsWith('std::')) {
      const split = reference.lastIndexOf('::');
      return this.styled(reference.slice(0, split), reference.slice(split + 2));
    }
    for (const owner of [this.crate, this.upstream]) {
      const definition = owner.items.find((item): item is Definition => item.id === Number(reference));
      if (!definition) continue;
      const home = owner.modules[definition.module];
      const parent = [owner === this.crate ? 'crate' : owner.name, home?.name].filter(Boolean).join('::');
      if (definition.namesake) return `${parent}::${namesakeModule(definition)}::${definition.name}`;
      return home === this.module ? definition.name : this.styled(parent, definition.name);
    }
    throw new Error(`nothing defines @${reference}`);
  }

  private styled(parent: string, name: string): string {
    const path = `${parent}::${name}`;
    switch (this.module.style) {
      case 'paths':
        return path;
      case 'imports':
        this.imports.add(`use ${path};`);
        return name;
      case 'renames':
        this.imports.add(`use ${parent}::{${name} as My${name}};`);
        return `My${name}`;
      case 'globs':
        // A glob of `std::fmt` or `std::error` would bring a second `Result` or `Error`.
        this.imports.add(/^std::(fmt|error)$/.test(parent) ? `use ${path};` : `use ${parent}::*;`);
        return name;
      case 're-exports':
        this.hub.add(`pub use ${path};`);
        return `crate::hub::${name}`;
    }
  }
}

export function namesakeModule(definition: Definition): string {
  return `own${definition.id}`;
}
