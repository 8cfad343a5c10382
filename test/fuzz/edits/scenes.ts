// Workspaces in which a library and its users lean on each other in every way that a rule reads: bodies, gates, members,
// fields, private items and manifests. They compile. Taking the `/*+` and `*/` off a comment usually breaks them.
import type { Random } from '../../../scripts/support/random.js';
import type { Files } from '../../../scripts/support/scratch.js';

interface Scene {
  readonly library: string;
  /** `@` is the path of the library's module. */
  readonly user: string;
}

const GATE = '/*+ #[cfg(feature = "a")] */';

const TWO_TRAITS = `pub trait Left { fn side(&self) -> u8 { 0 } }
pub trait Right { fn side(&self) -> u8 { 1 } }
pub struct One;
pub struct Both;
impl Left for One {}
impl Left for Both {}
impl Right for Both {}`;

const SCENES: readonly Scene[] = [
  {
    library: `${GATE} pub fn note() {}\n${GATE} pub const MOST: u8 = 1;\n#[cfg(feature = "b")] pub fn rare() {}`,
    user: `pub fn run() {\n@::note();\nassert!(@::MOST > 0);\n/*+ @::rare(); */\n#[cfg(feature = "b")] @::rare();\n}`,
  },
  {
    library: `pub struct Style {\npub bold: bool,\n${GATE} pub hue: u8,\n/*+ #[cfg(feature = "b")] pub size: u8, */\n}
pub enum Shape {\nRound,\n${GATE} Square,\n}`,
    user: `pub fn plain() -> @::Style { @::Style { bold: false, hue: 0 } }
pub fn hue(style: &@::Style) -> u8 { let _ = @::Shape::Square; style.hue }`,
  },
  {
    library: `pub struct Pool;\nimpl Pool {\n${GATE} pub fn size(&self) -> u8 { self.inner() }\n${GATE} fn inner(&self) -> u8 { 0 }\n}
mod hidden { ${GATE} pub struct Guard; }\n${GATE} pub use hidden::Guard;`,
    user: `pub use @::Guard;\npub fn size(pool: &@::Pool) -> u8 { let _ = 1; pool.size() }`,
  },
  {
    library: `pub /*+ unsafe */ trait Store /*+ : Clone */ {\n${GATE} fn get(&self);\n${GATE} type Key;\n/*+ fn put(&self); */\nfn len(&self) { let _ = 0; }\n}`,
    user: `pub struct Disk;\nimpl @::Store for Disk {\nfn get(&self) {}\ntype Key = u8;\nfn len(&self) {}\n}`,
  },
  {
    library: `#[derive(Clone)] ${GATE} #[derive(Copy)] pub struct Id(u8);
struct Inner(u8, /*+ *const u8, */);\npub struct Handle(Inner);\npub trait Shared: Send {}`,
    user: `#[derive(Clone, Copy)] pub struct Row(@::Id);\npub struct Job(@::Handle);\nimpl @::Shared for Job {}`,
  },
  {
    library: `${TWO_TRAITS}\n/*+ impl Right for One {} */\npub fn idle() {\nlet _ = 0;\n/*+ impl Right for One {} */\n}
impl One {\n/*+ pub fn side(&self) -> u8 { 2 } */\n}\nimpl Both {\n/*+ pub */ fn other(&self) {}\n}`,
    user: `use @::{Left, Right};\npub fn side(one: @::One, both: @::Both) -> u8 {\n/*+ both.side(); */\n/*+ let one = both; */\none.side()\n}`,
  },
  {
    library: `${TWO_TRAITS}\ntype Made = /*+ Both; type Unused = */ One;\npub fn make() -> Made { todo!() }
impl Both {\npub fn side(&self) -> u8 { 2 }\n}\npub struct Holder { pub held: Made }`,
    user: `use @::*;\npub fn side(holder: Holder) -> u8 {\nmake().side();\nBoth.side();\nholder.held.side()\n}`,
  },
  {
    library: `pub trait Render {}\npub trait Marked {}\npub struct Page;\n/*+ impl<T: Marked> Render for T {} */
pub fn idle() {\nlet _ = 0;\n/*+ impl<T: Marked> Render for T {} */\n}\nconst _: () = {\nlet _ = 0;\n/*+ impl<T> Render for T {} */\n};`,
    user: `pub struct Own;\nimpl @::Marked for Own {}\nimpl @::Render for Own {}\npub fn idle() {\nlet _ = 0;\n/*+ impl @::Render for Own {} */\n}`,
  },
  {
    library: `const STEP: usize = 1 /*+ + 1 */;\npub const SIZE: usize = STEP;\nconst fn width() -> usize { 3 /*+ - 1 */ }
pub const WIDTH: usize = width();\nmod inner { pub type Small = /*+ u16; type Unused = */ u8; }\npub use inner::*;`,
    user: `pub trait Code {}\nimpl Code for [u8; @::SIZE] {}\nimpl Code for [u8; @::WIDTH] {}\nimpl Code for [u8; 2] {}
impl Code for @::Small {}\nimpl Code for u16 {}`,
  },
  {
    library: `${GATE} pub fn helper() {}
#[macro_export] macro_rules! tag {\n($name:ident) => {\nimpl $name {\npub fn tag() {\nlet _ = 0;\n/*+ impl Copy for u8 {} */\n}\n/*+ pub fn own() {} */\n}\n};\n}
#[macro_export] macro_rules! help {\n() => { $crate::MODULE::helper() };\n}`,
    user: `pub struct Tagged;\nCRATE::tag!(Tagged);\nimpl Tagged { pub fn own() {} }
pub fn run() {\nCRATE::help!();\n/*+ CRATE::tag!(Tagged); */\n}`,
  },
  {
    library: `pub trait Source { type Item; }\npub struct Bytes;\nstruct Private;\nimpl Source for Private { type Item = /*+ u16; const _: */ u8; }
impl Source for Bytes { type Item = <Private as Source>::Item; }\npub struct Tail(u8, /*+ str */);`,
    user: `pub trait Code {}\nimpl Code for <@::Bytes as @::Source>::Item {}\nimpl Code for u16 {}
pub trait Any {}\nimpl<T> Any for Box<T> {}\n/*+ impl Any for Box<@::Tail> {} */`,
  },
  {
    library: `#[cfg(all(feature = "a", feature = "b"))] pub fn stop() {\nlet _ = 0;\n/*+ compile_error!("not together"); */\n}`,
    user: `pub struct Twice;\n#[cfg(feature = "a")] impl Twice { fn new() {} }\n#[cfg(feature = "b")] impl Twice { fn other() {} /*+ fn new() {} */ }`,
  },
];

function manifestOf(name: string, below: readonly string[], random: Random): string {
  const feature = (own: string): string => `${own} = ${JSON.stringify(below.map((other) => `${other}/${own}`))}\n`;
  return [
    `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"\n`,
    `[features]\n${feature('a')}${feature('b')}${random.chance(0.3) ? 'default = ["a"]\n' : ''}`,
    '[dependencies]\n',
    ...below.map((other) => `${other} = { path = "../${other}", default-features = false }\n`),
  ].join('');
}

/** The packages `low`, `mid`, which passes on all of `low`, and `app`, with a test. */
export function generateScenes(random: Random): Files {
  const files: Record<string, string> = {
    'Cargo.toml': '[workspace]\nmembers = ["low", "mid", "app"]\nresolver = "2"\n',
    'low/Cargo.toml': manifestOf('low', [], random),
    'mid/Cargo.toml': manifestOf('mid', ['low'], random),
    'app/Cargo.toml': manifestOf('app', ['mid'], random),
    'low/src/lib.rs': 'extern crate self as low;\n',
    'mid/src/lib.rs': 'pub use low::*;\n',
    'app/src/lib.rs': '',
    'app/tests/all/main.rs': '',
  };
  const addModule = (root: string, name: string, text: string): void => {
    const hasFile = random.chance(0.5);
    files[root] += hasFile ? `pub mod ${name};\n` : `pub mod ${name} {\n${text}\n}\n`;
    if (hasFile) files[root.replace(/\w+\.rs$/, `${name}.rs`)] = `${text}\n`;
  };
  const scenes = random.shuffled(SCENES).slice(0, random.pick([1, 1, 2, 3]));
  for (const [index, { library, user }] of scenes.entries()) {
    const root = random.pick(['low/src/lib.rs', 'mid/src/lib.rs', 'app/src/lib.rs', 'app/tests/all/main.rs']);
    const crate = root.startsWith('app') ? 'mid' : 'low';
    const name = `given${index}`;
    addModule('low/src/lib.rs', name, library.replaceAll('MODULE', name));
    addModule(root, `user${index}`, user.replaceAll('@', `CRATE::${name}`).replaceAll('CRATE', crate));
  }
  return files;
}
