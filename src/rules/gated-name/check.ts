// A name that exists in some builds, used in one that lacks it. `uses/` visits the crate's code, and `names/` says which
// builds have each name. A gap between the two is proved where no unseen code could close it.
import { withinLimits } from '../../base/limits.js';
import { isOfKind } from '../../cargo/features/variables.js';
import { and, anyOf, NEVER, without, type Condition } from '../../cfg/condition.js';
import { forEvery } from '../../cfg/transform.js';
import { attributeMacrosOf, doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Doubt } from '../../resolve/def-map/model.js';
import { inEitherReading, presumably, strictly } from '../../resolve/def-map/readings.js';
import { resolveMacro } from '../../resolve/paths/paths.js';
import { expansionsOf } from '../../syntax/lexer/places.js';
import { spanOf, type Token } from '../../syntax/lexer/tokens.js';
import { blockScopesOf } from '../../types/body/body.js';
import { limitDiagnostic, markOf, newDiagnostic, type Diagnostic } from '../diagnostic.js';
import { whereBodiesAreNotChecked } from '../fatal-errors.js';
import { nameIdentity } from '../identity.js';
import { inCheckedBuilds } from './auxiliary-targets.js';
import { isReportable } from './builds.js';
import { GATED_NAME, type GapCode } from './definition.js';
import { explainGap } from './message.js';
import { NO_FILTER, Prefilter } from './suspects/prefilter.js';
import { gapsInAttributes, gapsInItem } from './uses/items.js';
import type { FoundGap } from './uses/uses.js';

/** rustc keeps these to itself once a glob has failed, since the glob might have brought the name. */
const HIDDEN_BY_GLOB: readonly (GapCode | null)[] = [
  'E0425',
  'E0405',
  'E0422',
  'E0531',
  'E0576',
  'E0404',
  'E0423',
  'E0532',
  'E0573',
  'E0574',
  'E0433',
];

const FOUND_BY_TYPE: readonly (GapCode | null)[] = [
  'E0599',
  'E0609',
  'E0615',
  'E0560',
  'E0559',
  'E0063',
  'E0026',
  'E0027',
  'E0782',
  'E0004',
];

export function gatedNames(crate: Crate, bodies?: readonly Declared<'function'>[]): Diagnostic[] {
  return bodies ? diagnosticsIn(crate, bodies) : inCheckedBuilds(crate, diagnosticsIn);
}

function diagnosticsIn(crate: Crate, bodies?: readonly Declared<'function'>[]): Diagnostic[] {
  const gaps: FoundGap[] = [];
  const diagnostics: Diagnostic[] = [];
  const attempt = (declared: Declared, work: () => void): void =>
    withinLimits(
      work,
      (reason) => void diagnostics.push(limitDiagnostic(GATED_NAME, markOf(declared, 'the item'), reason)),
    );

  const scopes = new Set(bodies ? [] : contentsOf(crate, 'own').scopes);
  const visit = (declared: Declared): void => {
    if (declared.context.run?.isAbandoned) return;
    attempt(declared, () => {
      // A few bodies are read sooner than the words of a whole crate are listed.
      const filter = bodies ? NO_FILTER : new Prefilter(declared);
      const { gaps: own, isOpened } = gapsInItem(declared, filter);
      gaps.push(...(bodies ? [] : gapsInAttributes(declared, filter)), ...own);
      if (!isOpened || (declared.kind !== 'function' && declared.kind !== 'constant')) return;
      for (const block of blockScopesOf(declared)) scopes.add(block);
    });
    if (declared.kind === 'impl' || declared.kind === 'trait') membersOf(declared).all.forEach(visit);
  };
  bodies?.forEach(visit);
  for (const scope of scopes) {
    scope.expand();
    for (const child of scope.children) scopes.add(child);
    scope.items.forEach(visit);
  }

  const brokenGlobs = anyOf(gaps.flatMap(({ entry, when }) => (entry?.import.name === '*' ? presumably(when) : [])));
  const said = new Set<string>();
  for (const gap of gaps) {
    // The imports of one `use` share their first segments.
    const key = `${gap.owner.id} ${positionOf(gap.token)} ${gap.name} ${gap.when}`;
    if (!said.has(key)) attempt(gap.owner, () => diagnostics.push(...diagnosticsOf(gap, brokenGlobs, gaps)));
    said.add(key);
  }
  return diagnostics;
}

function positionOf(token: Token): string {
  return [token, ...expansionsOf(token).map(({ call }) => call.first)].map(({ start }) => start).join();
}

/** A model writes only a sketch of a procedural macro's output, and may leave out the gates that the macro copies. */
function isWrittenByModel({ context: { owner, macroDepth } }: Declared): boolean {
  if (!owner) return false;
  if (owner.kind !== 'macro-call') return macroDepth > owner.context.macroDepth || isWrittenByModel(owner);
  const macros = resolveMacro(owner, owner.item.call.path, 'macro', owner.when).filter(
    ({ when }) => presumably(when) !== NEVER,
  );
  const isModelled = macros.some(({ target }) => target.kind === 'unknown' && target.package?.name !== 'cfg-if');
  return isModelled || isWrittenByModel(owner);
}

/** An attribute macro that keeps its function may still make a test of it, as `#[tokio::test]` does. */
function outsideTestMacros(declared: Declared | undefined, when: Condition): Condition {
  if (!declared) return when;
  const mayBeTest = declared.kind === 'function' && attributeMacrosOf(declared).length > 0;
  return mayBeTest ? forEvery(when, isOfKind('test')) : outsideTestMacros(declared.context.owner, when);
}

function diagnosticsOf(gap: FoundGap, brokenGlobs: Condition, all: readonly FoundGap[]): Diagnostic[] {
  const { owner, token, name, suppliers, place } = gap;
  const { crate } = owner.scope;
  const counts = (when: Condition): boolean => isReportable(crate, when, gap.used);
  const rewritable = gap.isAboutAttribute ? owner.context.owner : owner;
  const missing = outsideTestMacros(rewritable, gap.when);
  if (!counts(missing) || isWrittenByModel(owner)) return [];

  const rewriting = rewritable && doubtOf(rewritable);
  const doubts: Doubt[] = gap.doubts().map(({ when, reason }) => ({ when: inEitherReading(when), reason }));
  // What an unknown attribute makes of its item is anyone's guess, and not worth listing for each name in it.
  const silenced = anyOf(
    [...doubts.filter(({ reason }) => reason === ''), ...(rewriting ? [rewriting] : [])].map(({ when }) =>
      inEitherReading(when),
    ),
  );
  const proved = without(without(strictly(missing), silenced), anyOf(doubts.map(({ when }) => when)));
  const isProved = counts(proved);
  const when = isProved ? proved : without(presumably(missing), silenced);
  if (!counts(when)) return [];

  const { code, when: withCode } = gap.error();
  const hiddenByGlob = !gap.entry && HIDDEN_BY_GLOB.includes(code) ? brokenGlobs : NEVER;
  const hidden = isProved && FOUND_BY_TYPE.includes(code) ? whereBodiesAreNotChecked(crate) : hiddenByGlob;
  // Only a body whose types are right has its patterns checked.
  const earlier = code === 'E0004' ? all.filter((it) => it.owner === owner && it.error().code !== code) : [];
  const doubt =
    doubts.find((it) => and(it.when, when) !== NEVER)?.reason ?? 'a macro may give its path another meaning';
  const [first] = suppliers;
  const definition = first?.span?.first;
  return [
    newDiagnostic(GATED_NAME, code, {
      when,
      shown: without(and(when, presumably(withCode)), anyOf([hidden, ...earlier.map((it) => presumably(it.when))])),
      parts: [presumably(gap.used)],
      detail: `${name} ${expansionsOf(token).length}`,
      doubt: isProved ? undefined : doubt,
      marks: [
        { span: spanOf(token), label: gap.isLeftOut ? 'it is left out here' : 'it is used here', declared: owner },
      ],
      subject: `${name} ${String(gap.isLeftOut)} ${definition ? `${definition.source.path} ${positionOf(definition)}` : ''}`,
      identity: () => [name.replace(/\w+/g, nameIdentity)],
      causes: () => [
        ...place.attributes.map(({ span }) => span),
        ...suppliers.flatMap(({ declared, span, through = [] }) => [declared ?? span ?? [], through].flat()),
      ],
      explain: (focus) => explainGap(gap, when, !!focus),
    }),
  ];
}
