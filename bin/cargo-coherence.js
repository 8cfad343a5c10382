#!/usr/bin/env node
// Cargo runs `cargo coherence ARGS` as `cargo-coherence coherence ARGS`.
import { argv } from 'node:process';

if (argv[2] === 'coherence') argv.splice(2, 1);
await import('../dist/cli.js');
