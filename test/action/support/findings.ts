import type { Finding, Location } from '../../../src/check/findings/report.js';
import { finding as sample } from '../../report/samples.js';

export { report } from '../../report/samples.js';

export function at(file: string, line: number, endLine = line): Location {
  return { file, line, column: 1, endLine, endColumn: 20 };
}

export function finding(fields: Partial<Finding> = {}): Finding {
  return sample({ location: at('src/pdf.rs', 8), fingerprint: 'f00d', ...fields });
}
