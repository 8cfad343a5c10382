export function paragraphs(blocks: readonly string[]): string {
  return blocks.filter((block) => block !== '').join('\n\n');
}

/** Renders items from the front for as long as they fit in `bytes`, with a blank line after each. */
export function renderWithin<T>(items: readonly T[], bytes: number, render: (item: T) => string): string[] {
  const rendered: string[] = [];
  let left = bytes;
  for (const item of items) {
    const text = render(item);
    left -= Buffer.byteLength(text) + 2;
    if (left < 0) break;
    rendered.push(text);
  }
  return rendered;
}

/** A bulleted list that says how many items did not fit. */
export function listWithin<T>(items: readonly T[], bytes: number, render: (item: T) => string): string {
  const lines = renderWithin(items, bytes, (item) => `- ${render(item)}`);
  const omitted = items.length - lines.length;
  if (omitted > 0) lines.push(`- … and ${omitted} more, in the JSON file that the step's \`report-file\` output names`);
  return lines.join('\n');
}

export function section(heading: string, body: string): string {
  return body === '' ? '' : `### ${heading}\n\n${body}`;
}

export function folded(heading: string, body: string): string {
  return body === '' ? '' : `<details><summary>${heading}</summary>\n\n${body}\n\n</details>`;
}
