import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../base/limits.js';
import type { FileContent } from './snapshot.js';

export const MISSING: FileContent = { kind: 'missing' };

export const MAX_FILE_BYTES = LIMITS['file size'];

export const TOO_LARGE = unreadable(`is over the file size limit (${MAX_FILE_BYTES / 1024 / 1024} MiB)`);

export function unreadable(reason: string): FileContent {
  return { kind: 'unreadable', reason };
}

export function decode(bytes: Buffer): FileContent {
  if (bytes.length > MAX_FILE_BYTES) return TOO_LARGE;
  if (!isUtf8(bytes)) return unreadable('is not UTF-8');
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const text = bytes.toString('utf8', hasMark ? 3 : 0);
  return { kind: 'text', text: bytes.includes(0x0d) ? text.replaceAll('\r\n', '\n') : text };
}
