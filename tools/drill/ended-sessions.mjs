import { setTimeout as sleep } from 'node:timers/promises';
import { now } from './client.mjs';

/** Ends sessions, and keeps trying their tokens on every instance. */
export class EndedSessions {
  probes = [];
  #ended = [];

  constructor(client, password) {
    this.client = client;
    this.password = password;
  }

  /** Gives the token of a session that every running instance has admitted, and so remembers. */
  async begin() {
    const token = await this.client.logIn(this.password);
    for (const instance of this.client.instances) await this.client.insist('GET /secret', { token, instance }, [204]);
    return token;
  }

  async end(token) {
    // A 401 means that an earlier try has ended it, and only the answer was lost.
    const { instance, status } = await this.client.insist('POST /auth/logout', { token }, [204, 401]);
    this.#ended.push({ token, endedAt: now(), endedBy: status === 204 ? instance : undefined });
  }

  async keepProbing(isEnough) {
    do {
      await Promise.all(this.#ended.flatMap((session) => this.client.instances.map((it) => this.#probe(session, it))));
      await sleep(200);
    } while (!isEnough());
  }

  async #probe({ token, endedAt, endedBy }, instance) {
    const age = Number(now() - endedAt) / 1e6;
    const { status } = await this.client.send('GET /secret', { token, instance });
    this.probes.push({ status, age, isWhereEnded: instance === endedBy });
  }
}
