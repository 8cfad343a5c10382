import { downloadsIn } from './compare.js';
import { inFolder, projectOf } from './program/packages.js';
import type { Example } from './shrink.js';

/** The example as a file for test/cases, with rustc's errors as its markers. */
export function caseText({ trial, disagreement }: Example): string {
  const project = projectOf(trial.workspace);
  const downloaded = Object.keys(downloadsIn(disagreement.view, project, trial.odd));
  const files = [
    project.repository,
    ...Object.entries(project.registry).map(([name, own]) => inFolder(`registry:${name}`, own)),
  ].flatMap((each) => Object.entries(each));
  const marked = (path: string, line: string, index: number): string => {
    const here = trial.errors.filter(({ places: [place] }) => place?.file === path && place.line === index + 1);
    return here.length > 0 ? `${line} //~ ${[...new Set(here.map(({ code }) => code))].join(' ')}` : line;
  };
  const lines = (path: string, text: string): string[] => text.split('\n').map((line, at) => marked(path, line, at));
  return [
    `# Why: ${describeExample({ trial, disagreement }).split('\n')[0]}\n`,
    downloaded.length > 0 ? `# Downloaded: ${downloaded.join(' ')}\n` : '',
    ...files.map(([path, text]) => `--- ${path}\n${lines(path, text).join('\n')}`),
  ].join('');
}

export function describeExample({ trial, disagreement: { kind, view, code, detail } }: Example): string {
  return `${trial.name}: ${kind} (${view}): ${code ?? ''} ${detail}`;
}
