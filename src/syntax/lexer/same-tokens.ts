// Compares two versions of a file as programs: by their tokens, whatever the comments and the layout.
import { contents, lex, UNREADABLE } from './lexer.js';
import { textAt } from './places.js';
import { is, touch, type SourceFile, type Token } from './tokens.js';

/** The braces of one function in both versions. */
export interface EditedBody {
  readonly before: Token;
  readonly after: Token;
}

/** The functions whose bodies differ, if nothing else does. So an empty list means the same program. */
export function editedBodiesOf(before: SourceFile, after: SourceFile): EditedBody[] | undefined {
  const [old, now] = [lex(before), lex(after)];
  if (old.damage.length + now.damage.length > 0) return before.text === after.text ? [] : undefined;
  const edited: EditedBody[] = [];
  return areSame(old.tokens, now.tokens, edited) ? edited : undefined;
}

/** With `edited`, a function's body may differ, and is added to it. */
function areSame(old: readonly Token[], now: readonly Token[], edited?: EditedBody[]): boolean {
  return (
    old.length === now.length &&
    old.every((token, at) => {
      // A macro can make anything of what looks like a body.
      const isForMacro = is(old[at - 1], '!') || is(old[at - 2], '!') || is(old[at - 1], '#');
      return (
        isSame(token, now[at] as Token, isForMacro ? undefined : edited) && isJoined(old, at) === isJoined(now, at)
      );
    })
  );
}

function isSame(old: Token, now: Token, edited: EditedBody[] | undefined): boolean {
  if (old.kind !== now.kind || old.text !== now.text || old.text === UNREADABLE) return false;
  if (old.kind !== 'group') return true;
  if (old.children || now.children) return areSame(contents(old), contents(now), edited);
  if (textAt(old) === textAt(now) || areSame(contents(old), contents(now))) return true;
  edited?.push({ before: old, after: now });
  return !!edited;
}

/** The lexer leaves `>>` and `<=` in two pieces, which a macro can tell from `> >` and `< =`. */
function isJoined(tokens: readonly Token[], at: number): boolean {
  const token = tokens[at] as Token;
  const next = tokens[at + 1];
  if (token.text !== '<' && token.text !== '>') return false;
  return next?.kind === 'punct' && /^[<>=-]/.test(next.text) && touch(token, next);
}
