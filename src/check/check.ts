import type { Report } from './report.js';
import type { CheckRequest } from './request.js';

export function check(request: CheckRequest): Report {
  throw new Error(`the engine cannot check ${request.roots.join(', ')} yet`);
}
