interface Span {
  readonly file_name: string;
  readonly line_start: number;
  readonly line_end: number;
  readonly is_primary: boolean;
  readonly expansion: { readonly span: Span } | null;
}

interface Diagnostic {
  readonly level: string;
  readonly message: string;
  readonly code: { readonly code: string } | null;
  readonly spans: readonly Span[];
}

export interface Lines {
  readonly file: string;
  readonly line: number;
  readonly endLine: number;
}

export interface CompilerError {
  readonly code: string | null;
  readonly message: string;
  /** Primary places first. A place inside a macro is given as the outermost call. */
  readonly places: readonly Lines[];
}

/** The errors in the JSON lines that rustc or cargo printed. */
export function compilerErrors(output: string): CompilerError[] {
  return output
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .flatMap((line) => {
      const parsed = JSON.parse(line) as { readonly reason?: string; readonly message?: Diagnostic };
      return parsed.reason === undefined ? [parsed as unknown as Diagnostic] : (parsed.message ?? []);
    })
    .filter(({ level, message }) => level.startsWith('error') && !message.startsWith('aborting due to'))
    .map(({ code, message, spans }) => ({
      code: code?.code ?? null,
      message,
      places: spans.toSorted((a, b) => Number(b.is_primary) - Number(a.is_primary)).map(outermost),
    }));
}

function outermost(span: Span): Lines {
  if (span.expansion) return outermost(span.expansion.span);
  return { file: span.file_name, line: span.line_start, endLine: span.line_end };
}
