import type { Finding } from '../../check/report.js';
import { code, codeBlock, plain, prose } from './escape.js';
import { paragraphs, renderWithin } from './layout.js';
import { placeLink, type Linker, type Place } from './place.js';

/** Well under GitHub's 65,536 characters, since a review holds many comments. */
const COMMENT_BYTES = 20_000;
const MENTIONED_PLACE = /(?<![\p{L}\p{N}_./-])([\p{L}\p{N}_./-]+\.(?:rs|toml):\d+)/u;

/** A comment on the finding's own line. `suggest` says that the commented lines are exactly the suggestion's. */
export function findingComment(finding: Finding, linker: Linker, suggest: boolean): string {
  const suggestion = suggest && finding.suggestion ? codeBlock('suggestion', finding.suggestion.replacement) : '';
  return bounded([`**${label(finding)}: ${prose(finding.title)}**`, ...explanation(finding, linker), suggestion]);
}

/** The same for a reader who is not looking at the line. */
export function findingSection(finding: Finding, linker: Linker): string {
  const facts = [placeLink(finding.location, linker), `${finding.severity} in ${code(finding.crate)}`];
  const heading = `#### ${label(finding)}: ${prose(finding.message)}`;
  return bounded([heading, facts.join(' · '), ...explanation(finding, linker)]);
}

export function findingLine(finding: Finding, linker: Linker): string {
  return `${placeLink(finding.location, linker)} **${label(finding)}**: ${prose(finding.message)}`;
}

function label({ code, rule, severity }: Finding): string {
  const name = code ?? rule;
  return severity === 'warning' ? `Warning (${name})` : name;
}

function bounded(blocks: readonly string[]): string {
  return paragraphs(renderWithin(blocks, COMMENT_BYTES, (block) => block));
}

function explanation(finding: Finding, linker: Linker): string[] {
  // Two branches can have the same file and line, so each mention takes the next place of that name.
  const unmentioned = new Set<Place>([finding.location, ...finding.related]);
  const mention = (text: string): string => {
    const place = [...unmentioned].find(({ file, line }) => `${file}:${line}` === text) ?? parsePlace(text);
    unmentioned.delete(place);
    return linker.pageOf(place) ? placeLink(place, linker) : plain(text);
  };
  const withLinks = (words: string): string =>
    words
      .split(MENTIONED_PLACE)
      .map((piece, index) => (index % 2 === 1 ? mention(piece) : plain(piece)))
      .join('');
  const sentence = (text: string): string => prose(text, withLinks);
  const why = [...finding.notes.map(sentence), build(finding)].filter((line) => line !== '').join('\n');
  const fix = finding.help.length > 0 ? `**Fix:** ${alternatives(finding.help.map(sentence))}.` : '';
  const related = finding.related
    .filter((place) => unmentioned.has(place))
    .map((place) => `- ${placeLink(place, linker)}: ${prose(place.message)}`);
  const { example } = finding;
  const sample = example ? paragraphs([prose(example.caption), codeBlock('rust', example.code)]) : '';
  return [why, renderWithin(related, COMMENT_BYTES / 4, (line) => line).join('\n'), fix, sample];
}

function build({ conditionText, reproduce }: Finding): string {
  if (conditionText === null) return reproduce === null ? '' : `To reproduce: ${code(reproduce)}`;
  return reproduce === null ? `${prose(conditionText)}.` : `${prose(conditionText)}:\n${code(reproduce)}`;
}

function alternatives(clauses: readonly string[]): string {
  return clauses.length < 2 ? clauses.join('') : `${clauses.slice(0, -1).join(', ')}, or ${clauses.at(-1)}`;
}

function parsePlace(text: string): Place {
  const colon = text.lastIndexOf(':');
  return { file: text.slice(0, colon), line: Number(text.slice(colon + 1)) };
}
