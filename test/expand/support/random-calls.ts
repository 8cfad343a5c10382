// Random macro calls whose output says which rule matched and what each fragment took, for comparing with rustc.
import type { Random } from '../../../scripts/support/random.js';
import { Fuel } from '../../../src/expand/macro-rules/fuel.js';
import { expandMacro } from '../../../src/expand/macro-rules/transcribe.js';
import { contents, lex } from '../../../src/syntax/lexer/lexer.js';
import { tokenText } from '../../../src/syntax/lexer/token-text.js';
import { is, spanOf, type Token } from '../../../src/syntax/lexer/tokens.js';

const rows = (text: string) => text.split(/\s+¦\s+|\n\s*/);

const SAMPLES: Record<string, string[]> = {
  ty: rows(`u8 ¦ Vec<Vec<u8>> ¦ &'a mut [u8; 2] ¦ fn(u8) -> u8 ¦ <T as A<B>>::C ¦ dyn Fn(u8) -> u8 + 'static ¦ ! ¦ _
    *const T ¦ impl A + use<> ¦ for<'a> fn(&'a u8) ¦ m!(a) ¦ dyn ::A ¦ A + ?B ¦ (A) ¦ unsafe extern "C" fn() ¦ A::<B>::C
    &&T ¦ dyn for<'a> A<'a> + (B) ¦ A<-1> ¦ <<A>::B>::C ¦ Self`),
  expr: rows(`1 ¦ -1 ¦ a ¦ a < b ¦ f::<A, B>(c) ¦ |a, b: u8| a + b ¦ if a { 1 } else { 2 } ¦ S { a: 1 } ¦ -x as u8 ¦ ..
    a..b ¦ a.. ¦ ..=b ¦ return ¦ return a ¦ break 'a 1 ¦ continue ¦ 'a: loop {} ¦ match a {} ¦ async move {} ¦ async {}
    move || -> u8 { 1 } ¦ a?.b.0.await ¦ &raw const a ¦ &mut a ¦ m!{} ¦ m![] ¦ unsafe {} ¦ const {} ¦ {} ¦ a = b
    for a in b {} ¦ while let A { b } = c {} ¦ a.b::<C>() ¦ <A>::b ¦ #[a] b ¦ a >>= 1 ¦ a[0] ¦ async || a ¦ true`),
  pat: rows(`_ ¦ a ¦ Some(a) | None ¦ &mut (a, b) ¦ a @ 1..=2 ¦ ref mut a ¦ -1..1 ¦ ..=A ¦ 1.. ¦ A::<B>::C(d) ¦ S { .. }
    m!() ¦ <A>::B ¦ [a] ¦ .. ¦ mut a ¦ | a`),
  item: rows(`struct S; ¦ #[a] pub(crate) fn f<A>() {} ¦ impl<A> T for S<A, { 1 }> {} ¦ m!(); ¦ m! {} ¦ use a::*;
    const A: u8 = 1; ¦ extern "C" {} ¦ union U {} ¦ async fn f() {} ¦ macro_rules! a {} ¦ struct S(u8) where A: B;`),
  stmt: rows('let a ¦ let a: u8 = 1 ¦ let A(a) = b else {} ¦ a ¦ {} ¦ m!() ¦ fn f() {} ¦ if a {}'),
  path: rows('a ¦ ::a::B<C, D> ¦ Fn(u8) -> u8 ¦ self::a'),
  meta: rows('a ¦ a::b(c) ¦ a = "b" ¦ unsafe(a) ¦ a[b] ¦ a = 1 + 1'),
  literal: rows(`1 ¦ -1.5 ¦ "a" ¦ true ¦ 'a'b ¦ "a"b ¦ 1. ¦ b"a"`),
  ident: rows('a ¦ r#type ¦ fn ¦ r#a ¦ async ¦ dyn ¦ true ¦ r#box'),
  vis: rows('pub ¦ pub(crate) ¦ pub(in a)'),
  lifetime: ["'a", "'static"],
  block: ['{}'],
  tt: rows('a ¦ (a, b) ¦ => ¦ >> ¦ <- ¦ ..='),
};
const KINDS = [...Object.keys(SAMPLES), 'expr', 'expr', 'ty', 'stmt', 'pat_param', 'expr_2021'];
const LOOSE =
  `+ - * / % ^ ! & | && || << >> += <<= >>= = == != > < >= <= @ _ . .. ... ..= , ; : :: -> => <- >=> <-> >== >>> # ? ~
  () [] {} (a) 0 'a a b as async await box break const continue crate default do dyn else enum false fn for gen if impl in
  let loop macro match mod move mut priv pub raw ref return safe self static struct super trait try type typeof union
  unsafe use where while yield and not auto`.split(/\s+/);

const samplesOf = (kind: string) => SAMPLES[kind.replace(/_.*/, '')];

/** One line of Rust: some macros, and a call that ends in a `compile_error!` of the result. */
export function randomCall(random: Random, index: number): string {
  const kind = random.pick(KINDS);
  const forwarded = random.chance(0.3) ? random.pick(Object.keys(SAMPLES)) : undefined;
  const part = (): string => {
    if (forwarded && random.chance(0.4)) return '$f';
    if (random.chance(0.35)) return random.pick(LOOSE);
    // `stringify!` prints the attributes of a statement twice.
    if (kind !== 'stmt' && random.chance(0.02)) return random.pick(['/** a "#b */', '/*! a*/']);
    return random.pick(samplesOf(random.chance(0.7) ? kind : random.pick(KINDS)));
  };
  const input = Array.from({ length: random.pick([0, 1, 1, 2, 2, 2, 3, 3, 4]) }, part).join(' ');
  const token = random.pick(LOOSE.filter((text) => /^[^([{*+?]/.test(text) && !/^(>=>|<->|>==|>>>)$/.test(text)));
  const each = '$("§", stringify!($x),)*';
  const one = '"§", stringify!($x),';
  const [matcher, report] = random.pick([
    ...Array(kind === 'vis' ? 0 : 6).fill([`$($x:${kind})*`, each]),
    [`$x:${kind}`, one],
    [`$($x:${kind}),* $(,)?`, each],
    [`$x:${kind}, $($y:tt)*`, one],
    [`$(${token})? $x:${kind}`, one],
    [`$($x:tt)${token} *`, each],
    [`$v:vis $($x:ident)+`, each],
    [`$(#$(!)?[$($x:tt)*])* $y:${kind}`, `$(${each})*`],
  ]);
  const rules = `(${matcher}) => { compile_error!(concat!("1", ${report})); }; ($($x:tt)*) => { compile_error!(concat!("2", ${each})); };`;
  const definition = `macro_rules! m${index} { ${rules} }`;
  if (!forwarded) return `${definition} m${index}!(${input});`;
  const outer = `macro_rules! f${index} { ($f:${forwarded}) => { m${index}!(${input}); } }`;
  return `${definition} ${outer} f${index}!(${random.pick(SAMPLES[forwarded])});`;
}

/** Without what `stringify!` may print differently. */
export function normalised(message: string): string {
  return message.replace(/[\s(),;]|r#/g, '');
}

/** The message of the line's `compile_error!`, by our expansion. Undefined if a call is left unexpanded. */
export function expandedMessage(line: string, edition: number): string | undefined {
  const written = lex({ path: 'lib.rs', text: line }).tokens;
  let call: readonly Token[] | undefined = written.slice(-4);
  while (call && !is(call[0], 'compile_error')) {
    const [name, , input] = call;
    const body = written[written.findIndex(({ text }) => text === name.text) + 1];
    const via = { call: spanOf(name), macro: name.text, home: { edition } };
    call = expandMacro({ body, hasLocalInnerMacros: false }, input, via, new Fuel('macro output'), edition);
  }
  const pieces =
    call &&
    contents(contents(call[2])[2]).map((token) => {
      if (token.kind === 'literal') return token.text.slice(1, -1);
      return token.kind === 'group' ? tokenText(contents(token)) : '';
    });
  return pieces && normalised(pieces.join(''));
}
