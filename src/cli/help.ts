import { RULES } from '../rules/registry.js';

export function helpText(): string {
  const rules = RULES.map((rule) => `  ${rule.name.padEnd(23)}${rule.defaultSeverity.padEnd(9)}${rule.summary}`);
  return `Finds conflicting and orphan impls in Rust code, in every feature set and on every platform, without compiling.

Usage:
  rust-coherence [PATH] [--base REV] [--head REV] [--with REV]... [--fetch] [--format FORMAT] [--fail-on LEVEL]
  rust-coherence impls [PATH] [--trait NAME] [--type NAME] [--method NAME] [--head REV] [--fetch] [--format FORMAT]
  rust-coherence explain RULE|CODE

PATH is a Cargo workspace or package, or a folder with some below it. The default is the current folder.
\`cargo coherence\` is the same command.

Checking:
  --base REV        Report only what is new since the merge base of REV and head
  --head REV        Read this commit from git, in place of the working tree
  --with REV        Also warn of errors that appear once REV is merged too; may be repeated
  --fail-on LEVEL   error (default), warning or never
  -v, --verbose     List everything that is undecided, suppressed or unchecked

Listing impls:
  --trait NAME      Only impls of this trait: Display, or fmt::Display
  --type NAME       Only impls for this type
  --method NAME     Only impls that supply this method

General:
  --fetch           Have Cargo download the dependencies that the answer needs
  --manifest-path FILE
                    The same as PATH
  --format FORMAT   text (default), json, or for a check sarif
  --color WHEN      auto (default; honours NO_COLOR), always or never
  -h, --help        Print this help
  -V, --version     Print the version

Rules:
${rules.join('\n')}

Exit codes:
  0  Nothing blocks
  1  There are findings at or above --fail-on
  2  The check could not run
`;
}
