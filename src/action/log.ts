import * as core from '@actions/core';

export type Level = 'error' | 'warning' | 'notice';

/** The runner cuts a message at 4,096 characters. */
const LONGEST_ANNOTATION = 4000;

/** The only way to the job's log, since the runner obeys commands that it finds in any line of output. */
export function log(text: string): void {
  const lines = text.split(/\r\n|[\r\n]/).map((line) => defuse(line).replace(/^(\s*):(?=:)/, '$1: '));
  core.info(lines.join('\n'));
}

export function annotate(level: Level, message: string, properties: core.AnnotationProperties = {}): void {
  const text = message.length > LONGEST_ANNOTATION ? `${message.slice(0, LONGEST_ANNOTATION)}…` : message;
  core[level](defuse(text), { ...properties, title: defuse(properties.title ?? 'rust-coherence') });
}

/** The older `##[command]` form counts anywhere in a line. Control characters could restyle or hide the log. */
function defuse(text: string): string {
  return text.replaceAll('##[', '## [').replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/\s+/g, ' ').trim();
}
