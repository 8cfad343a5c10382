/** rustc rejects the macro call, or it is not certain what rustc makes of it. No later rule may be tried. */
export class Unexpandable extends Error {}
