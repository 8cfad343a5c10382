// Recognises a method that is written in terms of another of its name, which shows that having both is deliberate. The
// patterns match a body's tokens with one space between them. A match only keeps a warning quiet.
import { contents } from '../../syntax/lexer/lexer.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import type { Method } from './assoc-items.js';

const ON_SELF = String.raw`(?:self|\((?:& |mut |\* )+self\)) \.`;
const BY_PATH = String.raw`(?:<[^;]*> |[\w$]+ )?(?::: [\w$]+ |:: <[^;]*> )*::`;
/** Variables, perhaps borrowed or converted: no field, and no arithmetic. */
const PASSED_ON = String.raw`(?:(?:& |mut |\* )*\w+\b(?: \. (?:into|as_ref|clone) \(\))?(?: , ?|(?=\))))*`;
const WRAPPER =
  /^(?:unsafe \{(.*)\}|(?:Ok|Some|Box :: (?:new|pin)) \((.*)\)|return (.*)|(.*) (?:;|\?|as \w+|\. await|\. into \(\)))$/;

function textOf({ item }: Method): string {
  return tokenText(item.kind === 'constant' ? item.value : item.body ? contents(item.body) : []);
}

function namesakeCall({ item }: Method): string {
  return String.raw`(?:${ON_SELF}|${BY_PATH}) ${item.name}(?: :: <[^;]*>)? \(`;
}

function unwrapped(text: string): string {
  const inner = WRAPPER.exec(text)?.slice(1).join('');
  return inner ? unwrapped(inner) : text;
}

const LONGEST_FORWARDER = 400;

/** Whether the method does nothing but call a namesake with its own arguments. */
export function onlyForwards(method: Method): boolean {
  const text = textOf(method);
  return (
    text.length < LONGEST_FORWARDER && new RegExp(`^${namesakeCall(method)}${PASSED_ON}\\)$`).test(unwrapped(text))
  );
}

/** Whether the method calls the namesake of a trait by its path, which shows that its author knows of both. */
export function callsNamesakeOf(method: Method, trait: string): boolean {
  return new RegExp(String.raw`\b${trait} (?:(?::: )?<[^;()]*> )?(?:> )?:: ${method.item.name} `).test(textOf(method));
}

export function haveSameBody(a: Method, b: Method): boolean {
  return textOf(a) !== '' && textOf(a) === textOf(b);
}
