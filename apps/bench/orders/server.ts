import 'reflect-metadata';
import { greetBenchmark } from '../support/server-process.js';
import type { Contender } from './work.js';

const [module, adapter, key] = process.argv.slice(2);
const { start } = (await import(module)) as { start: Contender };
greetBenchmark({ url: await start(adapter, key) });
