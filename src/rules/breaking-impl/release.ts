// Cargo's rules for which versions are compatible.
import type { SemVer } from 'semver';
import parse from 'semver/functions/parse.js';
import type { Target } from '../../cargo/model.js';

/** Whether Cargo will give this library's next release to crates that depend on `before`, without their asking. */
export function promisesCompatibility(before: Target, after: Target): boolean {
  if (after.kind !== 'lib' || after.isProcMacro || before.package.name !== after.package.name) return false;
  if (!before.package.isPublished || !after.package.isPublished) return false;
  const [old, next] = [before, after].map(({ package: { version } }) => parse(version));
  if (!old || !next || (next.major === 0 && next.minor === 0)) return false;
  if (isBeforeBreakingRelease(old) || isBeforeBreakingRelease(next)) return false;
  return old.major === next.major && (next.major > 0 || old.minor === next.minor);
}

/** `2.0.0-dev` and `0.4.0-rc.1`, but not `1.5.0-dev`. */
function isBeforeBreakingRelease({ major, minor, patch, prerelease }: SemVer): boolean {
  return prerelease.length > 0 && patch === 0 && (major === 0 || minor === 0);
}

/** The first version that Cargo does not take for compatible with `version`. */
export function nextBreakingVersion(version: string): string {
  const { major = 0, minor = 0 } = parse(version) ?? {};
  return major > 0 ? `${major + 1}.0.0` : `0.${minor + 1}.0`;
}
