import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export interface Usage {
  /** Microseconds of CPU so far. */
  readonly cpu: number;
  readonly rss: number;
  /** The most that `rss` has been, by the kernel's own count. */
  readonly peakRss: number;
  readonly heap: number;
}

/** A server under test, in a process of its own on the first core. It ends when the benchmark does. */
export class ServerProcess<Greeting = { url: string }> {
  private constructor(
    private readonly child: ChildProcess,
    readonly greeting: Greeting,
  ) {}

  static async start<Greeting = { url: string }>(script: URL, args: string[]): Promise<ServerProcess<Greeting>> {
    const node = [process.execPath, '--expose-gc', fileURLToPath(script), ...args];
    const env = { ...process.env, NODE_ENV: 'production' };
    const child = spawn('taskset', ['-c', '0', ...node], { stdio: [0, 1, 2, 'ipc'], env });
    const greeting = await new Promise((resolve, reject) => {
      child.once('message', resolve).once('error', reject);
      child.once('exit', () => reject(new Error(`${script} did not start.`)));
    });
    return new ServerProcess(child, greeting as Greeting);
  }

  async usage({ collect = false } = {}): Promise<Usage> {
    this.child.send({ collect });
    return (await once(this.child, 'message'))[0] as Usage;
  }

  async stop(): Promise<void> {
    this.child.disconnect();
    await once(this.child, 'exit');
  }
}

/** The server's side: says that it is ready, reports its usage when asked, and ends with the benchmark. */
export function greetBenchmark(greeting: object, cleanUp?: () => unknown): void {
  process.on('message', ({ collect }: { collect: boolean }) => {
    if (collect) gc!();
    const [{ user, system }, { rss, heapUsed }] = [process.cpuUsage(), process.memoryUsage()];
    const peakRss = process.resourceUsage().maxRSS * 1024;
    process.send!({ cpu: user + system, rss, peakRss, heap: heapUsed } satisfies Usage);
  });
  process.once('disconnect', () => void Promise.resolve(cleanUp?.()).then(() => process.exit()));
  process.send!(greeting);
}
