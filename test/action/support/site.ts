import { manifest } from '../../support/repository.js';
import type { Files } from './origin.js';

export const CARGO_TOML = manifest('site', 'publish = false\n');
export const LIB = 'pub mod html;\npub mod pdf;\n\npub trait Render {}\npub struct Page;\npub struct Post;\n';
export const HTML = 'use crate::*;\n\nimpl Render for Page {}\n';
export const PDF = 'use crate::*;\n\npub struct Paper;\n';

/** A crate with no fault. */
export const SITE = { 'Cargo.toml': CARGO_TOML, 'src/lib.rs': LIB, 'src/html.rs': HTML, 'src/pdf.rs': PDF };

/** Adds, at src/pdf.rs:4, an impl that conflicts with src/html.rs:3. */
export const CONFLICT = { 'src/pdf.rs': `${PDF}impl Render for Page {}\n` };

/** A conflict at src/html.rs:5, for the base to have. */
export const OLD_FAULT = { 'src/html.rs': `${HTML}impl Render for Post {}\nimpl Render for Post {}\n` };

export const HARMLESS = { 'src/pdf.rs': `${PDF}impl Render for Paper {}\n` };

export function under(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
}

export function lines(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
}

/** A change to SITE with `count` conflicts. */
export function conflicts(count: number): Files {
  return {
    'src/pdf.rs': PDF + lines(count, (i) => `pub struct T${i};\nimpl Render for T${i} {}\nimpl Render for T${i} {}`),
  };
}
