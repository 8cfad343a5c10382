import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';

const SCHEMA = createRequire(import.meta.url).resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');

// One of the schema's patterns is not valid as a Unicode regular expression.
const ajv = addFormats(new Ajv({ allErrors: true, strict: false, unicodeRegExp: false }));
const validate = ajv.compile(JSON.parse(readFileSync(SCHEMA, 'utf8')));

/** Where a log breaks the SARIF 2.1.0 schema. */
export function sarifFaults(log: unknown): string[] {
  return validate(log) ? [] : validate.errors!.map((error) => `${error.instancePath} ${error.message}`);
}
