#!/usr/bin/env node
import { reportFailure } from './failure.js';
import { runProgram } from './program.js';

// Node's own report would print every field of the error, and those of a failed call can hold a key.
process.on('uncaughtException', (error) => process.exit(reportFailure(error)));
// A reader that leaves early, as `head` does, must not end the process while a hold is open.
process.stdout.on('error', () => {});

const exitCode = await runProgram(process.argv.slice(2)).then(() => 0, reportFailure);

// A process manager's channel would keep the process alive, so it ends itself once its output is written.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
process.exit(exitCode);
