// `npm run bench -- NAME [ARGUMENTS]` runs one benchmark; with no name, all of them.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const scriptOf = (name: string): string => fileURLToPath(new URL(`${name}/main.js`, import.meta.url));
const known = readdirSync(new URL('.', import.meta.url)).filter((name) => existsSync(scriptOf(name)));
const [wanted, ...args] = process.argv.slice(2);

function refuse(reason: string): never {
  console.error(reason);
  process.exit(2);
}

if (wanted && !known.includes(wanted)) refuse(`There is no benchmark "${wanted}". Choose from ${known.join(', ')}.`);
if (cpus().length < 2) refuse('The benchmarks need two cores: one for the server and one for the load.');
for (const tool of ['wrk', 'taskset']) {
  if (spawnSync(tool, ['--version']).error) refuse(`The benchmarks need ${tool}. Install it, and put it on the PATH.`);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of wanted ? [wanted] : known) {
  console.log(`\n# ${name}`);
  const { status } = spawnSync(process.execPath, ['--expose-gc', scriptOf(name), ...args], { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}
