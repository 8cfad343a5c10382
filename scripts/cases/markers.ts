// Holds a case's markers to what Cargo reports. test/cases/README.md says what they mean.
import type { Case, Marker } from '../../test/support/case-file.js';
import type { CompilerError } from '../support/diagnostics.js';
import type { Files } from '../support/scratch.js';
import { CargoError, Checkout, type Build } from './cargo-builds.js';
import { asBuiltFor } from './platforms.js';

/** Every way in which Cargo contradicts the case. */
export function objectionsTo(sample: Case): string[] {
  try {
    const head = buildsOf(sample, sample.head);
    return [...headObjections(sample, head), ...ageObjections(sample, head), ...witnessObjections(sample)];
  } catch (thrown) {
    if (thrown instanceof CargoError) return [`cargo cannot build it: ${thrown.message}`];
    throw thrown;
  }
}

function inCheckout<T>(sample: Case, files: Files, use: (checkout: Checkout) => T): T {
  const checkout = new Checkout(sample, files);
  try {
    return use(checkout);
  } finally {
    checkout.remove();
  }
}

function buildsOf(sample: Case, files: Files): Build[] {
  const on = (tree: Files): Build[] => inCheckout(sample, tree, (checkout) => checkout.supportedBuilds());
  const triples = sample.header.Targets?.split(' ');
  if (!triples) return on(files);
  return triples.flatMap((triple) =>
    on(asBuiltFor(triple, files)).map(({ name, errors }) => ({ name: `${name} on ${triple}`, errors })),
  );
}

/** rustc gives no code to a macro that it cannot find. */
const WITHOUT_CODE = 'warn gated-name';

function isAt({ code, places: [place] }: CompilerError, { what, file, line }: Marker): boolean {
  return (code ?? WITHOUT_CODE) === what && place?.file === file && place.line <= line && line <= place.endLine;
}

function errorMarkers(markers: readonly Marker[]): Marker[] {
  return markers.filter(({ what }) => !what.startsWith('warn') || what === WITHOUT_CODE);
}

function describe({ what, file, line }: Marker): string {
  return `${what} at ${file}:${line}`;
}

function headObjections({ markers, oldMarkers }: Case, head: readonly Build[]): string[] {
  if (head.length === 0) return ['it has no supported build'];
  const marked = errorMarkers([...markers, ...oldMarkers]);
  const unmarked = new Map<string, string>();
  for (const { name, errors } of head) {
    for (const error of errors.filter((it) => !marked.some((marker) => isAt(it, marker)))) {
      const { file, line } = error.places[0] ?? { file: 'nowhere', line: 0 };
      const place = describe({ what: error.code ?? 'an error', file, line });
      if (!unmarked.has(place)) unmarked.set(place, `unmarked: ${place}: ${error.message} (cargo check ${name})`);
    }
  }
  return [
    ...marked
      .filter((marker) => !head.some(({ errors }) => errors.some((error) => isAt(error, marker))))
      .map((marker) => `not reported: ${describe(marker)}`),
    ...unmarked.values(),
  ];
}

/** rustc does not say which errors are the same, so only the clear mistakes are found. */
function ageObjections(sample: Case, head: readonly Build[]): string[] {
  const { base: baseFiles, oldMarkers } = sample;
  const markers = errorMarkers(sample.markers);
  if (!baseFiles) return oldMarkers.map((marker) => `old, but there is no base: ${describe(marker)}`);
  if (markers.length + oldMarkers.length === 0) return [];
  const base = buildsOf(sample, baseFiles);
  const identity = (files: Files, { code, message, places }: CompilerError): string =>
    JSON.stringify([code, message, places.map(({ file, line }) => [file, files[file]?.split('\n')[line - 1]])]);
  const isInBase = (build: Build, error: CompilerError): boolean =>
    base.some(
      ({ name, errors }) =>
        name === build.name && errors.some((old) => identity(baseFiles, old) === identity(sample.head, error)),
    );
  const isPlainlyOld = (marker: Marker): boolean => {
    const sightings = head.flatMap((build) =>
      build.errors.filter((error) => isAt(error, marker)).map((error) => isInBase(build, error)),
    );
    return sightings.length > 0 && sightings.every(Boolean);
  };
  const baseFails = base.some(({ errors }) => errors.length > 0);
  return [
    ...markers.filter(isPlainlyOld).map((marker) => `the base has it too: ${describe(marker)}`),
    ...(baseFails ? [] : oldMarkers).map((marker) => `old, but the base compiles: ${describe(marker)}`),
  ];
}

function witnessObjections(sample: Case): string[] {
  const { witness, base, head } = sample;
  if (witness === undefined) return [];
  if (!base) return ['it has a witness but no base'];
  const against = (files: Files): CompilerError[] =>
    inCheckout(sample, files, (checkout) => checkout.downstreamErrors(witness));
  return [
    ...against(base).map(({ message }) => `the witness does not build against the base: ${message}`),
    ...(against(head).some(({ code }) => code === 'E0119') ? [] : ['the witness gives no E0119 against head']),
  ];
}
