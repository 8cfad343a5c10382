// Doc comments as a macro sees them: `/// text` is the tokens `#[doc = r" text"]`.
// Follows `desugar_doc_comments` in rustc_ast.
import { is, tokenAt, type SourceFile, type Token } from './tokens.js';

const DOC_OPENER = /\/(?:\/\/(?!\/)|\*\*(?![*/])|[/*]!)/y;

/** The attribute for the comment between these offsets. Empty if it is an ordinary comment. */
export function docCommentTokens(source: SourceFile, start: number, end: number): Token[] {
  DOC_OPENER.lastIndex = start;
  if (!DOC_OPENER.test(source.text)) return [];
  const isBlock = source.text[start + 1] === '*';
  const written = source.text.slice(start + 3, isBlock ? end - 2 : end);
  const text = isBlock ? written.replaceAll('\r\n', '\n') : written.replace(/\r$/, '');
  const hashes = '#'.repeat((text.match(/"#*/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0));
  const hash: Token = { kind: 'punct', text: '#', source, start, end, children: undefined, via: undefined };
  const group = tokenAt(hash, 'group', '[', [
    tokenAt(hash, 'word', 'doc'),
    tokenAt(hash, 'punct', '='),
    tokenAt(hash, 'literal', `r${hashes}"${text}"${hashes}`),
  ]);
  return source.text[start + 2] === '!' ? [hash, tokenAt(hash, 'punct', '!'), group] : [hash, group];
}

/** Whether the token is the `#` that a doc comment became. */
export function isDocComment(token: Token): boolean {
  return is(token, '#') && token.source.text[token.start] === '/';
}
