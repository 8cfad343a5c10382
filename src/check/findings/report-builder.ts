// Collects findings, undecided places and counts into the report.
import { once } from '../../base/collections.js';
import { InputError } from '../../base/errors.js';
import { LimitReached } from '../../base/limits.js';
import { listInWords } from '../../base/words.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { allowCommentsIn } from '../../syntax/lexer/allow-comments.js';
import type { Change } from '../diff/change.js';
import { updatedPackages } from '../reach/updated-packages.js';
import type { Tree, Unit } from '../trees/tree.js';
import { distinctFindings } from './finding.js';
import { compareLocations, placeOfMark } from '../locations.js';
import { withSimplestGatesFirst } from './gate-findings.js';
import type { Finding, Report, Suppressed, Undecided } from './report.js';
import { looseningsIn, suppressionOf, validateComments } from './suppressions.js';
import { isInCheckedBuild, uncheckedCodeIn } from './unchecked-code.js';
import { UnknownMacroUses } from './unknown-macros.js';

const MOST_NAMED = 3;

/** Gathers what is learnt of each crate. With a base, undecided code is listed only where the change touches it or updates what it needs. */
export class ReportBuilder {
  private readonly findings: Finding[] = [];
  private readonly undecided = new Map<string, Undecided>();
  private readonly unknownMacros = new UnknownMacroUses();
  private readonly suppressed = new Map<string, Suppressed>();
  private readonly failures: Report['failures'][number][] = [];
  private readonly files = new Set<string>();
  private crates = 0;
  private impls = 0;
  private bodies = 0;

  constructor(
    private readonly tree: Tree,
    private readonly change: Change | undefined,
  ) {
    for (const { file, reason } of tree.workspaces.flatMap(({ problems }) => problems)) {
      this.undecided.set(`${file} ${reason}`, { file, line: 1, reason });
    }
  }

  /** Keeps a limit, or a fault of our own, in one crate from costing the others. Undefined if `work` did not end. */
  guard<T>(unit: Unit, work: () => T): T | undefined {
    const { package: pkg, path } = unit.target;
    try {
      return work();
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (error instanceof LimitReached) {
        this.addUndecided(unit, { file: path, line: 1, reason: `the crate was not checked in full: ${error.message}` });
      } else {
        this.failures.push({
          crate: `${pkg.name} (${unit.label})`,
          cause: error instanceof Error ? error.message : String(error),
        });
      }
      return undefined;
    }
  }

  addCrate(unit: Unit): void {
    this.crates++;
    this.impls += contentsOf(unit.crate, 'own').impls.length;
    for (const [path, source] of unit.crate.files) {
      if (!this.change && !this.files.has(path)) validateComments(path, allowCommentsIn(source));
      this.files.add(path);
    }
    for (const code of uncheckedCodeIn(unit.crate)) {
      const { macro, reason } = code;
      const place = placeOfMark(code);
      if (!place || !(code.isDamage || this.isTouched(place.file)) || !isInCheckedBuild(unit, code)) continue;
      if (macro === undefined) this.addUndecided(unit, { ...place, reason });
      else if (!unit.target.package.settings.ignores(place.file)) this.unknownMacros.add(macro, place, reason);
    }
  }

  /** For a crate in which only some functions needed checking. */
  addBodies(count: number): void {
    this.bodies += count;
  }

  addUndecidedDiagnostic(unit: Unit, diagnostic: Diagnostic, reason: string): void {
    const places = diagnostic.marks.flatMap((mark) => placeOfMark(mark) ?? []);
    const isUpdated = (name: string): boolean => reason.includes(`\`${name}\``);
    const place = [...this.updated()].some(isUpdated) ? places[0] : places.find(({ file }) => this.isTouched(file));
    // A warning that is not proved is not worth a reader's time.
    if (place && diagnostic.code !== null)
      this.addUndecided(unit, { ...place, reason: `${diagnostic.code} is possible, but ${reason}` });
  }

  addFinding(unit: Unit, finding: Finding): void {
    const suppression = suppressionOf(finding, this.tree.snapshot, unit.target.package.settings);
    if (suppression) this.suppressed.set(JSON.stringify([finding.location, finding.message]), suppression);
    else this.findings.push(finding);
  }

  /** `uncheckedFiles` are the changed `.rs` files that belong to no checked crate. */
  finish(uncheckedFiles: readonly string[]): Report {
    const undecided = [...this.undecided.values(), ...this.unknownMacros.rows()].sort(compareLocations);
    return {
      version: 1,
      findings: withSimplestGatesFirst(distinctFindings(this.findings)),
      undecided,
      suppressed: [...this.suppressed.values()].sort(compareLocations),
      loosened: this.change ? looseningsIn(this.change, uncheckedFiles) : [],
      uncheckedFiles,
      notices: this.notices(undecided.length > 0),
      failures: this.failures,
      stats: {
        crates: this.crates,
        files: this.files.size,
        impls: this.impls,
        ...(this.bodies > 0 && { bodies: this.bodies }),
      },
    };
  }

  private isTouched(file: string): boolean {
    return this.change?.lines.paths.has(file) ?? true;
  }

  private addUndecided({ target }: Unit, { file, line, reason }: Undecided): void {
    const key = `${file}:${line}`;
    if (!this.undecided.has(key) && !target.package.settings.ignores(file))
      this.undecided.set(key, { file, line, reason });
  }

  private readonly updated = once(() => (this.change ? updatedPackages(this.change) : new Set<string>()));

  /** What an update brings is unknown even where no place is undecided, so it is never passed over. */
  private notices(hasUndecided: boolean): string[] {
    const lacking = [...this.tree.unfetched()].filter((name) => hasUndecided || this.updated().has(name));
    const names = lacking.sort().map((name) => `\`${name}\``);
    // A download that failed is reported with its cause, by whoever ran it.
    if (names.length === 0 || this.tree.workspaces.some(({ downloads }) => downloads)) return [];
    const listed =
      names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), `${names.length - MOST_NAMED} more`] : names;
    return [
      `The source of ${listInWords(listed)} is not on this machine. Downloading it would decide more: use \`--fetch\`, or in a workflow \`fetch-dependencies: true\`.`,
    ];
  }
}
