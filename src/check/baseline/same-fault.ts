// The ways in which a fault of head can be one that the base has, from the surest to the least sure: its marks stand on
// lines that the diff maps to each other, it is about the same types and traits, or it is so but for renamed items.
import { cached, once } from '../../base/collections.js';
import { fullPathOf } from '../../resolve/def-map/bindings.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { diagnosticIdentity, namesIn, withoutNames } from '../../rules/identity.js';
import type { Change } from '../diff/change.js';
import type { Unit } from '../trees/tree.js';
import { definitionsIn, definitionsOf, hasMoreOf } from './definitions.js';
import { formerPlaceKey, placeKey, spellingOf, standsInPlaceOf, subjectsOf } from './mark-code.js';

/** Two faults are alike if their keys are equal and `allows` agrees. */
export interface Likeness {
  readonly isByPlace: boolean;
  baseKey(old: Diagnostic): string;
  /** Undefined for a fault that can have no precedent in this way. */
  headKey(fault: Diagnostic): string | undefined;
  allows(old: Diagnostic, fault: Diagnostic): boolean;
}

/** A fault's parts in no order, with their names marked. */
type Description = (diagnostic: Diagnostic) => readonly string[];

/** For a crate of head and the same crate at the base. */
export function likenessesWithin(change: Change, old: Unit, unit: Unit): Likeness[] {
  const comparison = new Comparison(change, old, unit);
  return [
    comparison.byPlace(),
    comparison.byIdentity(),
    comparison.pastRenames((diagnostic) => diagnostic.identity()),
    comparison.bySpelling(),
  ];
}

/** For a crate of head and another crate of the base, from which code may have moved to it. */
export function likenessesAcross(change: Change, old: Unit, unit: Unit): Likeness[] {
  const comparison = new Comparison(change, old, unit);
  return [comparison.byPlace(), { ...comparison.byIdentity(), allows: () => true }];
}

function keyOf({ code }: Diagnostic, parts: readonly string[]): string {
  return [code, ...parts.toSorted()].join('\n');
}

/** Whether the items can be paired off so that `fits` holds for each pair. */
function pairsOff<T>(before: readonly T[], after: readonly T[], fits: (old: T, now: T) => boolean): boolean {
  const left = [...after];
  return (
    before.length === after.length &&
    before.every((old) => {
      const same = left.findIndex((now) => now === old);
      const at = same >= 0 ? same : left.findIndex((now) => fits(old, now));
      return at >= 0 && left.splice(at, 1).length > 0;
    })
  );
}

class Comparison {
  private readonly before = once(() => definitionsOf(this.old.crate));
  private readonly after = once(() => definitionsOf(this.unit.crate));

  constructor(
    private readonly change: Change,
    private readonly old: Unit,
    private readonly unit: Unit,
  ) {}

  /** Whatever their names now mean, the same untouched lines have the same error. */
  byPlace(): Likeness {
    return {
      isByPlace: true,
      baseKey: (old) => keyOf(old, [old.detail ?? '', ...subjectsOf(old).map(placeKey)]),
      headKey: (fault) => {
        const places = subjectsOf(fault).map((mark) => formerPlaceKey(this.change.lines, mark));
        return places.every((place) => place !== undefined) ? keyOf(fault, [fault.detail ?? '', ...places]) : undefined;
      },
      allows: () => true,
    };
  }

  byIdentity(): Likeness {
    return {
      isByPlace: false,
      baseKey: diagnosticIdentity,
      headKey: diagnosticIdentity,
      allows: (old, fault) => !this.areAboutNamesakes(old, fault),
    };
  }

  /** Code that moved while an alias or an import changed its meaning. What did not move must be what it was. */
  bySpelling(): Likeness {
    const likeness = this.pastRenames((diagnostic) => subjectsOf(diagnostic).map(spellingOf));
    const isAnchored = (old: Diagnostic, fault: Diagnostic): boolean =>
      subjectsOf(fault).every((mark) => {
        const place = formerPlaceKey(this.change.lines, mark);
        return place === undefined || subjectsOf(old).some((other) => placeKey(other) === place);
      });
    return { ...likeness, allows: (old, fault) => isAnchored(old, fault) && likeness.allows(old, fault) };
  }

  pastRenames(describe: Description): Likeness {
    const descriptions = new Map<Diagnostic, readonly string[]>();
    const partsOf: Description = (diagnostic) => cached(descriptions, diagnostic, () => describe(diagnostic));
    const key = (diagnostic: Diagnostic): string => keyOf(diagnostic, partsOf(diagnostic).map(withoutNames));
    const allows = (old: Diagnostic, fault: Diagnostic): boolean => {
      const isEditedInPlace = once(() =>
        pairsOff(subjectsOf(old), subjectsOf(fault), (was, is) => standsInPlaceOf(this.change.lines, is, was)),
      );
      // A renamed item can leave its name to a new one, or take the name of one that goes.
      const isRename = (was: string, is: string): boolean => {
        const [goes, comes] = [hasMoreOf(was, this.before(), this.after()), hasMoreOf(is, this.after(), this.before())];
        return (goes && comes) || ((goes || comes) && isEditedInPlace());
      };
      const fits = (was: string, is: string): boolean => {
        const names = namesIn(is);
        return (
          withoutNames(was) === withoutNames(is) &&
          namesIn(was).every((name, at) => name === names[at] || isRename(name, names[at] ?? ''))
        );
      };
      return pairsOff(partsOf(old), partsOf(fault), fits) && !this.areAboutNamesakes(old, fault);
    };
    return { isByPlace: false, baseKey: key, headKey: key, allows };
  }

  /** Whether one name stands for different items in the two faults, and not for one that moved. */
  private areAboutNamesakes(old: Diagnostic, fault: Diagnostic): boolean {
    const before = definitionsIn(old);
    const isOther = (was: Declared<'adt' | 'trait'>, is: Declared<'adt' | 'trait'>): boolean => {
      const [oldPath, path] = [fullPathOf(was), fullPathOf(is)];
      if (oldPath === path) return false;
      if (was.scope.crate.isStd || is.scope.crate.isStd) return true;
      return this.after().paths.has(oldPath) || this.before().paths.has(path);
    };
    return definitionsIn(fault).some((is) => {
      const namesakes = before.filter(({ item }) => item.name === is.item.name);
      return namesakes.length > 0 && namesakes.every((was) => isOther(was, is));
    });
  }
}
