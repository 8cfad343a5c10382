import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const RULE = '-'.repeat(80);

const STD_NOTICE = `std.json
MIT OR Apache-2.0

It lists declarations of the Rust standard library, and is generated from that library's documentation.
Copyright (c) The Rust Project Contributors. It is used under the MIT licence, whose terms are given below.`;

/** The licence of every package that one of `files` belongs to. */
export function renderNotices(files: readonly string[]): string {
  const folders = files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file.replaceAll('\\', '/')) ?? []);
  const notices = [...new Set([...new Set(folders)].map(noticeOf))].sort();
  return `${['The files in this folder include the following work of others.', STD_NOTICE, ...notices].join(`\n\n${RULE}\n\n`)}\n`;
}

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<
    string,
    string
  >;
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .sort()
    .map((file) => readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n').trim());
  if (!license && texts.length === 0) throw new Error(`${name} states no licence, so it cannot be bundled`);
  return [`${name} ${version}\n${license ?? ''}`.trim(), ...texts].join('\n\n');
}
