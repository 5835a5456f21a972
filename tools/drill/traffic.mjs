import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { inParallel, now } from './client.mjs';

const CLIENTS = 32;

/** Sends commands, and keeps what their sender was told. */
export class Traffic {
  commands = [];
  replays = 0;

  constructor(client, token) {
    this.client = client;
    this.token = token;
  }

  /** Every third command is queued, and every fifth is sent three times at once. */
  keepSending(isEnough) {
    const numbers = function* () {
      for (let number = 0; !isEnough(); number++) yield number;
    };
    return inParallel(CLIENTS, numbers(), (number) => {
      const command = this.newCommand(number % 3 === 0, 5);
      return Promise.all(Array.from({ length: number % 5 === 0 ? 3 : 1 }, () => this.deliver(command)));
    });
  }

  newCommand(isQueued, linger) {
    const command = { key: randomUUID(), isQueued, linger, answers: new Set() };
    this.commands.push(command);
    return command;
  }

  async deliver(command, instance) {
    const { key, isQueued, linger } = command;
    const [line, status] = isQueued ? ['POST /later', 202] : ['POST /now', 201];
    const request = { token: this.token, key, body: { linger }, instance };
    const { text, headers } = await this.client.insist(line, request, [status]);
    command.answers.add(text);
    if (headers.has('idempotent-replayed')) this.replays++;
    if (isQueued) command.location ??= headers.get('location');
    else command.outcome ??= { run: JSON.parse(text).run, seenAt: now() };
  }

  /** A job that fails, vanishes or never ends is left without an outcome. */
  awaitJobs() {
    const deadline = performance.now() + 90_000;
    const jobs = this.commands.filter(({ isQueued }) => isQueued);
    return inParallel(CLIENTS, jobs, async (command) => {
      for (;;) {
        const { text } = await this.client.insist(`GET ${command.location}`, { token: this.token }, [200, 404]);
        const { state, result } = JSON.parse(text);
        if (state === 'succeeded') command.outcome = { run: result.run, seenAt: now() };
        if (!['queued', 'running'].includes(state) || performance.now() > deadline) return;
        await sleep(100);
      }
    });
  }

  repeatAll() {
    return inParallel(CLIENTS, this.commands, (command) => this.deliver(command));
  }
}
