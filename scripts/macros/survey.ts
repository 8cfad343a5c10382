// Tries a file's models on the releases of its package. It takes the first and last release of each series and those
// on both sides of each `release(…)` test, and bisects wherever two neighbours give different results.
import { gte, prerelease, coerce } from 'semver';
import { cached, groupBy } from '../../src/base/collections.js';
import { meetsRequirement } from '../../src/cargo/lockfile/requirement.js';
import { entriesOf, type ModelEntry, type ModelFile } from '../../src/expand/proc-macros/schema.js';
import { claimFor, compare, type Claim, type PathPair, type Tools } from './compare/compare.js';
import { unreachedParts, unusedKeys } from './compare/coverage.js';
import { releasesOf, seriesOf, type Release } from './real/registry.js';
import { expandSamples, samplesOf, type RealExpansion, type Sample } from './real/samples.js';
import { buildRelease, declaredMacros, dependencyLine, type Build } from './real/toolchain.js';

export interface Trial {
  readonly version: string;
  /** The macros whose models hold. */
  readonly holding: ReadonlySet<string>;
  /** By macro, for those that the release has and whose models do not hold. `''` is for a release that does not build. */
  readonly problems: ReadonlyMap<string, readonly string[]>;
  readonly paths: readonly PathPair[];
}

export function isSince(version: string, since: string): boolean {
  return !prerelease(version) && gte(version, coerce(since) ?? '0.0.0');
}

export class Survey {
  readonly entries: readonly ModelEntry[];
  readonly samples: readonly Sample[];
  readonly releases: readonly Release[];
  private readonly trials = new Map<string, Trial>();
  private readonly published = new Map<string, Release[]>();
  private readonly held = new Map<Sample, Claim[]>();
  /** For each sample, what last kept it from being compared. */
  private readonly excuses = new Map<Sample, string>();

  constructor(
    readonly tools: Tools,
    readonly file: ModelFile,
    private readonly onTrial: (trial: Trial) => void = () => undefined,
  ) {
    this.entries = entriesOf(file);
    this.samples = this.entries.flatMap(samplesOf);
    const { since, until, also } = file.verify;
    this.releases = this.releasesOf(file.package).filter(
      ({ version }) =>
        (isSince(version, since) && !(until !== undefined && isSince(version, until))) || also.includes(version),
    );
  }

  releasesOf(name: string): Release[] {
    return cached(this.published, name, () => releasesOf(name));
  }

  /** The trials so far, oldest first. */
  get tried(): Trial[] {
    return this.releases.flatMap(({ version }) => this.trials.get(version) ?? []);
  }

  get series(): Release[][] {
    return [...groupBy(this.releases, ({ version }) => seriesOf(version)).values()];
  }

  run(extra: (version: string) => boolean): void {
    const requirements = this.argumentsOf('release');
    const sideOf = (release: Release | undefined): string | undefined =>
      release && requirements.map((requirement) => meetsRequirement(release.version, requirement)).join();
    for (const series of this.series.toReversed()) {
      const chosen = series.filter(
        (release, at) =>
          extra(release.version) || [at - 1, at + 1].some((near) => sideOf(series[near]) !== sideOf(release)),
      );
      for (const release of chosen.toReversed()) this.trial(release);
      chosen.slice(1).forEach((release, at) => {
        this.bisect(series.slice(series.indexOf(chosen[at] as Release), series.indexOf(release) + 1));
      });
    }
  }

  trial(release: Release): Trial {
    return cached(this.trials, release.version, () => {
      const trial = this.tryRelease(release);
      this.onTrial(trial);
      return trial;
    });
  }

  /** As Cargo requirements. The last release that was tried in a series stands for the later ones, as in semver. */
  releasesHolding(macro: string): string[] {
    return [...groupBy(this.tried, ({ version }) => seriesOf(version)).values()].flatMap((trials) =>
      trials.flatMap(({ version, holding }, at) => {
        if (!holding.has(macro) || trials[at - 1]?.holding.has(macro)) return [];
        const end = trials.slice(at).find((later) => !later.holding.has(macro));
        return prerelease(version) ? `=${version}` : end ? `>=${version}, <${end.version}` : version;
      }),
    );
  }

  /** What the trials so far leave unchecked. */
  gaps(): string[] {
    const claimsOf = (samples: readonly Sample[]): Claim[] => samples.flatMap((sample) => this.held.get(sample) ?? []);
    return [
      ...this.entries.flatMap((entry) => {
        const own = this.samples.filter((sample) => sample.entry === entry);
        const idle = [...groupBy(own, ({ number }) => number).values()].filter((same) => claimsOf(same).length === 0);
        return [
          ...entry.names
            .filter((name) => this.releasesHolding(name).length === 0)
            .map((name) => `${name}: holds in no release`),
          ...idle.flatMap(([first]) =>
            first ? `${first.macro}, sample ${first.number}: ${this.excuses.get(first) ?? 'never held'}` : [],
          ),
          ...unusedKeys(entry, claimsOf(own)),
        ];
      }),
      ...unreachedParts(this.tools, this.file, this.entries, claimsOf(this.samples)),
    ];
  }

  /** The real expansion of each sample, or why the release does not build. */
  expand(release: Release, features: readonly string[]): { build: Build; real: RealExpansion[] } | string {
    const { package: name, verify } = this.file;
    const more = Object.entries(verify.only).find(([requirement]) =>
      meetsRequirement(release.version, requirement),
    )?.[1];
    const file = { ...this.file, verify: { ...verify, stub: verify.stub + (more?.stub ?? '') } };
    const others = [
      verify.dependencies + (more ? `\n${more.dependencies}` : ''),
      verify['compile-facade'] ? this.facadeLine(release) : '',
    ].join('\n');
    const build = buildRelease(name, release.version, features, others);
    return typeof build === 'string'
      ? build
      : { build, real: expandSamples(this.tools.grammar, file, build, this.samples) };
  }

  /** The features that `verify` names. The last release of a series is also tried with all, and the newest with each that is tested. */
  featureSets(release: Release): string[][] {
    const { features, 'skip-features': skipped } = this.file.verify;
    const closed = (names: readonly string[]): string[] => {
      const all = new Set(names.filter((name) => Object.hasOwn(release.features, name)));
      for (const name of all)
        for (const next of release.features[name] ?? []) if (Object.hasOwn(release.features, next)) all.add(next);
      return [...all].sort();
    };
    const tested = this.argumentsOf('feature');
    const usable = Object.keys(release.features).filter(
      (name) => !closed([name]).some((each) => skipped.includes(each) || skipped.includes('*')),
    );
    const isLast = this.series.some((series) => series.at(-1) === release);
    const singles = release === this.releases.at(-1) ? tested.map((name) => [name]) : [];
    const sets = [[], ...singles, isLast ? [...usable, ...tested] : tested].map((more) =>
      closed([...features, ...more]),
    );
    return [...new Map(sets.map((set) => [set.join(), set])).values()];
  }

  private facadeLine({ version }: Release): string {
    const [name = '', { features = [] } = {}] = Object.entries(this.file.facades)[0] ?? [];
    const fitting = this.releasesOf(name).filter(({ requires }) =>
      meetsRequirement(version, requires[this.file.package] ?? '<0'),
    );
    const chosen = fitting.find((each) => each.version === version) ?? fitting.at(-1);
    return chosen
      ? dependencyLine(
          name,
          `=${chosen.version}`,
          features.filter((each) => each in chosen.features),
        )
      : '';
  }

  /** The strings that the templates give to one test. */
  argumentsOf(test: 'release' | 'feature'): string[] {
    const text = [...this.entries.map(({ writes }) => writes), ...Object.values(this.file.templates)].join('\n');
    return [
      ...new Set([...text.matchAll(new RegExp(`\\b${test}\\("([^"]*)"\\)`, 'g'))].map(([, value = '']) => value)),
    ];
  }

  private bisect(stretch: readonly Release[]): void {
    const resultOf = (release: Release | undefined): string => (release ? [...this.trial(release).holding].join() : '');
    if (stretch.length <= 2 || resultOf(stretch[0]) === resultOf(stretch.at(-1))) return;
    // Most changes come with a minor release, so the releases on both sides of one are tried first.
    const isMinor = (at: number): boolean => stretch[at]?.version.endsWith('.0') ?? false;
    const edges = stretch.flatMap((_, at) =>
      at > 0 && at < stretch.length - 1 && (isMinor(at) || isMinor(at + 1)) ? at : [],
    );
    const middle = edges[edges.length >> 1] ?? stretch.length >> 1;
    this.bisect(stretch.slice(0, middle + 1));
    this.bisect(stretch.slice(middle));
  }

  private tryRelease(release: Release): Trial {
    const { version } = release;
    const problems = new Map<string, string[]>();
    const report = (macro: string, text: string): void => void cached(problems, macro, () => []).push(text);
    const compared = new Set<string>();
    const paths: PathPair[] = [];
    for (const [index, features] of this.featureSets(release).entries()) {
      const label = index === 0 ? '' : `with [${features.join(', ')}], `;
      const expanded = this.expand(release, features);
      if (typeof expanded === 'string')
        return {
          version,
          holding: new Set(),
          problems: new Map([['', [`${label}it does not build: ${expanded}`]]]),
          paths: [],
        };
      for (const { name, helpers } of index === 0 ? declaredMacros(expanded.build) : []) {
        const entry = this.entries.find(({ names, kind }) => kind === 'derive' && names.includes(name));
        const unlisted = helpers.filter((helper) => entry && !Object.hasOwn(entry.helpers, helper));
        if (unlisted.length > 0) report(name, `\`helpers\` lacks ${unlisted.join(', ')}`);
      }
      expanded.real.forEach((real, at) => {
        const sample = this.samples[at] as Sample;
        const found = this.trySample(sample, real, version, features);
        if (!found) return;
        compared.add(sample.macro);
        paths.push(...found.paths);
        for (const problem of found.problems) report(sample.macro, `${label}sample ${sample.number}: ${problem}`);
      });
    }
    const holding = this.entries.flatMap(({ names }) =>
      names.filter((name) => compared.has(name) && !problems.has(name)),
    );
    return { version, holding: new Set(holding), problems, paths };
  }

  private trySample(
    sample: Sample,
    real: RealExpansion,
    version: string,
    features: readonly string[],
  ): ReturnType<typeof compare> | undefined {
    const excuse = (text: string): undefined => void cached(this.excuses, sample, () => text);
    if (real.kind === 'rejected') return excuse(`the macro rejects it: ${real.message}`);
    const claim = claimFor(this.tools, this.file, sample, version, features);
    const [unknown] = claim.parts.flatMap((part) => (part.kind === 'unknown' ? part.problem : []));
    if (unknown !== undefined) return excuse(`it ${unknown}`);
    if (real.kind === 'incomplete') return { problems: [`the expansion is incomplete: ${real.message}`], paths: [] };
    const found = compare(this.tools.grammar, sample, claim, real);
    if (found.problems.length === 0) cached(this.held, sample, () => []).push(claim);
    return found;
  }
}

export function printTrial(total: number, { version, holding, problems }: Trial, shown: Set<string>): void {
  const lines = [...problems].flatMap(([macro, texts]) =>
    texts.map((text) => (macro === '' ? text : `${macro}: ${text}`)),
  );
  const fresh = lines.filter(
    (line) =>
      !shown.has(line.replace(/with \[.*?\], |sample \d+: /g, '')) &&
      shown.add(line.replace(/with \[.*?\], |sample \d+: /g, '')),
  );
  const differing = [...problems.keys()].filter((macro) => macro !== '');
  console.log(
    `${version}: ${holding.size} of ${total} hold${differing.length > 0 ? `; differ: ${differing.join(', ')}` : ''}`,
  );
  for (const line of fresh) console.log(`  ${line}`);
}
