// Programs that use nightly features which change the rules. Stable Cargo cannot check them, so they are no case files.
import { expect, test } from 'vitest';
import { checkProgram } from '../support/check.js';

test('a type that says it is not `Copy` may have a destructor', () => {
  const { findings, undecided } = checkProgram(`#![feature(negative_impls)]
    pub struct Guard;
    impl !Copy for Guard {}
    impl Drop for Guard { fn drop(&mut self) {} }`);
  expect([...findings, ...undecided]).toEqual([]);
});

test('a constant expression in a parameter is undecided', () => {
  const { findings, undecided } = checkProgram(`#![feature(generic_const_exprs)]
    pub struct Row<const N: usize>;
    pub trait Tr {}
    impl<const N: usize> Tr for (Row<N>, Row<0>) {}
    impl<const N: usize> Tr for (Row<{ N + 1 }>, Row<N>) {}`);
  expect(findings).toEqual([]);
  expect(undecided).toHaveLength(1);
});

test('a macro that may specialize gives no error', () => {
  const { findings, undecided } = checkProgram(`#![feature(allow_internal_unstable)]
    pub trait Tr {}
    #[allow_internal_unstable(min_specialization)]
    macro_rules! both { () => { impl<T> Tr for T {} impl Tr for u8 {} } }
    both!();`);
  expect(findings).toEqual([]);
  expect(undecided).not.toEqual([]);
});
