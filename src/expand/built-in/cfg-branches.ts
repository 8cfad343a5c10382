import { contents } from '../../syntax/lexer/lexer.js';
import { is, withoutFragments, type Token } from '../../syntax/lexer/tokens.js';

/** One arm of a macro that keeps the first arm whose predicate holds. The last may have no predicate. */
export interface CfgBranch {
  readonly predicate: readonly Token[] | undefined;
  readonly body: Token;
}

/** `if #[cfg(a)] { … } else if #[cfg(b)] { … } else { … }` */
export function branchesOfCfgIf(input: Token): CfgBranch[] | undefined {
  const tokens = contents(input);
  const branches: CfgBranch[] = [];
  for (let at = 0; at < tokens.length; at++) {
    let predicate: readonly Token[] | undefined;
    if (is(tokens[at], 'if')) {
      const attribute = tokens[at + 2];
      const [name, list] = attribute ? withoutFragments(contents(attribute)) : [];
      if (!is(name, 'cfg') || !list) return undefined;
      predicate = contents(list);
      at += 3;
    }
    const body = tokens[at++];
    if (!body || !is(body, '{')) return undefined;
    branches.push({ predicate, body });
  }
  return branches;
}

/** `a => { … } b => { … } _ => { … }` */
export function branchesOfCfgSelect(input: Token): CfgBranch[] | undefined {
  const tokens = contents(input);
  const branches: CfgBranch[] = [];
  for (let at = 0; at < tokens.length;) {
    const arrow = tokens.findIndex((token, index) => index >= at && is(token, '=>'));
    const body = tokens[arrow + 1];
    if (arrow < 0 || !body || !is(body, '{')) return undefined;
    branches.push({ predicate: is(tokens[at], '_') ? undefined : tokens.slice(at, arrow), body });
    at = arrow + (is(tokens[arrow + 2], ',') ? 3 : 2);
  }
  return branches;
}
