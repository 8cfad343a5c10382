// A crate's Rust files, one item to a line, so that the line of an error names the item to drop.
import type { Files } from '../../../../scripts/support/scratch.js';
import { allItems, type Block, type Crate, type Definition, type Item, type Module, type Unseen } from './model.js';

export interface PrintedCrate {
  /** By path in the package. */
  readonly files: Files;
  /** What the build script writes into `OUT_DIR`. */
  readonly generated: Files;
  /** For each line of each of both, the id of its item. */
  readonly owners: Readonly<Record<string, readonly number[]>>;
}

interface Line {
  readonly text: string;
  readonly owner: number;
}

/** Names that std gives to macros that declare nothing of their own. */
const DISGUISES = {
  emit: ['println', 'vec', 'assert', 'thread_local', 'compile_error', 'stringify'],
  rewrite: ['test', 'global_allocator', 'async_trait', 'main'],
  Emit: ['Debug', 'Hash', 'Eq', 'Ord', 'PartialOrd'],
};
const WELL_KNOWN = { emit: 'emit', rewrite: 'instrument', Emit: 'Serialize' };

export function printCrate(crate: Crate, isEncoded: boolean): PrintedCrate {
  return new Printer(crate, isEncoded).print();
}

class Printer {
  private readonly sources = new Map<string, Line[]>();
  private readonly generated = new Map<string, Line[]>();

  constructor(
    private readonly crate: Crate,
    private readonly isEncoded: boolean,
  ) {}

  print(): PrintedCrate {
    const { id, items, macroCrate } = this.crate;
    const usesPrelude = allItems(items).some((item) => item.kind === 'unseen' && item.spelling === 'macro_use');
    const prelude = usesPrelude ? [{ text: `#[macro_use] extern crate ${macroCrate};`, owner: id }] : [];
    this.sources.set('src/lib.rs', [...prelude, ...this.items(items, 'src')]);
    const texts = (files: Map<string, Line[]>): Files =>
      Object.fromEntries([...files].map(([path, lines]) => [path, lines.map(({ text }) => `${text}\n`).join('')]));
    const generated = texts(this.generated);
    return {
      files: { ...texts(this.sources), ...(this.generated.size > 0 && { 'build.rs': this.buildScript(generated) }) },
      generated,
      owners: Object.fromEntries(
        [...this.sources, ...this.generated].map(([path, lines]) => [path, lines.map(({ owner }) => owner)]),
      ),
    };
  }

  /** Without a `folder`, every module is inline: a macro's input or a block may have no other kind. */
  private items(items: readonly Item[], folder: string | undefined): Line[] {
    return items.flatMap((item) => this.item(item, folder));
  }

  private item(item: Item, folder: string | undefined): Line[] {
    const line = (text: string): Line[] => [{ text, owner: item.id }];
    switch (item.kind) {
      case 'definition':
        return line(definitionText(item));
      case 'alias':
        return line(`${visibilityOf(item)}type ${item.name} = ${item.path.join('::')};`);
      case 'import': {
        const tail = item.name === '*' ? '::*' : item.name === item.path.at(-1) ? '' : ` as ${item.name}`;
        return line(`${visibilityOf(item)}use ${item.path.join('::')}${tail};`);
      }
      case 'text':
        return line(
          item.text
            .replace(/\{\{(.+?)\}\}/g, (_, type: string) => `@macros::emit!(${this.literal(`=${type}`)})`)
            .replaceAll('@macros', this.crate.macroCrate),
        );
      case 'module':
      case 'block':
        return this.container(item, folder);
      case 'unseen':
        return this.unseen(item);
    }
  }

  private container(item: Module | Block, folder: string | undefined): Line[] {
    const line = (text: string): Line => ({ text, owner: item.id });
    const header = item.kind === 'block' ? item.header : `${visibilityOf(item)}mod ${item.name}`;
    const isConstant = header.startsWith('const');
    const enclosing = item.items.find(
      (inner): inner is Unseen => inner.kind === 'unseen' && inner.carrier === 'enclosing attribute' && !isConstant,
    );
    // Folders whose names differ only in case are one folder on some systems.
    const mayHaveFiles = item.kind === 'module' && item.name !== 'A' && folder !== undefined && !enclosing;
    const inside = mayHaveFiles ? `${folder}/${item.name}` : undefined;
    const inner = item.items
      .filter((it) => it !== enclosing)
      .map((it) => (item.kind === 'block' ? fitFor(item, it) : it));
    const lines = this.items(inner, inside);
    if (inside !== undefined && item.kind === 'module' && item.hasFile) {
      this.sources.set(`${inside}.rs`, lines);
      return [line(`${header};`)];
    }
    const attribute = enclosing
      ? [{ text: `#[${this.crate.macroCrate}::rewrite(${this.order('>', enclosing)})]`, owner: enclosing.id }]
      : [];
    const indented = lines.map(({ text, owner }) => ({ text: `    ${text}`, owner }));
    return [...attribute, line(`${header} {`), ...indented, line(isConstant ? '};' : '}')];
  }

  private unseen(item: Unseen): Line[] {
    const { id, carrier, spelling } = item;
    const lines = (...texts: string[]): Line[] => texts.map((text) => ({ text, owner: id }));
    const input = this.items(item.items, undefined);
    const order = this.order(item.keepsInput ? '+' : '=', item);
    const attribute = (text: string): string =>
      spelling === 'indirect' ? `#[cfg_attr(all(), ${text})]` : `#[${text}]`;
    switch (carrier) {
      case 'derive': {
        const { imports, name } = this.macroName('Emit', item);
        return lines(...imports, `${attribute(`derive(${name})`)} #[doc = ${order}] pub struct Host${id};`);
      }
      case 'attribute': {
        if (input.length === 0) return this.unseen({ ...item, carrier: 'call' });
        const { imports, name } = this.macroName('rewrite', item);
        return [...lines(...imports, attribute(`${name}(${order})`)), ...input];
      }
      // Here the scope can take no attribute, or has one already.
      case 'enclosing attribute':
      case 'call': {
        const { imports, name } = this.macroName('emit', item);
        if (input.length > 0) return [...lines(...imports, `${name}! { ${order}`), ...input, ...lines('}')];
        const call = `${name}! { ${order} }`;
        if (spelling !== 'indirect') return lines(...imports, call);
        return lines(`macro_rules! call${id} { () => { ${call} }; }`, `call${id}! {}`);
      }
      case 'include':
        this.generated.set(`generated${id}.rs`, this.items(item.added, undefined));
        return lines(`include!(concat!(env!("OUT_DIR"), "/generated${id}.rs"));`);
      case 'library macro':
        return lines(id % 2 === 0 ? `::dep::generate!(${order});` : `::dep::keep! { ${this.inline(item.added)} }`);
      case 'local macro':
        return lines(`macro_rules! declare${id} { () => { ${this.inline(item.added)} }; }`, `declare${id}!();`);
    }
  }

  private macroName(macro: keyof typeof DISGUISES, { id, spelling }: Unseen): { imports: string[]; name: string } {
    const path = `${this.crate.macroCrate}::${macro}`;
    const imported = (name: string): { imports: string[]; name: string } => ({
      imports: [`use ${path} as ${name};`],
      name,
    });
    switch (spelling) {
      case 'path':
      case 'indirect':
        return { imports: [], name: path };
      case 'import':
        return imported(`${macro}${id}`);
      case 'disguise':
        return imported(DISGUISES[macro][id % DISGUISES[macro].length] ?? macro);
      case 'well-known':
        return { imports: [], name: `${this.crate.macroCrate}::${WELL_KNOWN[macro]}` };
      case 're-export':
        return { imports: [], name: `::dep::${macro}` };
      case 'macro_use':
        return { imports: [], name: macro };
    }
  }

  private inline(items: readonly Item[]): string {
    return this.items(items, undefined)
      .map(({ text }) => text.trim())
      .join(' ');
  }

  private order(mode: '=' | '+' | '>', { added }: Unseen): string {
    return this.literal(mode + this.inline(added));
  }

  private literal(text: string): string {
    return this.isEncoded ? `"#${hex(text)}"` : `"${text}"`;
  }

  private buildScript(files: Files): string {
    const bytes = (text: string): string => (this.isEncoded ? `decode("${hex(text)}")` : JSON.stringify(text));
    return [
      'fn main() {',
      '    let out = std::path::PathBuf::from(std::env::var("OUT_DIR").unwrap());',
      ...Object.entries(files).map(
        ([name, text]) => `    std::fs::write(out.join("${name}"), ${bytes(text)}).unwrap();`,
      ),
      '}',
      ...(this.isEncoded ? DECODE : []),
      '',
    ].join('\n');
  }
}

/** In a body `include!` reads an expression, and an impl can hold no import or macro definition. */
function fitFor({ header }: Block, item: Item): Item {
  if (item.kind !== 'unseen') return item;
  if (header.startsWith('impl')) return { ...item, spelling: item.spelling === 're-export' ? 're-export' : 'path' };
  return item.carrier === 'include' ? { ...item, carrier: 'call' } : item;
}

const DECODE = [
  'fn decode(hex: &str) -> Vec<u8> {',
  '    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()',
  '}',
];

function hex(text: string): string {
  return Buffer.from(text).toString('hex');
}

function visibilityOf({ visibility }: Pick<Definition, 'visibility'>): string {
  return visibility === 'private' ? '' : `${visibility} `;
}

function definitionText(item: Definition): string {
  const { id, name } = item;
  const visibility = visibilityOf(item);
  switch (item.family) {
    case 'type':
      return `${visibility}${item.isUnit ? `struct ${name};` : `${id % 2 === 0 ? 'struct' : 'enum'} ${name} {}`}`;
    case 'generic type':
      return `${visibility}struct ${name}<T> { pub field: T }`;
    case 'trait':
      return `${visibility}trait ${name} {}`;
    case 'generic trait':
      return `${visibility}trait ${name}<T> {}`;
    case 'constant':
      return `${visibility}const ${name}: usize = ${id};`;
    case 'macro':
      return `macro_rules! macro${id} { () => { [i8; ${id}] }; } ${visibility}use macro${id} as ${name};`;
  }
}
