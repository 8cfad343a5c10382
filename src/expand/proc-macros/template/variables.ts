// The `$` variables of a template.
import type { Build } from '../../../cfg/explore.js';
import { contents } from '../../../syntax/lexer/lexer.js';
import { tokenText } from '../../../syntax/lexer/token-text.js';
import { is, type Token } from '../../../syntax/lexer/tokens.js';
import { selfType } from '../../built-in/derives.js';
import { NotModelled } from '../paste.js';
import type { MacroInput } from './input.js';
import { asCode, select, valueOf } from './meta.js';
import { lastSegment, type Bindings, type Questions } from './questions.js';
import type { TokenPrinter } from './type-tokens.js';

function needed<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new NotModelled(`finds no ${what} where its model needs one`);
  return value;
}

export class Variables {
  constructor(
    private readonly input: MacroInput,
    private readonly questions: Questions,
    private readonly printer: TokenPrinter,
    private readonly macroName: string,
  ) {}

  /** `name` is the word or braces after the `$`. Undefined if there is no such variable. @throws NotModelled */
  valueOf(name: Token, bindings: Bindings, build: Build): readonly Token[] | undefined {
    if (is(name, '{')) return this.attributeValue(contents(name), bindings, build);
    return this.ofItem(name.text, build) ?? this.ofRound(name.text, bindings);
  }

  private attributeValue(path: readonly Token[], bindings: Bindings, build: Build): readonly Token[] {
    const found = this.questions.metasAt(path, bindings).filter(({ when }) => build.holds(when));
    const meta = found.length === 1 ? found[0] : undefined;
    const isPositional = /\d$/.test(path.at(-1)?.text ?? '') && path.at(-1)?.kind === 'literal';
    const value = meta && (isPositional ? asCode(meta.tokens) : valueOf(meta));
    return needed(value, `single \`${tokenText(path.slice(2)).replaceAll(' ', '')}\``);
  }

  private ofItem(name: string, build: Build): readonly Token[] | undefined {
    const { printer } = this;
    const { item, generics, metas } = this.input;
    switch (name) {
      case 'macro':
        return printer.plain(this.macroName);
      case 'name':
        if (item?.kind === 'adt') return [item.span.last];
        if (item?.kind === 'impl') return printer.plain(needed(lastSegment(item.self)?.name, 'named type'));
        return printer.plain(needed(item && 'name' in item ? item.name : undefined, 'named item'));
      case 'Self':
        if (item?.kind === 'impl') return printer.type(item.self);
        return printer.type(selfType(needed(item?.kind === 'adt' ? item : undefined, 'type')));
      case 'vis':
        return printer.visibility(needed(item, 'item').visibility);
      case 'args':
        return printer.list(generics.params.map(({ token }) => [token]));
      case 'params':
        return printer.list(
          generics.params.map((param) => [
            ...printer.param(param),
            ...(param.default ? [...printer.plain('='), ...printer.type(param.default)] : []),
          ]),
        );
      case 'bounds':
        return printer.list(generics.predicates.map((predicate) => printer.predicate(predicate)));
      case 'repr': {
        const integers = select(metas, ['repr', '*']).filter(({ key }) => /^[iu](\d+|size)$/.test(key));
        return needed(
          integers.find(({ when }) => build.holds(when)),
          'integer `repr`',
        ).tokens;
      }
      default:
        return undefined;
    }
  }

  private ofRound(name: string, { variant, field, param, it }: Bindings): readonly Token[] | undefined {
    const { printer } = this;
    const type = field?.field.type;
    switch (name) {
      case 'variant':
        return variant && printer.plain(variant.name);
      case 'field':
        return field && printer.plain(field.field.name);
      case 'type':
        return type && printer.type(type);
      case 'inner':
        return type && printer.type(needed(lastSegment(type)?.args[0], 'type argument'));
      case 'param':
        return param && [param];
      case 'it':
        return it && needed(asCode(it.tokens), 'value');
      case 'key':
        return it && printer.plain(it.key);
      default:
        return undefined;
    }
  }
}
