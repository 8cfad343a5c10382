/** How much a finding matters. `--fail-on` says which of them block. */
export type Severity = 'error' | 'warning';
