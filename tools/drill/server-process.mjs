import { fork } from 'node:child_process';
import { once } from 'node:events';

const MAIN = new URL('../../build/drill/main.js', import.meta.url);

/** An instance or the worker, which can be killed and started again. */
export class ServerProcess {
  url;
  #child;
  #log = '';

  /** `onCrash` hears of an exit that `kill` did not cause. */
  constructor(settings, onCrash) {
    this.settings = settings;
    this.onCrash = onCrash;
  }

  async start() {
    const child = (this.#child = fork(MAIN, { silent: true }));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => (this.#log = (this.#log + text).slice(-4000)));
    }
    await new Promise((resolve, reject) => {
      child.on('message', ({ url }) => resolve((this.url = url)));
      child.on('close', () => {
        const error = new Error(`The ${this.settings.adapter ?? 'worker'} process ended:\n${this.#log}`);
        if (!child.killed) this.onCrash(error);
        reject(error);
      });
      child.send(this.settings);
    });
  }

  async kill() {
    // Its port is free for anyone now.
    this.url = undefined;
    if (this.#child?.kill('SIGKILL')) await once(this.#child, 'exit');
  }
}
