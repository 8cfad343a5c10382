// What a rule returns. A diagnostic holds the builds that have the problem and its places in the source. check/ decides
// whether those builds are supported and the problem is new, and only then asks for its words and makes it a `Finding`.
import { withinLimits } from '../base/limits.js';
import { and, NEVER, without, type Condition } from '../cfg/condition.js';
import { whenAttribute } from '../resolve/attributes/active-attributes.js';
import { doubtOf } from '../resolve/attributes/attribute-macros.js';
import type { Crate } from '../resolve/def-map/crate.js';
import type { Declared, Doubt } from '../resolve/def-map/model.js';
import type { Span } from '../syntax/lexer/tokens.js';
import type { ErrorCode, RuleName } from './registry.js';

/** One of the places that a diagnostic is about. */
export interface Mark {
  readonly span: Span;
  /** What stands there, for when the finding is shown at another place: "the other impl". */
  readonly label: string;
  /** The item whose attributes, modules and macro calls can also have caused the problem. */
  readonly declared: Declared;
}

/** Text fields are plain sentences with code between backticks. `Finding` describes each. */
export interface Explanation {
  readonly message: string;
  readonly title: string;
  readonly notes: readonly string[];
  /** Alternatives, the likeliest first. Each is a clause with no capital or full stop, since a comment joins them. */
  readonly help: readonly string[];
  readonly example?: { readonly caption: string; readonly code: string };
  /** A certain fix. It is offered only if it lies in the file and lines that the finding is shown at. */
  readonly edit?: Edit;
  /** Further places that the notes mention. */
  readonly also?: readonly Pick<Mark, 'span' | 'label'>[];
}

/** Replaces the text between two offsets of the focused mark's file. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** What a rule finds in one crate. Conditions are over the crate's atoms. */
export interface Diagnostic {
  readonly rule: RuleName;
  readonly code: ErrorCode | null;
  /** The builds that have it. */
  readonly when: Condition;
  /** Those in which no other error hides it from rustc. */
  readonly shown: Condition;
  /** When each of its impls is present. */
  readonly parts: readonly Condition[];
  /** Tells apart diagnostics of one code at the same marks. Those that agree are one problem in several builds. */
  readonly detail?: string;
  /** Problems of one crate that agree in this have one cause, and are told as one finding. */
  readonly subject?: string;
  /** Why it is not proved. */
  readonly doubt: string | undefined;
  /** The first is where rustc reports it. */
  readonly marks: readonly Mark[];
  /** What it is about, in no order, and with nothing that moving or reformatting code changes. See `identity.ts`. */
  identity(): readonly string[];
  /** Other code that it rests on, most telling first. */
  causes(): readonly Cause[];
  /** `focus` is the mark at which the finding is shown, if it is shown at one. */
  explain(focus: Mark | undefined): Explanation;
}

export type Cause = Span | Declared;

type Essentials = Pick<Diagnostic, 'when' | 'marks' | 'identity' | 'explain'> & Partial<Diagnostic>;

/** `rule` is the definition of a registered rule, and `code` one of its codes. */
export function newDiagnostic<Code extends ErrorCode>(
  { name: rule }: { readonly name: RuleName; readonly codes: readonly Code[] },
  code: NoInfer<Code> | null,
  diagnostic: Essentials,
): Diagnostic {
  const parts = diagnostic.marks.map(({ declared }) => declared.when);
  return { rule, code, shown: diagnostic.when, parts, doubt: undefined, causes: () => [], ...diagnostic };
}

/** Runs `find`. If it reaches a limit, the result is one undecided diagnostic at `mark`, which names the limit. */
export function undecidedAtLimit(
  rule: { readonly name: RuleName },
  mark: Mark,
  find: () => Diagnostic[],
): Diagnostic[] {
  return withinLimits(find, (reason) => [limitDiagnostic(rule, mark, reason)]);
}

export function limitDiagnostic({ name }: { readonly name: RuleName }, mark: Mark, reason: string): Diagnostic {
  const message = `\`${name}\` was not checked here`;
  return newDiagnostic({ name, codes: [] }, null, {
    when: mark.declared.when,
    doubt: reason,
    marks: [mark],
    identity: () => [message],
    explain: () => ({ message, title: message, notes: [], help: [] }),
  });
}

export function markOf(declared: Declared, label: string): Mark {
  return { span: declared.item.span, label, declared };
}

/** The builds in which the crate turns on a nightly feature that changes a rule. */
export function nightlyDoubt(crate: Crate, features: readonly string[]): Doubt | undefined {
  const used = features.filter((feature) => whenAttribute(crate.attributes, 'feature', [feature]) !== NEVER);
  if (used.length === 0) return undefined;
  const when = whenAttribute(crate.attributes, 'feature', used);
  return { when, reason: `the nightly feature \`${used.join('`, `')}\` changes the rules` };
}

/** Splits off, as undecided, the builds in which one of `doubts` applies or an unknown macro may rewrite a mark. */
export function withDoubts(diagnostic: Diagnostic, doubts: readonly (Doubt | undefined)[] = []): Diagnostic[] {
  if (diagnostic.doubt !== undefined) return [diagnostic];
  const within = (when: Condition, doubt: string | undefined): Diagnostic[] =>
    when === NEVER ? [] : [{ ...diagnostic, when, shown: and(diagnostic.shown, when), doubt }];
  const split: Diagnostic[] = [];
  let certain = diagnostic.when;
  for (const doubt of [...diagnostic.marks.map(({ declared }) => doubtOf(declared)), ...doubts]) {
    if (!doubt) continue;
    split.push(...within(and(certain, doubt.when), doubt.reason));
    certain = without(certain, doubt.when);
  }
  return [...within(certain, undefined), ...split];
}
