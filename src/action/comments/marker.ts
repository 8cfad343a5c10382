import { createHash } from 'node:crypto';

/** The hidden first line by which a later run knows its own comments. `docs/action.md` gives the format. */
export type Marker =
  | { readonly kind: 'review' | 'summary'; readonly scope: string }
  | { readonly kind: 'finding' | 'fixed'; readonly scope: string; readonly rule: string; readonly fingerprint: string };

const MARKER =
  /^<!-- rust-coherence:v1 (?:(review|summary) scope=(\w+)|(finding|fixed) scope=(\w+) rule=([\w-]+) fingerprint=(\w+)) -->/;

/** Jobs that check different folders of one pull request keep to their own comments. */
export function scopeOf(roots: readonly string[]): string {
  return createHash('sha256').update(roots.toSorted().join('\n')).digest('hex').slice(0, 8);
}

export function withMarker(marker: Marker, text: string): string {
  const finding = 'fingerprint' in marker ? ` rule=${marker.rule} fingerprint=${marker.fingerprint}` : '';
  return `<!-- rust-coherence:v1 ${marker.kind} scope=${marker.scope}${finding} -->\n\n${text}`;
}

/** Only at the very start: further in, it may be text that another bot has quoted. */
export function readMarker(body: string): Marker | undefined {
  const [, whole, wholeScope = '', kind, scope = '', rule = '', fingerprint = ''] = MARKER.exec(body) ?? [];
  if (whole === 'review' || whole === 'summary') return { kind: whole, scope: wholeScope };
  if (kind === 'finding' || kind === 'fixed') return { kind, scope, rule, fingerprint };
  return undefined;
}

export function withoutMarker(body: string): string {
  return body.replace(MARKER, '').trim();
}

/** Links name a commit. One that differs only in that is still right, and not worth an edit on every push. */
export function saysTheSame(a: string, b: string): boolean {
  const essence = (body: string): string =>
    body
      .replace(/\/blob\/[0-9a-f]+\//g, '/')
      .replaceAll('\r\n', '\n')
      .trim();
  return essence(a) === essence(b);
}
