import satisfies from 'semver/functions/satisfies.js';
import minVersion from 'semver/ranges/min-version.js';
import validRange from 'semver/ranges/valid.js';

/** Cargo's version requirement in npm's spelling, where a bare version is exact and spaces mean "and". */
function rangeOf(requirement: string): string {
  return requirement
    .split(',')
    .map((part) => part.replace(/\s+/g, ''))
    .map((part) => (/^\d/.test(part) && !/^[\d.]+\.[*xX]/.test(part) ? `^${part}` : part))
    .join(' ');
}

export function meetsRequirement(version: string, requirement: string | undefined): boolean {
  return requirement === undefined || satisfies(version, rangeOf(requirement));
}

export function leastVersion(requirement: string | undefined): string | undefined {
  const range = requirement === undefined ? null : validRange(rangeOf(requirement));
  return range === null ? undefined : minVersion(range)?.version;
}

/** Equal for two requirements only if Cargo must pick one version for both: it allows one per compatible series. */
export function seriesOf(requirement: string | undefined): string {
  const isOneSeries = /^\s*[\^~=]?\s*(?:[1-9]|0\.[1-9]|0\.0\.\d)[^,]*$/.test(requirement ?? '');
  const series = isOneSeries ? /^(?:0\.){0,2}\d+/.exec(leastVersion(requirement) ?? '')?.[0] : undefined;
  return series === undefined ? (requirement ?? '*') : `^${series}`;
}
