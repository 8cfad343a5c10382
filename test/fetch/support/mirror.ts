// A stand-in for a Cargo registry, on loopback: the sparse index protocol of the Cargo Book, "Registry Index".
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { createTar } from 'nanotar';
import { DEFAULT_SOURCE } from '../../../src/source/cargo/source-ids.js';
import { tempFolder } from '../../support/repository.js';

/** What happens to a download. */
export type Fault = 'refused' | 'corrupt' | 'stalled';

interface Release {
  name: string;
  version: string;
  archive: Buffer;
  checksum: string;
  dependencies: Record<string, string>;
  isYanked: boolean;
}

export class Mirror {
  url = '';
  fault: Fault | undefined;
  readonly requests: string[] = [];
  private readonly releases: Release[] = [];
  private readonly server = createServer((request, response) => this.answer(request.url!, response));

  async start(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  stop(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  get index(): string {
    return `sparse+${this.url}/index/`;
  }

  /** Each archive that was asked for, once, as "codec 1.0.0". */
  get downloads(): string[] {
    const paths = this.requests.filter((path) => path.startsWith('/crates/'));
    return [...new Set(paths.map((path) => path.split('/').slice(2, 4).join(' ')))].sort();
  }

  publish(
    name: string,
    version: string,
    lib: string,
    { dependencies = {}, isYanked = false, modules = {} } = {},
  ): this {
    const requirements = Object.entries(dependencies).map(([key, requirement]) => `${key} = "${requirement}"\n`);
    const toml = `[package]\nname = "${name}"\nversion = "${version}"\nedition = "2021"\n[dependencies]\n${requirements.join('')}`;
    const files = Object.entries({ 'Cargo.toml': toml, 'src/lib.rs': lib, ...modules });
    const archive = gzipSync(createTar(files.map(([path, data]) => ({ name: `${name}-${version}/${path}`, data }))));
    const checksum = createHash('sha256').update(archive).digest('hex');
    this.releases.push({ name, version, archive, checksum, dependencies, isYanked });
    return this;
  }

  /** The release as a table of Cargo.lock. */
  locked(name: string, version: string, source = DEFAULT_SOURCE): string {
    const { checksum, dependencies } = this.find(name, version)!;
    const names = JSON.stringify(Object.keys(dependencies));
    return `[[package]]\nname = "${name}"\nversion = "${version}"\nsource = "${source}"\nchecksum = "${checksum}"\ndependencies = ${names}\n`;
  }

  /** Cargo's configuration for taking the default registry's packages from here. */
  get replacement(): string {
    return `[source.crates-io]\nreplace-with = "mirror"\n[source.mirror]\nregistry = "${this.index}"\n`;
  }

  /** An empty Cargo home, whose default registry is this mirror. */
  cargoHome(config = ''): string {
    return tempFolder({ 'config.toml': this.replacement + config });
  }

  private find(name: string, version: string): Release | undefined {
    return this.releases.find((release) => release.name === name && release.version === version);
  }

  private answer(path: string, response: ServerResponse): void {
    this.requests.push(path);
    const [, kind, ...parts] = path.split('/');
    if (kind === 'crates' && this.fault === 'stalled') return;
    const body = kind === 'crates' ? this.archiveOf(parts[0]!, parts[1]!) : this.indexFile(parts.at(-1)!);
    const isRefused = kind === 'crates' && this.fault === 'refused';
    response.writeHead(isRefused ? 403 : body?.length ? 200 : 404).end(isRefused ? '' : body);
  }

  private archiveOf(name: string, version: string): Buffer | undefined {
    const archive = this.find(name, version)?.archive;
    return this.fault === 'corrupt' ? archive?.subarray(0, 40) : archive;
  }

  private indexFile(file: string): string {
    if (file === 'config.json') return JSON.stringify({ dl: `${this.url}/crates` });
    const entries = this.releases
      .filter(({ name }) => name === file)
      .map(({ name, version, checksum, dependencies, isYanked }) => ({
        name,
        vers: version,
        cksum: checksum,
        yanked: isYanked,
        features: {},
        deps: Object.entries(dependencies).map(([name, req]) => ({ name, req, kind: 'normal', features: [] })),
      }));
    return entries.map((entry) => JSON.stringify(entry)).join('\n');
  }
}
