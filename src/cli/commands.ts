// Runs a `Command`, and returns what to print.
import { readFileSync } from 'node:fs';
import { listImpls } from '../check/list-impls.js';
import { assetPath } from '../host/assets.js';
import { downloadNotices, downloadTally, openDownloader, withDownloadNotices } from '../host/downloads.js';
import { exitCode, otherBranch, runCheck } from '../host/run-check.js';
import { loadToolkit, toolVersion } from '../host/toolkit.js';
import { explain, findRule } from '../report/explain.js';
import { renderImplsJson, renderImplsText } from '../report/impls.js';
import { renderJson } from '../report/json.js';
import { renderSarif } from '../report/sarif.js';
import { renderText } from '../report/text.js';
import type { Downloader } from '../source/cargo/downloader.js';
import { withGeneratedLockfiles } from '../source/cargo/generated-lockfiles.js';
import type { ProcessEnv } from '../source/git/git.js';
import type { Snapshot } from '../source/snapshot.js';
import type { CheckCommand, Command, ImplsCommand } from './arguments.js';
import { helpText } from './help.js';
import { locate, type Located } from './locate.js';
import { Progress, usesColour } from './terminal.js';

export interface CommandResult {
  readonly output: string;
  readonly exitCode: 0 | 1 | 2;
  /** The cause of exit code 2. */
  readonly problem?: string;
  /** Lines for standard error. */
  readonly remarks?: readonly string[];
}

export async function execute(command: Command, env: ProcessEnv): Promise<CommandResult> {
  switch (command.kind) {
    case 'check':
      return checkTree(command, env);
    case 'impls':
      return queryIndex(command, env);
    case 'explain':
      return { output: explain(findRule(command.topic), readFileSync(assetPath('rules.md'), 'utf8')), exitCode: 0 };
    case 'help':
      return { output: helpText(), exitCode: 0 };
    case 'version':
      return { output: `rust-coherence ${toolVersion()}\n`, exitCode: 0 };
  }
}

async function checkTree(command: CheckCommand, env: ProcessEnv): Promise<CommandResult> {
  const located = locate(command.path, command.head, env);
  const { repository, root } = located;
  const ours = command.head ?? 'HEAD';
  // A hook runs with `--base HEAD`, and everything is new in a first commit.
  const isFirstCommit = command.base === 'HEAD' && command.head === undefined && repository.isUnborn();
  const { head, base } =
    command.base === undefined || isFirstCommit
      ? { ...located, base: undefined }
      : compared(located, command.base, ours);
  const others = command.others.map((name) =>
    otherBranch(name, repository, ours, repository.resolve(name), { tree: head }),
  );
  const progress = new Progress(env);
  const downloader = downloaderFor(command, repository.root, progress, env);
  const request = {
    head,
    base,
    roots: [root],
    toolkit: await loadToolkit(env, downloader),
    onProgress: progress.checking,
  };
  const report = withDownloadNotices(
    progress.during(() => runCheck(request, others)),
    downloader,
  );
  const tally = progress.isVisible || command.verbose ? downloadTally(downloader) : undefined;

  const renderers = {
    json: (): string => renderJson(report),
    sarif: (): string => renderSarif(report, toolVersion()),
    text: (): string =>
      renderText(report, {
        source: head,
        branches: new Map(
          others.flatMap((branch) => ('other' in branch ? [[branch.name, branch.other] as const] : [])),
        ),
        colour: usesColour(command.colour, env),
        verbose: command.verbose,
      }),
  };
  const [failure] = report.failures;
  return {
    output: renderers[command.format](),
    exitCode: exitCode(report, command.failOn),
    remarks: tally === undefined ? [] : [tally],
    problem: failure && `internal fault in checking ${failure.crate}: ${failure.cause}; please report it`,
  };
}

async function queryIndex(command: ImplsCommand, env: ProcessEnv): Promise<CommandResult> {
  const { repository, head, root } = locate(command.path, command.head, env);
  const progress = new Progress(env);
  const downloader = downloaderFor(command, repository.root, progress, env);
  const request = { head, roots: [root], toolkit: await loadToolkit(env, downloader), onProgress: progress.checking };
  const impls = progress.during(() => listImpls(request, command.query));
  const output =
    command.format === 'json' ? renderImplsJson(impls) : renderImplsText(impls, usesColour(command.colour, env));
  return { output, exitCode: 0, remarks: downloadNotices(downloader) };
}

function compared({ repository, head }: Located, revision: string, ours: string): { head: Snapshot; base: Snapshot } {
  const base = repository.commit(repository.mergeBase(revision, ours));
  const withLockfiles = withGeneratedLockfiles(repository.root, head, [base, repository.commit(ours)]);
  return { head: withLockfiles(head), base: withLockfiles(base) };
}

function downloaderFor(
  { fetch }: CheckCommand | ImplsCommand,
  checkout: string,
  progress: Progress,
  env: ProcessEnv,
): Downloader | undefined {
  return fetch ? openDownloader({ env, checkout, secrets: [], onProgress: progress.downloading }) : undefined;
}
