// Rules out crates that cannot have a given file, so that the others alone have their modules read to find out.
//
// A `mod` line, a `#[path]` and an `include!` all start from the folder of a file that the crate already has. So a crate
// stays below the folder of its root, unless a string has a `..` step or the name `CARGO_MANIFEST_DIR`. Such a string may
// stand in the crate's own folders or in a macro of a library below it, and is taken to lead wherever it could.
import { cached, once } from '../../base/collections.js';
import { folderOf, isWithin } from '../../cargo/manifest/toml.js';
import type { Target } from '../../cargo/model.js';
import { libraryOf } from '../../cargo/workspace/externs.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { textOf } from '../../resolve/crates/texts.js';
import { childOf } from '../../source/folders.js';
import type { Snapshot } from '../../source/snapshot.js';
import { contents, lex } from '../../syntax/lexer/lexer.js';
import { is, splitAtCommas, stringValue, type Token } from '../../syntax/lexer/tokens.js';

/** Found in every file that has such a string. */
const MAY_CLIMB = /["/\\]\.\.["/\\]|CARGO_MANIFEST_DIR/;
const MAY_NAME_CODE = /\binclude\s*!|[[,]\s*path\s*=\s*(?!"[^"]*\.rs")/;
const LAST_CLIMB = /^(?:.*\/)?\.\.(?:\/|$)/s;
/** What std's macros of these names read is data. A file that gives the name to another macro may lead anywhere. */
const READS_DATA = /^include_(?:str|bytes)$/;
const REDEFINES_READER = /(?:\bas|!)\s+include_(?:str|bytes)\b(?!\s*!)/;

/** Where strings lead. */
interface Exits {
  readonly files: readonly string[];
  readonly toPackage: boolean;
  readonly toAnywhere: boolean;
}

interface FileExits extends Exits {
  /** Then they may be taken by the crates that call its macros. */
  readonly hasMacros: boolean;
}

/** The folders that a crate stays in, and the ways out that it lends to its dependents. */
interface Range {
  readonly folders: ReadonlySet<string>;
  readonly lent: readonly Exits[];
}

export class FileReaders {
  private readonly ranges = new Map<Target, Range>();
  private readonly lentBelow = new Map<unknown, readonly Exits[]>();
  private readonly inFolders = new Map<string, readonly FileExits[]>();
  private readonly inFiles = new Map<string, readonly FileExits[]>();
  private readonly byTail = new Map<string, readonly string[]>();

  /** `roots` are the folders that are checked. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly roots: readonly string[],
  ) {}

  /** Those of `paths` that the crate may have, or have had if they were there. */
  among(target: Target, paths: readonly string[]): string[] {
    const { folders } = this.rangeOf(target);
    // A macro of an external package is not searched, and may start from the folder of the package that calls it.
    const isMain = target.kind === 'lib' || target.kind === 'bin';
    const home = folderOf(target.package.manifestPath);
    const ranges = [...folders];
    return paths.filter(
      (path) => ranges.some((folder) => isWithin(path, folder)) || (isMain && this.packageFolderOf(path) === home),
    );
  }

  private readonly packageFolders = new Map<string, string>();

  private packageFolderOf(path: string): string {
    const folder = folderOf(path);
    return cached(this.packageFolders, folder, () =>
      folder === '' || this.snapshot.isFile(childOf(folder, 'Cargo.toml')) ? folder : this.packageFolderOf(folder),
    );
  }

  private rangeOf(target: Target): Range {
    return cached(this.ranges, target, () => {
      const folders = new Set([folderOf(target.path)]);
      // Dev-dependencies can form a cycle.
      this.ranges.set(target, { folders, lent: [] });
      const lent = new Set<Exits>();
      const follow = ({ files, toPackage, toAnywhere }: Exits): void => {
        if (toAnywhere) folders.add('');
        if (toPackage) folders.add(folderOf(target.package.manifestPath));
        for (const file of files) folders.add(folderOf(file));
      };
      this.lentTo(target).forEach(follow);
      for (const folder of folders) {
        for (const exits of this.exitsBelow(folder)) {
          follow(exits);
          if (exits.hasMacros) lent.add(exits);
        }
      }
      return { folders, lent: [...lent] };
    });
  }

  private lentTo(target: Target): readonly Exits[] {
    const below = packagesBelow(target);
    return cached(this.lentBelow, below, () => {
      const libraries = [...below].flatMap((pkg) => libraryOf(pkg) ?? []);
      return [...new Set(libraries.flatMap((library) => (library.isProcMacro ? [] : this.rangeOf(library).lent)))];
    });
  }

  private readonly rustFiles = once(() => {
    const paths = this.snapshot.paths().filter((path) => path.endsWith('.rs'));
    this.snapshot.prefetch?.(paths.filter((path) => this.roots.some((root) => isWithin(path, root))));
    return paths;
  });

  private exitsBelow(folder: string): readonly FileExits[] {
    return cached(this.inFolders, folder, () => {
      const rust = this.rustFiles().filter((path) => isWithin(path, folder));
      return rust.flatMap((path) => this.exitsOf(path));
    });
  }

  private exitsOf(path: string): readonly FileExits[] {
    return cached(this.inFiles, path, () => {
      const text = textOf(this.snapshot, path);
      const isRedefining = text.includes('include_') && REDEFINES_READER.test(text);
      if (!isRedefining && !MAY_CLIMB.test(text) && !MAY_NAME_CODE.test(text)) return [];
      const { tokens, damage } = lex({ path, text });
      const strings = stringsIn(tokens).map((value) => value.replaceAll('\\', '/'));
      const tails = strings.filter((value) => LAST_CLIMB.test(value)).map((value) => value.replace(LAST_CLIMB, ''));
      const exits = {
        files: tails.flatMap((tail) => this.filesWith(tail)),
        toPackage: strings.includes('CARGO_MANIFEST_DIR'),
        toAnywhere:
          isRedefining || damage.length > 0 || namesOtherCode(tokens) || tails.some((tail) => plain(tail) === ''),
        hasMacros: isRedefining || text.includes('macro_rules'),
      };
      return [exits];
    });
  }

  /** `concat!` may add to the string, and where it starts from is not known. */
  private filesWith(tail: string): readonly string[] {
    const wanted = `/${plain(tail)}`.toLowerCase();
    return cached(this.byTail, wanted, () =>
      wanted === '/' ? [] : this.snapshot.paths().filter((path) => `/${path}`.toLowerCase().includes(wanted)),
    );
  }
}

/** Only `.rs` files are searched for ways out, so code in a file of another name may lead anywhere. */
function namesOtherCode(tokens: readonly Token[]): boolean {
  const isRust = (name: readonly Token[]): boolean => stringsIn(name).at(-1)?.endsWith('.rs') ?? false;
  return tokens.some((token, at) => {
    if (token.kind !== 'group') return false;
    const inside = contents(token);
    if (is(tokens[at - 1], '!') && is(tokens[at - 2], 'include')) return !isRust(inside);
    if (!is(tokens[at - 1], '#')) return namesOtherCode(inside);
    // On an inline module, the path is a folder.
    const end = tokens.slice(at + 1).find((next) => is(next, ';') || is(next, '{'));
    return !is(end, '{') && pathsIn(inside).some((name) => !isRust(name));
  });
}

/** The values of `path` in an attribute, which may be a `cfg_attr`. */
function pathsIn(attribute: readonly Token[]): (readonly Token[])[] {
  const [name, rest] = attribute;
  if (is(name, 'cfg_attr') && rest) return splitAtCommas(contents(rest)).flatMap(pathsIn);
  return is(name, 'path') && is(rest, '=') ? [attribute.slice(2)] : [];
}

function plain(tail: string): string {
  return tail
    .split('/')
    .filter((step) => step !== '' && step !== '.')
    .join('/');
}

function stringsIn(tokens: readonly Token[], strings: string[] = []): string[] {
  for (const [at, token] of tokens.entries()) {
    const value = stringValue(token);
    if (value !== undefined) strings.push(value);
    const isData = is(tokens[at - 1], '!') && READS_DATA.test(tokens[at - 2]?.text ?? '');
    if (token.kind === 'group' && !isData) stringsIn(contents(token), strings);
  }
  return strings;
}
