import { listInWords } from '../../base/words.js';
import type { Builds } from '../../cargo/builds/builds.js';
import { conditionInWords, conditionString } from '../../cargo/builds/condition-text.js';
import { featureAtom } from '../../cargo/features/variables.js';
import { ALWAYS, and, intersects, not, type Condition } from '../../cfg/condition.js';
import { presumably } from '../../resolve/def-map/readings.js';
import { lineOf, placeOfLine } from '../../syntax/lexer/places.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import type { Edit, Explanation } from '../diagnostic.js';
import { whereIs } from '../wording/methods.js';
import { buildsOfCrate } from './builds.js';
import { featuresGiving, featuresOfUse, gateFor, simplified, switchesFor } from './fix.js';
import { whenSupplied, type Supplier } from './gap.js';
import type { FoundGap } from './uses/uses.js';

const MOST_DEFINITIONS = 3;

function quoted(names: readonly string[], conjunction = 'and'): string {
  return listInWords(
    names.map((name) => `\`${name}\``),
    conjunction,
  );
}

/** "only with the feature `std`". */
function inWords(builds: Builds, when: Condition): string {
  return conditionInWords(when, builds.target.package)?.replace(/^It happens /, '') ?? 'in every build';
}

/** `failing` holds the builds that the finding is about. */
export function explainGap(gap: FoundGap, failing: Condition, isAtUse: boolean): Explanation {
  const { name, token, suppliers } = gap;
  const builds = buildsOfCrate(gap.owner.scope.crate);
  if (!builds) throw new Error('the standard library is not checked');
  const used = presumably(gap.used);
  const supplied = presumably(whenSupplied(suppliers));
  const also = suppliers.flatMap(({ span, noun }) => (span ? { span, label: `the gated ${noun}` } : []));
  const useGate = used === ALWAYS ? 'has no gate' : `is compiled ${inWords(builds, used).replace(/^only /, '')}`;
  const definition = definitionNote(builds, gap, supplied);

  if (gap.isLeftOut) {
    const field = name.split('::').at(-1) ?? name;
    const gate = conditionString(simplified(builds, supplied, used), builds.target.package);
    const attribute = gate === null ? '' : `#[cfg(${gate})] `;
    const { code } = gap.error();
    const [noun, user, advice] =
      code === 'E0004'
        ? [
            'variant',
            '`match`',
            `add the arm \`${attribute}${name} { .. } => …\`, or give the one that is there that gate`,
          ]
        : code === 'E0027'
          ? ['field', 'pattern', `add \`${attribute}${field}\` to the pattern, or end it with \`..\``]
          : ['field', 'literal', `add \`${attribute}${field}: …\` to the literal`];
    return {
      message: `the ${noun} \`${name}\` is left out in builds that have it`,
      title: `${isAtUse ? `this ${user} leaves` : `this change makes ${whereIs(spanOf(token))} leave`} out \`${field}\` in builds that have that ${noun}`,
      notes: [definition],
      help: [advice],
      also,
    };
  }

  const gate = gateFor(builds, supplied, used, failing);
  const attribute = gate === undefined ? undefined : `#[cfg(${conditionString(gate, builds.target.package) ?? ''})]`;
  const gating = attribute === undefined ? [] : [gateAdvice(gap, attribute)];
  const manifest = manifestAdvice(builds, supplied, used, failing);
  // Code that a feature brings is meant to be there whenever that feature is.
  const help = featuresOfUse(builds, used).length > 0 ? [...manifest, ...gating] : [...gating, ...manifest];
  const isOurs = suppliers.some(({ span }) => span && span.first.source.outside === undefined);
  if (isOurs || help.length === 0)
    help.push(`define \`${name.split('::').at(-1) ?? name}\` for ${isOurs ? 'the other builds' : 'those builds'} too`);
  const edit = attribute === undefined ? undefined : editFor(gap, attribute);
  return {
    message: `\`${name}\` is used in builds that lack it`,
    title: isAtUse
      ? `\`${name}\` does not exist in every build that compiles this line`
      : `this change leaves some builds without \`${name}\`, which ${whereIs(spanOf(token))} uses`,
    notes: [definition, `${isAtUse ? 'This use' : `The use at ${whereIs(spanOf(token))}`} ${useGate}.`],
    help,
    ...(edit && { edit }),
    also,
  };
}

function definitionNote(builds: Builds, { name, suppliers }: FoundGap, supplied: Condition): string {
  const { noun } = suppliers[0] as Supplier;
  const where = inWords(builds, simplified(builds, supplied, ALWAYS));
  if (suppliers.every((supplier) => supplier.noun === 'dependency')) {
    const listed = builds.target.package.dependencies.filter(({ key }) => key.replaceAll('-', '_') === name);
    if (listed.length > 0 && listed.every(({ kind }) => kind === 'dev'))
      return `\`${name}\` is a dev-dependency, which the crate has ${where}.`;
    const features = featuresGiving(builds, supplied);
    if (!listed.some(({ isOptional }) => isOptional) || features.length === 0)
      return `\`${name}\` is a dependency ${where}.`;
    return `\`${name}\` is an optional dependency, which only the feature ${quoted(features, 'or')} turns on.`;
  }
  if (noun === 'prelude' || noun === 'standard library') {
    const source = noun === 'prelude' ? `\`${name}\` comes from the prelude of \`std\`. The crate` : 'The crate';
    return `${source} is \`no_std\` ${inWords(builds, not(supplied)).replace(/^only /, '')}.`;
  }
  const places = [...new Set(suppliers.flatMap(({ span }) => (span ? whereIs(span) : [])))];
  const shown = places.length > 0 ? ` (${places.slice(0, MOST_DEFINITIONS).join(', ')})` : '';
  if (noun === 'derive') return `The derive that declares \`${name}\`${shown} is applied ${where}.`;
  if (noun === 'derived impl') return `The derive that gives \`${name}\`${shown} is applied ${where}.`;
  if (noun === 'impl') return `The impl that gives \`${name}\`${shown} exists ${where}.`;
  if (noun === 'method of the trait') return `\`${name}\` comes from a trait${shown}, and can be called ${where}.`;
  const glob = suppliers[0]?.through?.find((cause) => 'item' in cause && cause.kind === 'use');
  const isGlobs =
    glob &&
    'item' in glob &&
    intersects(builds.of(and(suppliers[0]?.declared?.when ?? ALWAYS, not(supplied))), builds.supported);
  if (isGlobs) return `The ${noun} \`${name}\`${shown} comes through the glob at ${whereIs(glob.item.span)} ${where}.`;
  return `The ${noun === 'import' ? 'import of' : noun} \`${name}\`${shown} exists ${where}.`;
}

function gateAdvice({ removable, entry, isAboutAttribute, owner, name }: FoundGap, attribute: string): string {
  if (isAboutAttribute) {
    const predicate = attribute.slice('#[cfg('.length, -')]'.length);
    return `write ${name.startsWith('#') ? 'the attribute' : 'the derive or attribute'} as \`#[cfg_attr(${predicate}, …)]\``;
  }
  const hasBody = owner.kind === 'function' || owner.kind === 'constant';
  const noun = removable?.noun ?? (entry ? 'import' : hasBody ? 'code that uses it' : 'item or field that uses it');
  return `put \`${attribute}\` on the ${owner.kind === 'extern-crate' ? '`extern crate`' : noun}`;
}

function manifestAdvice(builds: Builds, supplied: Condition, used: Condition, failing: Condition): string[] {
  const { kind, name, package: pkg } = builds.target;
  const switches = switchesFor(builds, supplied, failing);
  const [only, other] = switches;
  if (!only) return [];
  const entries = switches.map(({ entry }) => `"${entry}"`).join(', ');
  const holders = featuresOfUse(builds, used).filter((feature) =>
    intersects(builds.of(and(failing, featureAtom(pkg, feature))), builds.supported),
  );
  if (holders.length > 0)
    return [
      `add \`${entries}\` to the feature${holders.length > 1 ? 's' : ''} ${quoted(holders)} in ${pkg.manifestPath}`,
    ];
  if (!other && only.dependency !== undefined && only.feature !== undefined) {
    return [
      `add \`"${only.feature}"\` to the \`features\` of the dependency \`${only.dependency}\` in ${pkg.manifestPath}`,
    ];
  }
  if (kind === 'lib' || kind === 'build') return [];
  const required = switches.map((it) => (it.feature === undefined ? featuresGiving(builds, supplied)[0] : it.entry));
  if (required.includes(undefined)) return [];
  const list = required.map((feature = '') => `"${feature}"`).join(', ');
  return [
    `add \`${list}\` to the \`required-features\` of the ${kind === 'bin' ? 'binary' : kind} \`${name}\` in ${pkg.manifestPath}`,
  ];
}

/** The attribute gets a line of its own where the code starts its line. */
function editFor({ removable }: FoundGap, attribute: string): Edit | undefined {
  if (!removable || removable.first.via) return undefined;
  const { source, start } = removable.first;
  const before = source.text.slice(placeOfLine(source, lineOf(source, start)).start, start);
  return { start, end: start, text: before.trim() === '' ? `${attribute}\n${before}` : `${attribute} ` };
}
