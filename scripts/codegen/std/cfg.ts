import { compilerAttributes, type Item } from './rustdoc-json.js';

/** A platform condition. The constructors simplify, so `true` and `false` never appear inside another. */
export type Cfg =
  | boolean
  | { readonly op: 'option'; readonly text: string }
  | { readonly op: 'not'; readonly operand: Cfg }
  | { readonly op: 'all' | 'any'; readonly operands: readonly Cfg[] };

/** What stable rustc reports about a target. Other options (`doc`, `test`, std's own) are fixed when std is built. */
const PLATFORM_OPTION = /^(unix$|windows$|target_(os|family|arch|env|abi|vendor|endian|pointer_width|has_atomic)=)/;

export function not(operand: Cfg): Cfg {
  if (typeof operand === 'boolean') return !operand;
  return operand.op === 'not' ? operand.operand : { op: 'not', operand };
}

export function all(operands: readonly Cfg[]): Cfg {
  const parts = flatten('all', operands);
  const isRedundant = (part: Cfg): boolean => parts.some((other) => implies(other, part) && !implies(part, other));
  return combine(
    'all',
    parts.filter((part) => !isRedundant(part)),
  );
}

export function any(operands: readonly Cfg[]): Cfg {
  return combine('any', flatten('any', operands));
}

function flatten(op: 'all' | 'any', operands: readonly Cfg[]): Cfg[] {
  return operands.flatMap((cfg) => (typeof cfg === 'object' && cfg.op === op ? cfg.operands : [cfg]));
}

function combine(op: 'all' | 'any', parts: readonly Cfg[]): Cfg {
  const neutral = op === 'all';
  if (parts.includes(!neutral)) return !neutral;
  const operands = [...new Map(parts.filter((cfg) => cfg !== neutral).map((cfg) => [printCfg(cfg), cfg])).values()];
  return operands.length > 1 ? { op, operands } : (operands[0] ?? neutral);
}

/** Judged by shape alone: `false` means "not shown". */
export function implies(premise: Cfg, conclusion: Cfg): boolean {
  if (premise === false || conclusion === true || printCfg(premise) === printCfg(conclusion)) return true;
  if (premise === true || conclusion === false) return false;
  if (conclusion.op === 'all') return conclusion.operands.every((part) => implies(premise, part));
  if (premise.op === 'any') return premise.operands.every((part) => implies(part, conclusion));
  if (premise.op === 'all' && premise.operands.some((part) => implies(part, conclusion))) return true;
  return conclusion.op === 'any' && conclusion.operands.some((part) => implies(premise, part));
}

function printCfg(cfg: Cfg): string {
  if (typeof cfg === 'boolean') return cfg ? 'all()' : 'any()';
  switch (cfg.op) {
    case 'option':
      return cfg.text.replace('=', ' = ');
    case 'not':
      return `not(${printCfg(cfg.operand)})`;
    case 'all':
    case 'any':
      return `${cfg.op}(${cfg.operands.map(printCfg).join(', ')})`;
  }
}

export function cfgAttribute(cfg: Cfg): string {
  return cfg === true ? '' : `#[cfg(${printCfg(cfg)})] `;
}

/** Reads a predicate as the source writes it. `built` decides the options that are not about the platform. */
export function parseCfg(text: string, built: ReadonlySet<string>): Cfg {
  const tokens = text.match(/(?:all|any|not)\s*\(|\w+(?:\s*=\s*"[^"]*")?|\)/g) ?? [];
  const list = (): Cfg[] => {
    const operands: Cfg[] = [];
    for (let token = tokens.shift(); token !== undefined && token !== ')'; token = tokens.shift()) {
      if (!token.endsWith('(')) operands.push(option(token.replace(/\s*=\s*/, '='), built));
      else if (token.startsWith('any')) operands.push(any(list()));
      else operands.push(token.startsWith('not') ? not(all(list())) : all(list()));
    }
    return operands;
  };
  return all(list());
}

function option(text: string, built: ReadonlySet<string>): Cfg {
  return PLATFORM_OPTION.test(text) ? { op: 'option', text } : text === 'true' || built.has(text);
}

/** The `#[cfg]` written on an item, which rustdoc reports in the compiler's debug notation. */
export function ownCfg(item: Item, built: ReadonlySet<string>): Cfg {
  const predicates = compilerAttributes(item, 'CfgTrace').map((trace) =>
    trace
      .replace(/^#\[attr = CfgTrace/, 'all')
      .replace(/,\s+(?:span: )?(?:[A-Z]:)?[^\s,(){}[\]"][^,(){}[\]"]*:\d+:\d+: \d+:\d+ \(#\d+\)/g, '')
      .replace(
        /NameValue \{ name: "(\w+)", value: (?:None|Some\(("[^"]*")\)) \}/g,
        (_, name: string, value?: string) => (value ? `${name}=${value}` : name),
      )
      .replace(/Bool\((\w+)\)/g, '$1')
      .replace(/\b(?:All|Any|Not)\(/g, (operator) => operator.toLowerCase()),
  );
  const unread = predicates.find((text) => /[{#]/.test(text));
  if (unread !== undefined) throw new Error(`rustdoc's notation for cfg has changed: ${unread}`);
  return parseCfg(predicates.join(','), built);
}
