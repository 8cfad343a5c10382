// Says which builds have a fault: as a predicate, in words, and as the command that shows it.
import { listInWords } from '../../base/words.js';
import { ALWAYS, and, NEVER, type Condition } from '../../cfg/condition.js';
import { platformsOf, triplesIn } from '../../cfg/platforms.js';
import { printOption } from '../../cfg/predicate.js';
import { onCheckedPlatform } from '../features/target-cfg.js';
import type { Target, Workspace } from '../model.js';
import { conditionInWords, conditionString } from './condition-text.js';
import { commandFor, simplestInvocation, USUAL_TRIPLE, type Invocation } from './reproduce.js';

export interface Description {
  readonly condition: string | null;
  readonly conditionText: string | null;
  readonly notes: string[];
  readonly reproduce: string;
}

/** A fault's builds, over build variables, and its condition, over atoms. */
export interface Failure {
  readonly failing: Condition;
  readonly possible: Condition;
  readonly atoms: Condition;
  readonly prefer?: Condition;
}

const MOST_TRIPLES = 5;

function nameTriples(triples: readonly string[]): string {
  const names = triples.slice(0, MOST_TRIPLES).map((triple) => `\`${triple}\``);
  return listInWords(triples.length > MOST_TRIPLES ? [...names, `${triples.length - MOST_TRIPLES} more`] : names);
}

function platformNotes(target: Target, { failing, possible }: Failure): string[] {
  const checked = platformsOf(and(possible, onCheckedPlatform(target.package.settings)));
  const affected = platformsOf(failing);
  if ((checked & ~affected) === 0n) return [];
  const [failsOn, worksOn] = [triplesIn(checked & affected), triplesIn(checked & ~affected)];
  const where =
    failsOn.length === 0
      ? `It fails on ${nameTriples(triplesIn(affected))}, where the code can never be built without it.`
      : `Of the checked platforms, it fails on ${failsOn.length > 2 * worksOn.length ? `all but ${nameTriples(worksOn)}` : nameTriples(failsOn)}.`;
  return [`${where} The \`targets\` setting chooses the platforms to check.`];
}

function commandNotes(target: Target, build: Invocation): string[] {
  const notes: string[] = [];
  const { selection } = build;
  if (selection === 'workspace')
    notes.push('Building the whole workspace unifies the features that its members ask for.');
  else if (selection === 'default members')
    notes.push('A plain `cargo check` unifies the features that the default members ask for.');
  else if (selection !== target.package)
    notes.push(
      `\`${target.package.name}\` is no member of the workspace, and is built as a dependency of \`${selection.name}\`.`,
    );
  if (build.runsOnHost && build.triple !== USUAL_TRIPLE) {
    notes.push(`This crate is compiled for the machine that builds it, so run the command on \`${build.triple}\`.`);
  }
  if (build.mustBeUnset.length > 0) {
    const names = listInWords(build.mustBeUnset.map((option) => `\`cfg(${printOption(option)})\``));
    notes.push(`The command fails only where the build script and Cargo's configuration leave ${names} unset.`);
  }
  return notes;
}

export function describe(workspace: Workspace, target: Target, failure: Failure): Description {
  const { failing, atoms, prefer = ALWAYS } = failure;
  const preferred = and(failing, prefer);
  const build = simplestInvocation(workspace, target, preferred === NEVER ? failing : preferred);
  return {
    condition: conditionString(atoms, target.package),
    conditionText: conditionInWords(atoms, target.package),
    notes: [...platformNotes(target, failure), ...commandNotes(target, build)],
    reproduce: commandFor(workspace, target, build),
  };
}
