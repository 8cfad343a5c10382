// The associated items of impls and traits.
import { Query } from '../../base/caches.js';
import { withinLimits } from '../../base/limits.js';
import { and, NEVER, type Condition } from '../../cfg/condition.js';
import type { Item } from '../../syntax/item-tree/item-tree.js';
import { itemTreeOf, itemTreeOfGroup } from '../../syntax/item-tree/items.js';
import { applyCall } from '../attributes/proc-macros.js';
import { uncovered } from '../def-map/bindings.js';
import type { ItemContext, Declared, UncheckedCode } from '../def-map/model.js';
import { stdMacroName } from '../paths/macro-names.js';
import { resolveMacro } from '../paths/paths.js';
import { declare } from './declare.js';
import { insideCall, outputsOf } from './expansion.js';

export type Member = Declared<'function' | 'constant' | 'alias'>;

export interface Members {
  readonly all: readonly Member[];
  /** Macro calls and syntax errors that may hide more. */
  readonly unchecked: readonly UncheckedCode[];
  readonly compileErrors: readonly Condition[];
}

const MEMBERS = new Query<Declared, Members>();

/** The items of an impl or a trait, with macro calls expanded. */
export function membersOf(owner: Declared<'impl' | 'trait'>): Members {
  return owner.scope.crate.caches.get(MEMBERS, owner, () => {
    const { grammar } = owner.scope.crate.analysis;
    const members = { all: [] as Member[], unchecked: [] as UncheckedCode[], compileErrors: [] as Condition[] };

    const expand = (call: Declared<'macro-call'>): void => {
      const { item, when } = call;
      const leave = (reason: string, builds: Condition, isDamage = false): void =>
        void members.unchecked.push({ span: item.span, when: builds, reason, isDamage });
      const macros = resolveMacro(call, item.call.path, 'macro', when);
      const left = uncovered(when, macros);
      if (left !== NEVER) leave('a macro inside an impl or a trait was not found', left);
      for (const macro of macros) {
        const context = insideCall({ ...call.context, owner: call, when: and(when, macro.when) });
        const run = (): void => {
          if (stdMacroName(macro.target) === 'compile_error') return void members.compileErrors.push(context.when);
          const outputs = context.run?.isAbandoned ? [] : outputsOf(macro.target, item.call, item.span, context);
          if (typeof outputs !== 'string') {
            for (const output of outputs) add(itemTreeOf(grammar, output.tokens).items, output.context);
          } else if (macro.target.kind !== 'unknown') leave(outputs, context.when);
          else {
            const { items, unknown, mayDeclare } = applyCall(call, macro.target, context.when);
            for (const written of items) add([written.item], { ...context, when: written.when });
            for (const doubt of [...unknown, ...mayDeclare]) leave(doubt.reason, doubt.when);
          }
        };
        withinLimits(run, (reason) => {
          if (context.run) context.run.isAbandoned = true;
          leave(reason, context.when, true);
        });
      }
    };

    const add = (items: readonly Item[], context: ItemContext): void => {
      for (const [index, item] of items.entries()) {
        const member = declare(item, context, owner.macros, index);
        if (member?.kind === 'macro-call') expand(member);
        else if (member?.kind === 'function' || member?.kind === 'constant' || member?.kind === 'alias')
          members.all.push(member);
        else if (member)
          members.unchecked.push({ span: item.span, when: member.when, reason: 'a syntax error', isDamage: true });
      }
    };

    add(itemTreeOfGroup(grammar, owner.item.body).items, { ...owner.context, when: owner.when, owner });
    return { ...members, all: members.all.filter(({ context }) => !context.run?.isAbandoned) };
  });
}
