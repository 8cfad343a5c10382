import { appendFileSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import * as core from '@actions/core';
import { InputError } from '../base/errors.js';
import type { Report } from '../check/findings/report.js';
import { toolVersion } from '../host/toolkit.js';
import { renderJson } from '../report/json.js';
import { renderSarif } from '../report/sarif.js';
import { ancestors } from '../source/git/repository.js';
import type { Job } from './event.js';
import type { Outputs } from './inputs.js';
import { log, messageOf } from './log.js';
import { isInside } from './trees/checkout.js';

/** The absolute path. A pull request can commit a link in place of a folder, so none is followed in the workspace. */
export function sarifPath({ workspace }: Job, input: string | undefined): string | undefined {
  if (input === undefined) return undefined;
  const file = resolve(workspace, input);
  const folder = ancestors(dirname(file)).find((above) => existsSync(above)) ?? workspace;
  const direct = join(realpathSync.native(workspace), relative(workspace, folder));
  if (isInside(workspace, folder) && relative(direct, realpathSync.native(folder)) !== '') {
    throw new InputError(`the input \`sarif-file\` leads through a symbolic link, in \`${input}\`; use a real folder`);
  }
  return file;
}

export function writeOutputs(job: Job, report: Report, sarifFile: string | undefined): void {
  const reportFile = join(mkdtempSync(join(job.temp, 'rust-coherence-')), 'report.json');
  writeFileSync(reportFile, renderJson(report));
  const errors = report.findings.filter((finding) => finding.severity === 'error').length;
  const outputs: Outputs = { errors, warnings: report.findings.length - errors, 'report-file': reportFile };
  for (const [name, value] of Object.entries(outputs)) core.setOutput(name, value);
  if (sarifFile !== undefined) writeSarif(sarifFile, renderSarif(report, toolVersion()));
}

function writeSarif(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    // What is there may be a link, which has to be replaced and not written through.
    rmSync(file, { force: true });
    writeFileSync(file, text, { flag: 'wx' });
  } catch (error) {
    throw new InputError(`cannot write the SARIF file (${messageOf(error)}); set \`sarif-file\` to another path`);
  }
}

/** The log and the annotations say the same, so a runner with no summaries costs nothing. */
export function writeSummary(env: NodeJS.ProcessEnv, markdown: string): void {
  try {
    if (env.GITHUB_STEP_SUMMARY) appendFileSync(env.GITHUB_STEP_SUMMARY, `${markdown}\n`);
  } catch (error) {
    log(`Could not write the job summary: ${messageOf(error)}.`);
  }
}
