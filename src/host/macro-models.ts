// Reads the models of macros: one file in a bundle, and the files of data/macros/ when run from the source.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import type { PackageModel } from '../expand/proc-macros/model.js';
import { packageModelOf, parseModelFile, type ModelFile } from '../expand/proc-macros/schema.js';
import { fromHere, IS_SOURCE } from './assets.js';

export const BUNDLED_MODELS = 'macros.json';

export function modelFolder(): string {
  return fromHere('../../data/macros');
}

export function modelledPackages(): string[] {
  return readdirSync(modelFolder())
    .flatMap((name) => /^(.*)\.toml$/.exec(name)?.[1] ?? [])
    .sort();
}

export function readModelFile(packageName: string): ModelFile {
  const path = join(modelFolder(), `${packageName}.toml`);
  return parseModelFile(parse(readFileSync(path, 'utf8')), path);
}

export function loadMacroModels(): PackageModel[] {
  if (IS_SOURCE) return modelledPackages().map((name) => packageModelOf(readModelFile(name)));
  return JSON.parse(readFileSync(fromHere(BUNDLED_MODELS), 'utf8')) as PackageModel[];
}
