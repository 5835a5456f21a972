import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE = 90_000;
/** 0 stands for no answer. */
const RETRIED = [0, 409, 503];

/** The monotonic clock, which all processes of one machine share. */
export const now = () => process.hrtime.bigint();

/** A client behind a load balancer that knows nothing of the instances' health. */
export class Client {
  /** How often each status was seen. */
  statuses = {};

  constructor(instances, signal) {
    this.instances = instances;
    this.signal = signal;
  }

  async send(line, { token, key, body, instance = this.instances[randomInt(this.instances.length)] }) {
    this.signal.throwIfAborted();
    const [method, path] = line.split(' ');
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(key && { 'idempotency-key': key }),
      ...(body && { 'content-type': 'application/json' }),
    };
    const request = { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(15_000) };
    const reply = (instance.url && (await exchange(instance.url + path, request))) || { status: 0 };
    this.statuses[reply.status] = (this.statuses[reply.status] ?? 0) + 1;
    return { ...reply, instance };
  }

  /** Sends until the answer is final. Only the first try goes to the `instance` that the request names. */
  async insist(line, request, expected) {
    const deadline = performance.now() + PATIENCE;
    let reply = await this.send(line, request);
    for (let tries = 1; RETRIED.includes(reply.status) && performance.now() < deadline; tries++) {
      await sleep(randomInt(Math.min(20 * 2 ** tries, 500)));
      reply = await this.send(line, { ...request, instance: undefined });
    }
    if (expected.includes(reply.status)) return reply;
    throw new Error(`${line} was answered ${reply.status}: ${reply.text}`);
  }

  async logIn(password) {
    const { text } = await this.insist('POST /auth/login', { body: { username: 'drill', password } }, [200]);
    return JSON.parse(text).access_token;
  }
}

async function exchange(url, request) {
  try {
    const response = await fetch(url, request);
    return { status: response.status, headers: response.headers, text: await response.text() };
  } catch {
    return undefined;
  }
}

export async function inParallel(width, items, work) {
  const pending = items[Symbol.iterator]();
  await Promise.all(
    Array.from({ length: width }, async () => {
      for (const item of pending) await work(item);
    }),
  );
}
