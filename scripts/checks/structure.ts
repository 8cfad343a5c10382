// Checks that imports follow the stage order, and that the pure stages reach no I/O: structure.ts [FOLDER]
import { readFileSync, readdirSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** A folder imports only from itself and from earlier rows. */
const ORDER = [
  ['base'],
  ['source'],
  ['cfg'],
  ['cargo'],
  ['syntax'],
  ['expand'],
  ['resolve'],
  ['types'],
  ['witness'],
  ['rules'],
  ['check'],
  ['report'],
  ['host'],
  ['action', 'cli'],
];
const STAGES_WITH_IO = ['source', 'host', 'action', 'cli'];
const PURE_BUILTINS = /^(node:)?(assert|buffer|crypto|path|util)(\/|$)/;
const PACKAGES_WITH_IO = /^@(actions|octokit)\//;

interface Import {
  readonly specifier: string;
  readonly line: number;
  readonly typeOnly: boolean;
  /** The file that a relative import names. */
  readonly target: string | undefined;
}

function importsOf(file: string, text: string): Import[] {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const imports: Import[] = [];
  const add = (name: ts.Node | undefined, typeOnly: boolean): void => {
    if (!name || !ts.isStringLiteralLike(name)) return;
    const line = source.getLineAndCharacterOfPosition(name.getStart(source)).line + 1;
    const path = posix.join(posix.dirname(file), name.text).replace(/\.js$/, '.ts');
    imports.push({ specifier: name.text, line, typeOnly, target: name.text.startsWith('.') ? path : undefined });
  };
  const visit = (node: ts.Node): void => {
    if (ts.isImportDeclaration(node)) {
      add(node.moduleSpecifier, node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword);
    } else if (ts.isExportDeclaration(node)) {
      add(node.moduleSpecifier, node.isTypeOnly);
    } else if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) {
      add(node.argument.literal, true);
    } else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      add(node.arguments[0], false);
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return imports;
}

const root = process.argv[2] ?? fileURLToPath(new URL('../../src', import.meta.url));
const files = new Map(
  readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => file.replaceAll(sep, '/'))
    .sort()
    .map((file) => [file, importsOf(file, readFileSync(join(root, file), 'utf8'))]),
);

const stageOf = (file: string): string => file.split('/')[0] ?? '';
const rankOf = (file: string): number => ORDER.findIndex((row) => row.includes(stageOf(file)));

/** A module that does I/O and that this import loads, directly or through other files. */
function ioBehind({ specifier, target, typeOnly }: Import, seen = new Set<string>()): string | undefined {
  if (typeOnly) return undefined;
  if (target === undefined) {
    const doesIo = isBuiltin(specifier) ? !PURE_BUILTINS.test(specifier) : PACKAGES_WITH_IO.test(specifier);
    return doesIo ? specifier : undefined;
  }
  // A pure stage answers for its own imports.
  if (seen.has(target) || !STAGES_WITH_IO.includes(stageOf(target))) return undefined;
  seen.add(target);
  return (files.get(target) ?? []).map((next) => ioBehind(next, seen)).find(Boolean);
}

function faultOf(file: string, imported: Import): string | undefined {
  const { target } = imported;
  if (target !== undefined && !target.startsWith('../data/') && stageOf(target) !== stageOf(file)) {
    if (rankOf(target) < 0) return `${target} is in no stage`;
    if (rankOf(target) >= rankOf(file)) return `${stageOf(target)} does not come before ${stageOf(file)}`;
  }
  const io = STAGES_WITH_IO.includes(stageOf(file)) ? undefined : ioBehind(imported);
  return io && `${stageOf(file)} is pure, but this loads ${io}`;
}

const faults = [...files].flatMap(([file, imports]) =>
  rankOf(file) < 0
    ? [`${file}: is in no stage`]
    : imports.flatMap((imported) => {
        const fault = faultOf(file, imported);
        return fault ? [`${file}:${imported.line}: imports ${imported.specifier}: ${fault}`] : [];
      }),
);
if (files.size === 0) faults.push(`${root} holds no source files`);
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exit(1);
console.log(`The imports of ${files.size} files follow the stage order.`);
