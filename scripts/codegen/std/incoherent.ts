// `alloc` adds methods to `str`, slices and a few of `core`'s types. rustdoc's JSON has no place for them, so they are
// read from the source.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Node, Parser } from 'web-tree-sitter';
import type { PrintedImpl } from './impls.js';
import type { Library } from './library.js';

const MARK = 'rustc_allow_incoherent_impl';

export function incoherentImpls(library: Library, parser: Parser): PrintedImpl[] {
  const folder = join(library.toolchain.library, 'alloc/src');
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.rs'))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .filter((text) => text.includes(MARK))
    .flatMap((text) => parser.parse(text)?.rootNode.descendantsOfType('impl_item') ?? [])
    .flatMap((impl) => printImpl(library, impl) ?? []);
}

function printImpl(library: Library, impl: Node): PrintedImpl | undefined {
  const type = impl.childForFieldName('type');
  const methods = (impl.childForFieldName('body')?.namedChildren ?? []).flatMap(printMethod);
  // The engine takes no `dyn` type of std to have known methods.
  if (!type || methods.length === 0 || type.text.startsWith('dyn ')) return undefined;
  const subjects = [...library.definitions.values()].filter(
    ({ crateName, name, item }) => crateName === 'core' && name === type.text && item.inner.struct,
  );
  const [named] = subjects;
  if (type.type === 'type_identifier' && subjects.length !== 1) throw new Error(`${type.text} is not defined in core`);
  const header = `impl${impl.childForFieldName('type_parameters')?.text ?? ''} ${named ? `::${named.path}` : type.text}`;
  return {
    trait: 'inherent',
    bucket: named?.path ?? (type.type === 'array_type' ? 'slice' : type.text),
    text: `#[in_alloc] ${header} { ${methods.join(' ')} }`,
    subjects,
  };
}

function printMethod(member: Node): string[] {
  let attributes = '';
  for (
    let node = member.previousSibling;
    node && /^attribute_item$|_comment$/.test(node.type);
    node = node.previousSibling
  ) {
    if (node.type === 'attribute_item') attributes += node.text;
  }
  if (member.type !== 'function_item' || !member.text.startsWith('pub ') || !attributes.includes(MARK)) return [];
  const first = member.childForFieldName('parameters')?.namedChildren[0];
  const boxed = first?.text.startsWith('self: Box<') ? 'self: ::alloc::boxed::Box<Self>' : '';
  const input = first?.type === 'self_parameter' ? first.text.replace(/'\w+ /, '') : boxed;
  const name = member.childForFieldName('name')?.text ?? '';
  return [`${attributes.includes('#[stable(') ? '' : '#[unstable] '}pub fn ${name}(${input});`];
}
