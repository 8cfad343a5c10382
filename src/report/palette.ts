export type Paint = (text: string) => string;

export type Palette = Readonly<Record<'error' | 'warning' | 'success' | 'frame' | 'bold', Paint>>;

/** rustc's colours, or none. */
export function palette(colour: boolean): Palette {
  function paint(code: string): Paint {
    return (text) => (colour && text ? `\x1b[${code}m${text}\x1b[0m` : text);
  }
  return {
    error: paint('1;91'),
    warning: paint('1;33'),
    success: paint('1;32'),
    frame: paint('1;94'),
    bold: paint('1'),
  };
}
