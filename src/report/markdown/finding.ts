// One finding in Markdown.
import type { Finding } from '../../check/findings/report.js';
import { code, codeBlock, plain, prose } from './escape.js';
import { paragraphs, renderWithin } from './layout.js';
import { Mentions } from './mentions.js';
import { type Linker, branchLink, placeLink } from './place.js';

/** Well under GitHub's 65,536 characters, since a review holds many comments. */
const COMMENT_BYTES = 20_000;

/** A comment on the finding's own line. `suggest` says that the commented lines are exactly the suggestion's. */
export function findingComment(finding: Finding, linker: Linker, suggest: boolean): string {
  const suggestion = suggest && finding.suggestion ? codeBlock('suggestion', finding.suggestion.replacement) : '';
  const heading = `**${label(finding)}: ${headline(finding.title, linker)}**`;
  return bounded([heading, ...explanation(finding, linker), suggestion]);
}

/** The same for a reader who is not looking at the line. */
export function findingSection(finding: Finding, linker: Linker): string {
  const heading = `#### ${label(finding)}: ${headline(finding.message, linker)}`;
  const where = `At ${placeLink(finding.location, linker)}, in the crate ${code(finding.crate)}.`;
  return bounded([heading, where, ...explanation(finding, linker)]);
}

export function findingLine(finding: Finding, linker: Linker): string {
  return `${placeLink(finding.location, linker)} **${label(finding)}**: ${headline(finding.message, linker)}`;
}

function label({ code, rule, severity }: Finding): string {
  // A pending conflict's code is for an error that this branch does not have.
  const name = code === null || rule === 'pending-conflict' ? rule : code;
  return severity === 'warning' ? `Warning (${name})` : name;
}

function headline(text: string, linker: Linker): string {
  return prose(text, plain, (quoted) => branchLink(quoted, linker));
}

function bounded(blocks: readonly string[]): string {
  const kept = renderWithin(blocks, COMMENT_BYTES, (block) => block);
  return paragraphs(kept.length < blocks.length ? [...kept, "The rest is in the job's log."] : kept);
}

function explanation(finding: Finding, linker: Linker): string[] {
  const mentions = new Mentions([finding.location, ...finding.related], linker);
  const sentence = (text: string): string => mentions.sentence(text);
  const lines = (texts: readonly string[]): string[] => renderWithin(texts, COMMENT_BYTES / 4, (line) => line);
  const why = [...lines(finding.notes.map(sentence)), ...build(finding)].join('\n');
  const fix = finding.help.length > 0 ? `**Fix:** ${alternatives(finding.help.map(sentence))}.` : '';
  const related = finding.related
    .filter((place) => !mentions.has(place))
    .map((place) => `- ${placeLink(place, linker)}: ${headline(place.message, linker)}`);
  const { example } = finding;
  const sample = example ? paragraphs([prose(example.caption), codeBlock('rust', example.code)]) : '';
  return [why, lines(related).join('\n'), fix, sample];
}

function build({ conditionText, reproduce }: Finding): string[] {
  if (conditionText === null) return reproduce === null ? [] : [`To reproduce: ${code(reproduce)}`];
  return reproduce === null ? [`${prose(conditionText)}.`] : [`${prose(conditionText)}:`, code(reproduce)];
}

function alternatives(clauses: readonly string[]): string {
  return clauses.length < 2 ? clauses.join('') : `${clauses.slice(0, -1).join(', ')}, or ${clauses.at(-1)}`;
}
