import type { IndexedImpl } from './report.js';
import type { ImplQuery, TreeRequest } from './request.js';

export function listImpls(request: TreeRequest, query: ImplQuery): IndexedImpl[] {
  throw new Error(`the engine cannot list ${JSON.stringify(query)} in ${request.roots.join(', ')} yet`);
}
