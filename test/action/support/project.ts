import { mkdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test as base, beforeAll } from 'vitest';
import { actionBundle, node24 } from '../../support/bundle.js';
import { tempFolder } from '../../support/repository.js';
import { CREDENTIAL, GitHub, REPOSITORY } from './github.js';
import { type Files, Origin, git } from './origin.js';
import { type Run, type Step, runStep } from './runner.js';
import { SITE } from './site.js';
import type { Trigger } from './triggers.js';

/** The options of the checkout step. */
export interface Checkout {
  /** 0 fetches everything. */
  depth?: number;
  persistCredentials?: boolean;
  path?: string;
  /** Only this folder and the top files are checked out, and no other file's content is fetched. */
  sparse?: string;
  settings?: Record<string, string>;
}

/** A repository on the stand-in for GitHub, with a workflow that checks it out and runs the action. */
export class Project {
  readonly origin = new Origin(tempFolder());
  readonly github = new GitHub(this.origin);
  private readonly folders = [this.origin.folder];

  /** Returns a new workspace that holds `commit`, as the checkout step leaves it. */
  checkout(
    commit: string,
    { depth = 1, persistCredentials = true, path = '', sparse, settings }: Checkout = {},
  ): string {
    const workspace = tempFolder();
    this.folders.push(workspace);
    const clone = join(workspace, path);
    mkdirSync(clone, { recursive: true });
    git(clone, ['init', '--template=']);
    for (const setting of Object.entries(settings ?? {})) git(clone, ['config', ...setting]);
    const wanted = depth > 0 ? [`--depth=${depth}`, commit] : [commit, '+refs/heads/*:refs/remotes/origin/*'];
    git(clone, ['remote', 'add', 'origin', pathToFileURL(this.origin.folder).href]);
    git(clone, ['fetch', '--no-tags', ...(sparse ? ['--filter=blob:none'] : []), 'origin', ...wanted]);
    if (sparse) git(clone, ['sparse-checkout', 'set', sparse]);
    git(clone, ['checkout', '--detach', commit]);
    const { url } = this.github;
    git(clone, ['remote', 'set-url', 'origin', `${url}/${REPOSITORY}`]);
    if (persistCredentials) git(clone, ['config', `http.${url}/.extraheader`, `AUTHORIZATION: basic ${CREDENTIAL}`]);
    return workspace;
  }

  /** Another repository on the same server. */
  addRepository(name: string): Origin {
    const origin = new Origin(tempFolder());
    this.folders.push(origin.folder);
    this.github.otherOrigins.set(name, origin);
    return origin;
  }

  /** Checks out a submodule at a depth of 1, as `submodules: true` does. `url` is where it seems to have come from. */
  checkoutSubmodule(clone: string, folder: string, origin: Origin, url: string): void {
    const commit = git(clone, ['rev-parse', `HEAD:${folder}`]);
    const inside = join(clone, folder);
    git(inside, ['init', '--template=']);
    git(inside, ['fetch', '--depth=1', pathToFileURL(origin.folder).href, commit]);
    git(inside, ['checkout', '--detach', commit]);
    git(inside, ['remote', 'add', 'origin', url]);
  }

  run(trigger: Trigger, step: Step & { workspace?: string } = {}): Promise<Run> {
    return runStep(this.github.url, step.workspace ?? this.checkout(trigger.sha), trigger, step);
  }

  /** Left to the end of the run, so many files would hold up its exit. */
  async remove(): Promise<void> {
    this.github.stop();
    await Promise.all(this.folders.map((folder) => rm(folder, { recursive: true, force: true })));
  }
}

/** `start` makes a project whose `main` has the given files. Most of a run is waiting, so tests run side by side. */
export const test = base.extend<{ start: (files?: Files) => Promise<Project> }>({
  start: async ({ onTestFinished }, use) => {
    await use(async (files = SITE) => {
      const project = new Project();
      project.origin.commit('refs/heads/main', undefined, files);
      await project.github.start();
      onTestFinished(() => project.remove());
      return project;
    });
  },
}).concurrent;

// Building blocks the process, which must not happen while it serves another test's action.
beforeAll(() => void [node24(), actionBundle()]);
