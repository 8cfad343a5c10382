// Writes what a macro really wrote as lines of a template, for a person to generalise.
import type { MacroUse } from '../../../src/expand/proc-macros/expand.js';
import { TokenPrinter } from '../../../src/expand/proc-macros/template/type-tokens.js';
import type { Item } from '../../../src/syntax/item-tree/item-tree.js';
import type { Token } from '../../../src/syntax/lexer/tokens.js';
import { lastSegment, piecesOf, spaced, type Outline } from './outline.js';

function subjectOf(item: Item | undefined): string | undefined {
  if (item?.kind === 'impl') return item.self.kind === 'path' ? item.self.path.segments.at(-1)?.name : undefined;
  return item && 'name' in item ? item.name : undefined;
}

export function draftOf({ item, kind, key, scope, name }: Outline, use: MacroUse): string {
  if (kind === 'inherent impl') return '@methods';
  const input = use.kind === 'function-like' ? undefined : use.item;
  const subject = subjectOf(input);
  const inherited = input && 'generics' in input ? input.generics.params.map((param) => param.name) : [];
  const print = new TokenPrinter(item.span.first);
  const generalName = (word: string): string => {
    if (word === subject) return '$name';
    const isMadeFrom = subject !== undefined && subject.length > 2 && word.includes(subject);
    return isMadeFrom ? `[<${word.replace(subject, ' $name ').trim()}>]` : word;
  };
  const general = (piece: string): string => {
    const [first = '', ...rest] = piece.replace(/^::/, '').split('::');
    const isLocal = rest.length === 0 || ['crate', 'self', 'super', 'Self', ...inherited].includes(first);
    if (isLocal) return piece.replace(/\w+$/, generalName);
    return `$${first.replace(/^_+/, '')}::${[...rest.slice(0, -1), generalName(lastSegment(piece))].join('::')}`;
  };
  const self = inherited.length > 0 ? `$name<${inherited.join(', ')}>` : '$name';
  const text = (tokens: readonly Token[]): string =>
    spaced(piecesOf(tokens).map(general)).replace(/(?<!\[<[\w ]*)\$name(?:<[^<>]*>)?/g, (found) =>
      found === self ? '$Self' : found,
    );
  if (item.kind === 'impl' && item.trait) {
    const own = item.generics.params.filter((param) => !inherited.includes(param.name));
    const params = text(print.angles(own.map((param) => print.param(param))));
    const bounds = item.generics.predicates.map((predicate) => text(print.predicate(predicate))).join(', ');
    return `impl${params} ${text(print.path(item.trait))} for ${text(print.type(item.self))} {}${bounds && ` // where ${bounds}`}`;
  }
  const declaration = key
    .slice(scope.length)
    .replace(new RegExp(`\\b${name.replace(/\W/g, '\\$&')}\\b`), generalName(name));
  switch (item.kind) {
    case 'adt':
      return `${declaration}${item.body ? ' { .. }' : ';'}`;
    case 'trait':
    case 'module':
      return `${declaration} {}`;
    case 'function':
      return `${declaration}();`;
    case 'constant':
      return `${declaration}: _;`;
    case 'alias':
      return `${declaration} = _;`;
    default:
      return `@names(${name}) // ${key}`;
  }
}

/** Lines that only some samples have are put under a test where the kind of item explains it, and else are comments. */
export function draftTemplate(samples: readonly { use: MacroUse; lines: readonly string[] }[]): string {
  const bare = (line: string): string => line.replace(/ \/\/ .*/, '');
  const formOf = ({ use }: (typeof samples)[number]): string =>
    use.kind !== 'function-like' && use.item.kind === 'adt' ? use.item.form : '';
  const lines = new Map(samples.flatMap((sample) => sample.lines.map((line) => [bare(line), line] as const)));
  return [...lines]
    .map(([plain, line]) => {
      const having = samples.filter((sample) => sample.lines.some((other) => bare(other) === plain));
      if (having.length === samples.length) return line;
      const form = having[0] ? formOf(having[0]) : '';
      const isByForm = form !== '' && samples.every((sample) => (formOf(sample) === form) === having.includes(sample));
      return isByForm ? `@if ${form} { ${plain} }` : `// Only for some samples: ${line}`;
    })
    .join('\n');
}
