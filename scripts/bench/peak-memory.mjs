// Loaded into a timed process, to write its peak memory in kilobytes to descriptor 3.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import process from 'node:process';

process.on('exit', () => {
  // On Linux `maxRSS` starts from the size of the parent.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  writeSync(3, /VmHWM:\s*(\d+)/.exec(status)?.[1] ?? `${process.resourceUsage().maxRSS}`);
});
