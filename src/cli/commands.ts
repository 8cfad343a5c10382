import { readFileSync } from 'node:fs';
import { listImpls } from '../check/list-impls.js';
import { assetPath } from '../host/assets.js';
import { exitCode, otherBranch, runCheck } from '../host/run-check.js';
import { loadToolkit, toolVersion } from '../host/toolkit.js';
import { explain, findRule } from '../report/explain.js';
import { renderImplsJson, renderImplsText } from '../report/impls.js';
import { renderJson } from '../report/json.js';
import { renderSarif } from '../report/sarif.js';
import { renderText } from '../report/text.js';
import type { ProcessEnv } from '../source/git/git.js';
import type { CheckCommand, Command, ImplsCommand } from './arguments.js';
import { helpText } from './help.js';
import { locate } from './locate.js';
import { usesColour, withProgress } from './terminal.js';

export interface CommandResult {
  readonly output: string;
  readonly exitCode: 0 | 1 | 2;
  /** The cause of exit code 2. */
  readonly problem?: string;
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
  const { repository, head, root } = locate(command.path, command.head, env);
  const ours = command.head ?? 'HEAD';
  const base = command.base === undefined ? undefined : repository.commit(repository.mergeBase(command.base, ours));
  const others = command.others.map((name) =>
    otherBranch(name, repository, ours, repository.resolve(name), { tree: head }),
  );
  const toolkit = await loadToolkit(env);
  const report = withProgress(env, (onProgress) =>
    runCheck({ head, base, roots: [root], toolkit, onProgress }, others),
  );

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
    problem: failure && `internal fault in checking ${failure.crate}: ${failure.cause}; please report it`,
  };
}

async function queryIndex(command: ImplsCommand, env: ProcessEnv): Promise<CommandResult> {
  const { head, root } = locate(command.path, command.head, env);
  const toolkit = await loadToolkit(env);
  const impls = withProgress(env, (onProgress) =>
    listImpls({ head, roots: [root], toolkit, onProgress }, command.query),
  );
  const output =
    command.format === 'json' ? renderImplsJson(impls) : renderImplsText(impls, usesColour(command.colour, env));
  return { output, exitCode: 0 };
}
