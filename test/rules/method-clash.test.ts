import { describe, expect, test } from 'vitest';
import { checkChange, checkProgram } from '../support/check.js';

const clashes = (code: string) =>
  checkProgram(`pub struct Page;\n${code}`)
    .findings.filter(({ rule }) => rule === 'method-clash')
    .map(({ message }) => message);

const supplier = (trait: string, method: string) =>
  `pub trait ${trait} { fn ${method}(&self); }\nimpl ${trait} for Page { fn ${method}(&self) {} }\n`;

describe('a set of implementations is coherent when at most one supplies a name', () => {
  test('`TraitA::foo` with `TraitB::bar` is', () => {
    expect(clashes(supplier('TraitA', 'foo') + supplier('TraitB', 'bar'))).toEqual([]);
  });

  test('`TraitA::foo` with `TraitB::foo` is not', () => {
    expect(clashes(supplier('TraitA', 'foo') + supplier('TraitB', 'foo'))).toEqual([
      '`Page` has `foo` from both `TraitA` and `TraitB`',
    ]);
  });

  test('the empty set is', () => {
    expect(clashes('')).toEqual([]);
  });

  test('names are case-sensitive', () => {
    expect(clashes(supplier('TraitA', 'foo') + supplier('TraitB', 'Foo'))).toEqual([]);
  });
});

test.each([
  ['test code', `${supplier('A', 'foo')}#[cfg(test)] mod tests { use super::Page; ${supplier('B', 'foo')} }`],
  ['a function with no `self`', `${supplier('A', 'foo')}pub trait B { fn foo() {} }\nimpl B for Page {}`],
  [
    'a method that calls its namesake',
    `${supplier('A', 'foo')}pub trait B { fn foo(&self); }\nimpl B for Page { fn foo(&self) { A::foo(self) } }`,
  ],
  [
    'impls that no build has together',
    `pub trait A { fn foo(&self) {} }\npub trait B { fn foo(&self) {} }
#[cfg(unix)] impl A for Page {}\n#[cfg(not(unix))] impl B for Page {}`,
  ],
])('it is quiet about %s', (_, code) => {
  expect(clashes(code)).toEqual([]);
});

test('a clash that the base has is not new', () => {
  const base = `pub struct Page;\n${supplier('A', 'foo')}${supplier('B', 'foo')}`;
  expect(checkChange(base, `pub struct Other;\n${base}`).findings).toEqual([]);
});

test('an ambiguous call stands for the clash', () => {
  const code = `pub struct Page;\n${supplier('A', 'foo')}${supplier('B', 'foo')}pub fn f(page: Page) { page.foo() }`;
  expect(checkProgram(code).findings.map(({ rule }) => rule)).toEqual(['ambiguous-call']);
});
