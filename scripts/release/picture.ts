// Draws the CLI's output on examples/site as the README's picture: picture.ts [FILE] [--cli FILE]
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { refuse, userPath } from '../support/arguments.js';
import { CLI_OPTION, cliPath } from '../support/bundle.js';

const COLUMNS = 104;
const [CELL, LINE, MARGIN] = [7.8, 18, 16];
const [PLAIN, BOLD] = ['#c9d1d9', '#ffffff'];
/** By the codes of src/report/palette.ts, all of which are bold. */
const COLOURS: Readonly<Record<string, string>> = {
  '1': BOLD,
  '1;32': '#56d364',
  '1;33': '#e3b341',
  '1;91': '#ff7b72',
  '1;94': '#79c0ff',
};

interface Cell {
  readonly character: string;
  readonly colour: string;
}

const root = fileURLToPath(new URL('../..', import.meta.url));

/** In a copy, so that paths start at the example's own folder. */
function outputOf(cli: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'rust-coherence-'));
  cpSync(join(root, 'examples/site'), folder, { recursive: true });
  const { status, stdout, stderr } = spawnSync(process.execPath, [cli, '--color=always'], {
    cwd: folder,
    encoding: 'utf8',
  });
  rmSync(folder, { recursive: true });
  return status === 1 ? stdout.trimEnd() : refuse(`the example gave exit code ${status}, not 1: ${stderr}`);
}

function cellsOf(line: string): Cell[] {
  return line.split('\x1b[').flatMap((piece, at) => {
    const end = at === 0 ? -1 : piece.indexOf('m');
    const colour = COLOURS[piece.slice(0, Math.max(end, 0))] ?? PLAIN;
    return [...piece.slice(end + 1)].map((character) => ({ character, colour }));
  });
}

function wrapped(cells: readonly Cell[]): (readonly Cell[])[] {
  if (cells.length <= COLUMNS) return [cells];
  const space = cells.findLastIndex(({ character }, at) => character === ' ' && at <= COLUMNS);
  return [cells.slice(0, space), ...wrapped([...cellsOf(' '.repeat(9)), ...cells.slice(space)])];
}

function textElement(cells: readonly Cell[], row: number): string {
  const spans = cells.flatMap(({ colour }, at) => {
    if (cells[at - 1]?.colour === colour) return [];
    const end = cells.findIndex((cell, next) => next > at && cell.colour !== colour);
    const text = cells.slice(at, end < 0 ? undefined : end).map(({ character }) => character);
    const escaped = text.join('').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
    return `<tspan fill="${colour}"${colour === PLAIN ? '' : ' font-weight="bold"'}>${escaped}</tspan>`;
  });
  return `<text x="${MARGIN}" y="${MARGIN + (row + 0.75) * LINE}" xml:space="preserve">${spans.join('')}</text>`;
}

const { values, positionals } = parseArgs({ options: CLI_OPTION, allowPositionals: true });
const rows = ['$ cargo coherence', ...outputOf(cliPath(values.cli)).split('\n')].map(cellsOf).flatMap(wrapped);
const size = `width="${Math.ceil(COLUMNS * CELL) + 2 * MARGIN}" height="${rows.length * LINE + 2 * MARGIN}"`;
const svg = [
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="13">`,
  `<rect ${size} rx="6" fill="#0d1117"/>`,
  ...rows.map(textElement),
  '</svg>\n',
];
writeFileSync(positionals[0] === undefined ? join(root, 'docs/example.svg') : userPath(positionals[0]), svg.join('\n'));
