import type { Finding, Location, Report } from '../check/findings/report.js';
import { isProof, RULE_NAMES, RULES, type Rule } from '../rules/registry.js';
import { toJson } from './json.js';

/** GitHub refuses a run with more results. */
const MAX_RESULTS = 25_000;

/** SARIF 2.1.0, in the form that GitHub's code scanning reads. */
export function renderSarif(report: Report, toolVersion?: string): string {
  const leftOut = report.findings.length - MAX_RESULTS;
  const notices = [
    ...report.notices,
    ...(leftOut > 0 ? [`${leftOut} findings past the limit on results are left out.`] : []),
  ];
  return toJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'rust-coherence', semanticVersion: toolVersion, rules: RULES.map(describeRule) } },
        columnKind: 'unicodeCodePoints',
        invocations: [
          {
            executionSuccessful: report.failures.length === 0,
            toolExecutionNotifications: [
              ...report.failures.map(({ crate, cause }) => ({
                level: 'error',
                message: message(`${crate} was not checked: ${cause}`),
              })),
              ...notices.map((notice) => ({ level: 'note', message: message(notice) })),
              ...report.undecided.map(({ file, line, reason }) => ({
                level: 'note',
                message: message(`Undecided: ${reason}`),
                locations: [{ physicalLocation: { artifactLocation: artifact(file), region: { startLine: line } } }],
              })),
            ],
          },
        ],
        results: report.findings.slice(0, MAX_RESULTS).map(describeFinding),
      },
    ],
  });
}

function describeRule({ name, codes, defaultSeverity, summary, description, remedy }: Rule): object {
  return {
    id: name,
    shortDescription: { text: summary },
    fullDescription: { text: description },
    help: { text: `${remedy} For more, run \`rust-coherence explain ${name}\`.` },
    defaultConfiguration: { level: defaultSeverity },
    properties: {
      tags: ['correctness', ...codes],
      precision: isProof(name) ? 'very-high' : 'high',
    },
  };
}

function describeFinding(finding: Finding): object {
  const { code, crate, condition, conditionText, reproduce } = finding;
  const paragraphs = [
    code ? `${code}: ${finding.message}` : finding.message,
    ...finding.notes,
    conditionText && `${conditionText}.`,
    finding.help.length > 0 && `Fix: ${finding.help.join('; or ')}.`,
    reproduce && `Reproduce: \`${reproduce}\``,
  ];
  return {
    ruleId: finding.rule,
    ruleIndex: RULE_NAMES.indexOf(finding.rule),
    level: finding.severity,
    message: message(paragraphs.filter(Boolean).join('\n')),
    locations: [{ physicalLocation: physicalLocation(finding.location) }],
    // A line of another branch would point at the wrong code in this commit.
    relatedLocations: finding.related
      .filter((place) => place.branch === undefined)
      .map((place, index) => ({
        id: index + 1,
        message: message(place.message),
        physicalLocation: physicalLocation(place),
      })),
    // The only key by which GitHub matches alerts between runs.
    partialFingerprints: { primaryLocationLineHash: finding.fingerprint },
    properties: { code, crate, condition, reproduce },
  };
}

/** In a SARIF message, `[text](target)` is a link unless its brackets are escaped. */
function message(text: string): object {
  return { text: text.replaceAll('](', '\\](') };
}

function physicalLocation({ file, line, column, endLine, endColumn }: Location): object {
  return { artifactLocation: artifact(file), region: { startLine: line, startColumn: column, endLine, endColumn } };
}

function artifact(file: string): object {
  return { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' };
}
