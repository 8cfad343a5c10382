/** Ends the script over a mistake in how it was called. */
export function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

export function wholeNumber(option: string, text: string, least = 1): number {
  return /^\d+$/.test(text) && Number(text) >= least
    ? Number(text)
    : refuse(`--${option} takes a whole number from ${least}, not "${text}"`);
}
