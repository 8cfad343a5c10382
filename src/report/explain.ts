import { closest } from 'fastest-levenshtein';
import { InputError } from '../base/errors.js';
import { RULE_NAMES, RULE_OF_CODE, type RuleName } from '../rules/registry.js';

/** The rule with this name, or the one that reports this rustc code. */
export function findRule(topic: string): RuleName {
  const rules = new Map<string, RuleName>([
    ...RULE_NAMES.map((rule) => [rule, rule] as const),
    ...Object.entries(RULE_OF_CODE),
  ]);
  const key = /^e?\d+$/i.test(topic) ? `E${topic.replace(/^e/i, '').padStart(4, '0')}` : topic.toLowerCase();
  const rule = rules.get(key);
  if (rule) return rule;
  throw new InputError(
    `'${topic}' is not a rule or a code that is checked; the nearest is '${closest(key, [...rules.keys()])}'`,
  );
}

/** The rule's section of `manual`, which is the text of docs/rules.md. */
export function explain(rule: RuleName, manual: string): string {
  const section = manual.split(/^(?=## )/m).find((text) => /^## `?([\w-]+)`?\s*$/m.exec(text)?.[1] === rule);
  if (section === undefined) throw new Error(`the manual has no section on ${rule}`);
  return `${section.trimEnd()}\n`;
}
