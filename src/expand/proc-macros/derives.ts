import { derive, forSelf, type KnownDerive, type KnownImpl, type MacroPackage } from './model.js';

const SERDE = {
  traitPackage: 'serde',
  helpers: ['serde'],
  unless: ['remote', 'crate'],
  changesBounds: [
    'bound',
    'default',
    'skip',
    'skip_serializing',
    'skip_deserializing',
    'with',
    'serialize_with',
    'deserialize_with',
  ],
};

const serde: MacroPackage = {
  name: 'serde',
  implementation: 'serde_derive',
  releases: ['1'],
  macros: {
    Serialize: derive([forSelf('$trait_crate::Serialize', 'used-parameters')], SERDE),
    Deserialize: derive(
      [{ ...forSelf("$trait_crate::Deserialize<'de>", 'used-parameters'), borrowsFromFields: true }],
      SERDE,
    ),
  },
  alsoItems: ['Serialize', 'Deserialize'],
};

const thiserror: MacroPackage = {
  name: 'thiserror',
  implementation: 'thiserror-impl',
  releases: ['1', '2'],
  macros: {
    Error: derive(
      [
        forSelf('::core::error::Error'),
        { ...forSelf('::core::fmt::Display'), needs: 'error' },
        {
          ...forSelf('::core::convert::From<$Field>', 'none'),
          each: { kind: 'marked-field', attribute: 'from' },
          unwrapsOption: true,
        },
      ],
      { helpers: ['error', 'from', 'source', 'backtrace'] },
    ),
  },
};

function strumDerive(impls: readonly KnownImpl[], rest: Partial<KnownDerive> = {}): KnownDerive {
  return derive(impls, { traitPackage: 'strum', helpers: ['strum'], unless: ['crate'], ...rest });
}

const STRUM_MACROS = {
  AsRefStr: strumDerive([forSelf('::core::convert::AsRef<str>')]),
  Display: strumDerive([forSelf('::core::fmt::Display')]),
  EnumCount: strumDerive([forSelf('$trait_crate::EnumCount')]),
  EnumIter: strumDerive([forSelf('$trait_crate::IntoEnumIterator')], { writesMore: true }),
  EnumMessage: strumDerive([forSelf('$trait_crate::EnumMessage')]),
  EnumProperty: strumDerive([forSelf('$trait_crate::EnumProperty')]),
  // With a `default` variant, newer releases write `From` in place of `TryFrom`.
  EnumString: strumDerive([forSelf('::core::str::FromStr'), forSelf("::core::convert::TryFrom<&'de str>")], {
    unless: ['crate', 'default'],
  }),
  FromRepr: strumDerive([], { writesMore: true }),
  IntoStaticStr: strumDerive(
    ['$Self', "&'de $Self"].map((from) => ({
      header: `::core::convert::From<${from}> for &'static str`,
      each: { kind: 'type' },
      bounds: 'unknown',
    })),
    { unless: ['crate', 'const_into_str'] },
  ),
};

const strum = { name: 'strum', implementation: 'strum_macros' };
const STRUM_TRAITS = ['EnumCount', 'EnumMessage', 'EnumProperty', 'VariantArray', 'VariantNames'];

function clapDerive(traits: readonly string[], writesMore = false): KnownDerive {
  return derive(
    traits.map((trait) => forSelf(`$trait_crate::${trait}`)),
    {
      traitPackage: 'clap',
      helpers: ['clap', 'command', 'arg', 'group', 'value', 'structopt'],
      writesMore,
    },
  );
}

const clap: MacroPackage = {
  name: 'clap',
  implementation: 'clap_derive',
  releases: ['3', '4'],
  macros: {
    // Also `Args` for a struct and `Subcommand` for an enum.
    Parser: clapDerive(['Parser', 'CommandFactory', 'FromArgMatches'], true),
    Args: clapDerive(['Args', 'FromArgMatches']),
    Subcommand: clapDerive(['Subcommand', 'FromArgMatches']),
    ValueEnum: clapDerive(['ValueEnum']),
  },
  alsoItems: ['Parser', 'Args', 'Subcommand', 'ValueEnum'],
};

const NUM_ENUM = { traitPackage: 'num_enum', helpers: ['num_enum', 'default', 'catch_all'], unless: ['crate'] };

function forRepr(conversion: string): KnownImpl {
  return { header: `::core::convert::${conversion}`, each: { kind: 'repr' }, bounds: 'unknown' };
}

const numEnum: MacroPackage = {
  name: 'num_enum',
  implementation: 'num_enum_derive',
  releases: ['0.5', '0.6', '0.7'],
  macros: {
    IntoPrimitive: derive([forRepr('From<$Self> for $Field')], NUM_ENUM),
    FromPrimitive: derive([forSelf('$trait_crate::FromPrimitive'), forRepr('From<$Field> for $Self')], {
      ...NUM_ENUM,
      writesMore: true,
    }),
    TryFromPrimitive: derive([forSelf('$trait_crate::TryFromPrimitive'), forRepr('TryFrom<$Field> for $Self')], {
      ...NUM_ENUM,
      writesMore: true,
    }),
  },
  alsoItems: ['FromPrimitive', 'TryFromPrimitive'],
};

function bytemuckDerive(traits: readonly string[], rest: Partial<KnownDerive> = {}): KnownDerive {
  return derive(
    traits.map((trait) => forSelf(`$trait_crate::${trait}`)),
    { traitPackage: 'bytemuck', helpers: ['bytemuck'], unless: ['crate'], ...rest },
  );
}

const bytemuck: MacroPackage = {
  name: 'bytemuck',
  implementation: 'bytemuck_derive',
  releases: ['1'],
  macros: {
    AnyBitPattern: bytemuckDerive(['AnyBitPattern', 'Zeroable']),
    CheckedBitPattern: bytemuckDerive(['CheckedBitPattern'], { writesMore: true }),
    Contiguous: bytemuckDerive(['Contiguous']),
    NoUninit: bytemuckDerive(['NoUninit']),
    Pod: bytemuckDerive(['Pod']),
    Zeroable: bytemuckDerive(['Zeroable'], { helpers: ['bytemuck', 'zeroable'] }),
    ByteEq: derive([forSelf('::core::cmp::PartialEq'), forSelf('::core::cmp::Eq')]),
    ByteHash: derive([forSelf('::core::hash::Hash')]),
  },
  alsoItems: ['AnyBitPattern', 'CheckedBitPattern', 'Contiguous', 'NoUninit', 'Pod', 'Zeroable'],
};

export const DERIVE_PACKAGES: readonly MacroPackage[] = [
  serde,
  thiserror,
  { ...strum, releases: ['0.24', '0.25'], macros: STRUM_MACROS, alsoItems: STRUM_TRAITS },
  {
    ...strum,
    releases: ['0.26', '0.27', '0.28'],
    macros: {
      ...STRUM_MACROS,
      VariantArray: strumDerive([forSelf('$trait_crate::VariantArray')]),
      VariantNames: strumDerive([forSelf('$trait_crate::VariantNames')]),
    },
    alsoItems: STRUM_TRAITS,
  },
  clap,
  numEnum,
  bytemuck,
];
