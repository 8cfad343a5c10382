// What a change does to the text of each crate: nothing, something inside some functions alone, or anything else.
import { cached, once } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { filesOf, hasFile } from '../../resolve/crates/file-owner.js';
import { textOf } from '../../resolve/crates/texts.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { editedBodiesOf, type EditedBody } from '../../syntax/lexer/same-tokens.js';
import type { SourceFile } from '../../syntax/lexer/tokens.js';
import type { Change } from '../diff/change.js';
import type { Unit } from '../trees/tree.js';
import { nameMorePlatforms } from '../verdicts/named-platforms.js';
import { FileReaders } from './file-readers.js';
import { sealedBodies } from './sealed-bodies.js';

export type CrateEdit =
  { readonly kind: 'none' | 'items' } | { readonly kind: 'bodies'; readonly bodies: readonly Declared<'function'>[] };

const NONE: CrateEdit = { kind: 'none' };
const ITEMS: CrateEdit = { kind: 'items' };

export class CrateEdits {
  private readonly paths: readonly string[];
  private readonly unowned: Set<string>;
  private readonly fileEdits = new Map<string, readonly EditedBody[] | 'items'>();
  private readonly headReaders: FileReaders;
  private readonly baseReaders: FileReaders;

  constructor(private readonly change: Change) {
    const { head, lines } = change;
    this.paths = [...lines.paths];
    this.unowned = new Set(this.paths.filter((path) => path.endsWith('.rs') && head.snapshot.isFile(path)));
    this.headReaders = new FileReaders(head.snapshot, lines.roots);
    this.baseReaders = new FileReaders(lines.base, lines.roots);
  }

  /** The changed `.rs` files that belong to none of the checked crates asked about so far. */
  get uncheckedFiles(): string[] {
    return [...this.unowned];
  }

  /** Whether a crate of the base may have had a file that the change touches. */
  mayHaveTouched({ target }: Unit): boolean {
    return this.baseReaders.among(target, this.paths).length > 0;
  }

  /** For a crate of head. */
  of(unit: Unit): CrateEdit {
    const find = (): CrateEdit => {
      const paths = this.editedFilesOf(unit);
      if (this.losesFile(unit)) return ITEMS;
      if (paths.length === 0) return NONE;
      const edits = paths.map((path) => this.editOf(path));
      const old = this.change.counterpart(unit);
      if (!old || !edits.every((edit) => edit !== 'items')) return ITEMS;
      const { head, lines } = this.change;
      const [after = [], before = []] = [head.snapshot, lines.base].map((files) =>
        paths.map((path): SourceFile => ({ path, text: textOf(files, path) })),
      );
      const bodies = nameMorePlatforms(after, before) ? undefined : sealedBodies(old.crate, unit.crate, edits.flat());
      return bodies ? { kind: 'bodies', bodies } : ITEMS;
    };
    return withinLimits(find, () => ITEMS);
  }

  /** Whether the crate now shows that its package cares for another platform, on which wrong gates then count. */
  namesMorePlatforms(unit: Unit): boolean {
    const old = this.change.counterpart(unit);
    const find = (): boolean => {
      const [after, before] = [filesOf(unit.crate), old ? filesOf(old.crate) : new Map<string, SourceFile>()];
      const onlyIn = (one: typeof after, other: typeof after): SourceFile[] =>
        [...one.values()].filter(({ path, text }) => other.get(path)?.text !== text);
      return nameMorePlatforms(onlyIn(after, before), onlyIn(before, after));
    };
    return withinLimits(find, () => true);
  }

  private editedFilesOf(unit: Unit): string[] {
    const { snapshot } = this.change.head;
    const own = this.headReaders
      .among(unit.target, this.paths)
      .filter((path) => snapshot.isFile(path) && !this.isHarmless(path) && hasFile(unit.crate, path));
    if (unit.isChecked) for (const path of own) this.unowned.delete(path);
    return own.filter((path) => this.changesTokens(path));
  }

  /** Other files are read only once a crate proves to have them: they may be large, or absent from a partial clone. */
  private isHarmless(path: string): boolean {
    return path.endsWith('.rs') && !this.unowned.has(path) && !this.changesTokens(path);
  }

  private changesTokens(path: string): boolean {
    const edit = this.editOf(path);
    return edit === 'items' || edit.length > 0;
  }

  /** A file that goes can also make way for another. */
  private losesFile(unit: Unit): boolean {
    const lost = this.lostFor(unit);
    const old = lost.length > 0 ? this.change.counterpart(unit) : undefined;
    if (!old || this.baseReaders.among(old.target, lost).length === 0) return false;
    const [before, after] = [filesOf(old.crate), filesOf(unit.crate)];
    return before.size !== after.size || [...before.keys()].some((path) => !after.has(path));
  }

  /** The changed files that head lacks, or cannot read. Only those near the crate are read, as a clone may lack others. */
  private lostFor({ target }: Unit): string[] {
    const { head, lines } = this.change;
    const unreadable = this.headReaders
      .among(target, this.paths)
      .filter((path) => path.endsWith('.rs') && lines.base.isFile(path) && head.snapshot.read(path).kind !== 'text');
    return [...this.deleted(), ...unreadable];
  }

  private readonly deleted = once(() => {
    const { head, lines } = this.change;
    return this.paths.filter((path) => lines.base.isFile(path) && !head.snapshot.isFile(path));
  });

  private editOf(path: string): readonly EditedBody[] | 'items' {
    return cached(this.fileEdits, path, () => {
      const [before, after] = [this.change.lines.base.read(path), this.change.head.snapshot.read(path)];
      if (before.kind !== 'text' || after.kind !== 'text') return 'items';
      return editedBodiesOf({ path, text: before.text }, { path, text: after.text }) ?? 'items';
    });
  }
}
