import fc from 'fast-check';

export const FEATURES = ['a', 'b', 'c'];

/** A seeded source of choices. */
export function chooser(seed: number) {
  const numbers = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 4000 });
  let next = 0;
  const below = (bound: number) => numbers[next++ % numbers.length] % bound;
  const chance = (percent: number) => below(100) < percent;
  return {
    chance,
    one: <T>(values: readonly T[]): T => values[below(values.length)],
    some: <T>(values: readonly T[], percent: number): T[] => values.filter(() => chance(percent)),
  };
}

/** Four packages, each depending on later ones in every way that Cargo offers. */
export function randomWorkspace(seed: number): Record<string, string> {
  const { chance, one, some } = chooser(seed);
  const names = ['p0', 'p1', 'p2', 'p3'];
  const root = one(['', 'my crates/']);
  const isVirtual = chance(50);
  const folderOf = (name: string) => (name === 'p0' && !isVirtual ? '' : `${name}/`);
  const workspace = `[workspace]\nresolver = "${one([1, 2, 2, 3])}"\nmembers = ${JSON.stringify(names.slice(isVirtual ? 0 : 1))}\n`;
  const files = { [`${root}Cargo.toml`]: workspace };
  names.forEach((name, index) => {
    const folder = folderOf(name);
    const tables: string[] = [];
    const values = [...FEATURES];
    const depend = (table: string, other: string, isOptional: boolean) =>
      tables.push(
        `[${table}.${other}]\npath = "${folder && '../'}${folderOf(other)}"\noptional = ${isOptional}\n` +
          `default-features = ${chance(30)}\nfeatures = ${JSON.stringify(some(FEATURES, 15))}`,
      );
    const platform = () => one(['', '', '', "target.'cfg(unix)'.", "target.'cfg(windows)'."]);
    for (const other of names.slice(index + 1)) {
      const isOptional = chance(50);
      const kinds = [...some(['dependencies'], 70), ...some(['build-dependencies'], 20)];
      for (const kind of kinds) depend(platform() + kind, other, isOptional && (kind === kinds[0] || chance(50)));
      if (kinds.length > 0) values.push(`${other}/${one(FEATURES)}`, `${other}/${one(FEATURES)}`);
      if (kinds.length > 0 && isOptional) values.push(`${other}?/${one(FEATURES)}`, ...some([`dep:${other}`], 80));
    }
    for (const other of some(names, 20)) depend(`${platform()}dev-dependencies`, other, false);
    const features = [...FEATURES, 'default'].map((feature) => {
      const listed = some(values, 22).filter((value) => value !== feature);
      return `${feature} = ${JSON.stringify(listed)}`;
    });
    files[`${root}${folder}Cargo.toml`] = [
      `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"`,
      `[lib]\nproc-macro = ${chance(15)}`,
      `[[example]]\nname = "${name}-example"\nrequired-features = ${JSON.stringify(some(FEATURES, 25))}`,
      `[features]\n${features.join('\n')}`,
      ...tables,
      folder ? '' : workspace,
    ].join('\n');
    for (const path of [
      'src/lib.rs',
      'src/main.rs',
      'build.rs',
      `tests/${name}-test.rs`,
      `examples/${name}-example.rs`,
    ]) {
      files[`${root}${folder}${path}`] = '';
    }
  });
  return files;
}
