import { type Code, RULE_OF_CODE, type RuleName } from '../base/rule-names.js';

export interface RuleSummary {
  readonly short: string;
  readonly full: string;
  readonly remedy: string;
}

/** Each rule in brief, for `--help` and SARIF. docs/rules.md has the long form. */
export const RULE_SUMMARIES: Readonly<Record<RuleName, RuleSummary>> = {
  'conflicting-impls': {
    short: 'Two impls of one trait apply to the same type',
    full: 'In some supported build, two impls of a trait overlap or rule each other out, and rustc rejects the crate.',
    remedy: 'Remove or narrow one impl, give the two exclusive cfg conditions, or use a wrapper type.',
  },
  'orphan-impl': {
    short: 'An impl breaks the orphan rule',
    full: "A crate may implement another crate's trait only if one of its own types comes before any bare type parameter.",
    remedy: 'Wrap the type in a local one, use a local trait, or move the impl to the crate of the trait or the type.',
  },
  'foreign-inherent-impl': {
    short: 'An inherent impl is for a type that the crate does not define',
    full: 'Methods can be added directly only to a struct, enum, union or trait object of the same crate.',
    remedy: 'Put the methods in an extension trait, or wrap the type in a local one.',
  },
  'duplicate-item': {
    short: 'A type or an impl has two items of one name',
    full: 'In some supported build, overlapping inherent impls, or a single impl, define the same name twice.',
    remedy: 'Rename or remove one of the items, or give the two exclusive cfg conditions.',
  },
  'invalid-impl': {
    short: 'An impl has a header that rustc never accepts',
    full: 'The impl has a parameter that nothing constrains, or implements Drop for something other than a local type.',
    remedy: 'Use the parameter in the trait or the type, move it to the method, or implement Drop for a wrapper type.',
  },
  'ambiguous-call': {
    short: 'A call has two candidate methods',
    full: 'Two traits in scope supply the called name for the receiver, so rustc cannot choose between them.',
    remedy: 'Name the trait in the call, as in Trait::method(&value), or rename one of the methods.',
  },
  'method-clash': {
    short: 'A type gets one method name from two traits',
    full: 'The code compiles, but a call becomes ambiguous wherever both traits are in scope.',
    remedy: 'Rename one of the methods, or have callers name the trait.',
  },
  'shadowed-method': {
    short: 'A new inherent method takes calls from a trait method',
    full: 'Calls that reached a trait method now silently reach a new inherent method of the same name.',
    remedy: 'Rename the new method, or make one of the two forward to the other.',
  },
  'breaking-impl': {
    short: 'A new impl can break downstream crates',
    full: 'A new or widened impl in a published library can overlap an impl that a downstream crate already has.',
    remedy: 'Narrow the impl, or release it in a breaking version.',
  },
  'pending-conflict': {
    short: 'Two branches pass alone and fail once both are merged',
    full: 'The merge of this branch with another has an error that neither of them has alone.',
    remedy: 'Agree which side changes, or merge one first and then update the other.',
  },
};

export function codesOf(rule: RuleName): Code[] {
  return (Object.keys(RULE_OF_CODE) as Code[]).filter((code) => RULE_OF_CODE[code] === rule);
}
