import type { Declared } from '../resolve/def-map/model.js';

const LOOK_BACK = 4000;
const HIDDEN = /#\[\s*(?:cfg_attr\s*\([^\]]*)?doc\s*\([^\]]*\bhidden\b/;

/** The item tree drops doc attributes, so this reads the text between the item and whatever ends before it. */
export function isDocHidden({ item: { span }, scope }: Declared): boolean {
  if (scope.crate.isStd) return false;
  const { source, start } = span.first;
  const before = source.text.slice(Math.max(start - LOOK_BACK, 0), start).replace(/"(?:\\.|[^"\\\n])*"|\/\/.*/g, '');
  const previousEnd = Math.max(...[';', '{', '}'].map((end) => before.lastIndexOf(end)));
  return HIDDEN.test(before.slice(previousEnd + 1));
}
