// The action's steps in order: choose the commits, check, write the outputs, annotate and comment.
import * as core from '@actions/core';
import type { Report } from '../check/findings/report.js';
import { downloadTally, openDownloader, withDownloadNotices } from '../host/downloads.js';
import { exitCode, runCheck } from '../host/run-check.js';
import { loadToolkit } from '../host/toolkit.js';
import { jobSummary } from '../report/markdown/summary.js';
import { renderText } from '../report/text.js';
import { annotateReport } from './annotations.js';
import { scopeOf } from './comments/marker.js';
import { syncComments } from './comments/sync.js';
import { readJob } from './event.js';
import { connect } from './github/connect.js';
import { readInputs } from './inputs.js';
import { placesOf } from './lines/published.js';
import { log } from './log.js';
import { NO_OTHER_PULLS, type OtherPulls, mergeOtherPulls } from './other-pulls.js';
import { sarifPath, writeOutputs, writeSummary } from './outputs.js';
import { basicCredential } from './trees/credentials.js';
import { type CheckedOutTrees, openTrees } from './trees/trees.js';

const NOTHING_CHECKED: Report = {
  version: 1,
  findings: [],
  undecided: [],
  suppressed: [],
  loosened: [],
  uncheckedFiles: [],
  notices: [],
  failures: [],
  stats: { crates: 0, files: 0, impls: 0 },
};

/** One step of a workflow, from its inputs to its exit code. Throws if the check cannot run. */
export async function run(env: NodeJS.ProcessEnv): Promise<0 | 1 | 2> {
  const inputs = readInputs(core.getInput);
  const token = inputs['github-token'];
  if (token !== undefined) core.setSecret(basicCredential(token));
  const job = readJob(env);
  const { event } = job;
  const sarifFile = sarifPath(job, inputs['sarif-file']);
  if (event.kind === 'deletion') {
    log('This push deletes a branch or a tag, so there is nothing to check.');
    writeOutputs(job, NOTHING_CHECKED, sarifFile);
    return 0;
  }

  const trees = openTrees(job, event, inputs, env);
  const { head, base, roots } = trees;
  const pull = 'pull' in event ? event.pull : undefined;
  const wanted = inputs['open-pull-requests'];
  const others =
    pull && wanted > 0
      ? await mergeOtherPulls(async () => (await connect(job, pull, token)).others(pull.baseBranch, wanted), trees)
      : NO_OTHER_PULLS;
  const secrets = token === undefined ? [] : [token, basicCredential(token)];
  const downloader = inputs['fetch-dependencies']
    ? openDownloader({ env, checkout: trees.repository.root, secrets })
    : undefined;
  const toolkit = await loadToolkit(env, downloader);
  const report = withDownloadNotices(runCheck({ head, base, roots, toolkit }, others.branches), downloader);
  const tally = downloadTally(downloader);
  if (tally !== undefined) log(tally);
  writeOutputs(job, report, sarifFile);
  logReport(report, trees, others);

  const places = placesOf(job, trees, others.pulls);
  const problems = [...others.problems];
  if (pull && inputs.comment) {
    const isComplete = (rule: string): boolean =>
      report.failures.length === 0 && (rule !== 'pending-conflict' || comparedAll(report, others));
    const subject = { findings: report.findings, scope: scopeOf(roots), head: pull.head, places, isComplete };
    problems.push(...(await syncComments(() => connect(job, pull, token), report, subject)));
  }
  annotateReport(report, problems, places);
  writeSummary(env, jobSummary(report, { scope: trees.description, problems }, places));
  // Which pull requests are open is the API's word and other people's doing, so it never decides the verdict.
  const own = report.findings.filter((finding) => finding.rule !== 'pending-conflict');
  return exitCode({ ...report, findings: own }, inputs['fail-on']);
}

function comparedAll({ otherBranches }: Report, others: OtherPulls): boolean {
  const missed = otherBranches?.skipped.some(
    ({ reason }) => reason === 'could not be fetched' || reason === 'could not be compared',
  );
  return others.problems.length === 0 && !missed;
}

function logReport(report: Report, trees: CheckedOutTrees, others: OtherPulls): void {
  const branches = new Map(others.branches.flatMap((one) => ('other' in one ? [[one.name, one.other] as const] : [])));
  const text = renderText(report, { source: trees.head, branches, verbose: core.isDebug() });
  // Indented, or a problem matcher for rustc from an earlier step would annotate each finding a second time.
  log(`${trees.description}\n\n${text.replace(/^(?=.)/gm, '  ')}`);
}
