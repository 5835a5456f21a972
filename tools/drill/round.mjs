import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from './client.mjs';
import { EndedSessions } from './ended-sessions.mjs';
import { openLink } from './link.mjs';
import { ServerProcess } from './server-process.mjs';
import { Traffic } from './traffic.mjs';
import { verdictOn } from './verdict.mjs';
import { openWorkspace } from './workspace.mjs';

/** In seconds. An outage outlasts the lease, so that claims and locks run out under running commands. */
const [LEASE, OUTAGE] = [2, 4];

/** One drill, with keys and sessions in one kind of store. Whatever happens, it leaves nothing behind. */
export async function runRound(options, interrupt) {
  const cleanups = [];
  const stop = new AbortController();
  const signal = AbortSignal.any([interrupt, stop.signal]);
  try {
    const stage = await setUp(options, (cleanup) => cleanups.unshift(cleanup), stop.abort.bind(stop));
    return await play(stage, options.count, signal);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    stop.abort();
    for (const cleanup of cleanups) await (async () => cleanup())().catch((error) => console.error(error.message));
  }
}

async function setUp(options, atEnd, onCrash) {
  const { prefix, ledgerUrl, rowsOf } = await openWorkspace(options, atEnd);
  const links = [];
  for (const url of [ledgerUrl, options.redisUrl]) atEnd(links[links.push(await openLink(url)) - 1].close);
  const [databaseUrl, redisUrl] = links.map(({ url }) => url);
  const secret = randomBytes(32).toString('hex');
  const settings = { store: options.store, prefix, ledgerUrl, databaseUrl, redisUrl, secret, lease: LEASE };
  const all = ['express', 'fastify', undefined].map((adapter) => new ServerProcess({ ...settings, adapter }, onCrash));
  for (const server of all) atEnd(() => server.kill());
  await Promise.all(all.map((server) => server.start()));
  return { instances: all.slice(0, 2), worker: all[2], links, secret, rowsOf };
}

async function play({ instances, worker, links, secret, rowsOf }, count, signal) {
  const client = new Client(instances, signal);
  const traffic = new Traffic(client, await client.logIn(secret));
  const sessions = new EndedSessions(client, secret);
  const pause = (milliseconds) => sleep(milliseconds, undefined, { signal });

  const killing = (server) => async () => {
    await server.kill();
    await pause(500);
    await server.start();
  };
  const breaking = (how) => async () => {
    for (const link of links) link[how]();
    await pause(OUTAGE * 1000);
    for (const link of links) link.restore();
  };
  const faults = [
    { name: 'SIGKILL to an instance', cause: killing(instances[0]) },
    { name: 'SIGKILL to the worker', cause: killing(worker), isQueued: true },
    { name: `links to both stores cut for ${OUTAGE} s`, cause: breaking('cut') },
    { name: `links to both stores silent for ${OUTAGE} s`, cause: breaking('silence'), isQueued: true },
  ];

  /** At the worst moment: a handler has had its effect and not returned, and a session has just ended. */
  async function strike({ name, cause, isQueued = false }) {
    const token = await sessions.begin();
    const victim = traffic.newCommand(isQueued, 2000);
    const strikeOnceBegun = async () => {
      while ((await rowsOf('select from runs where key = $1', [victim.key])).length === 0) await pause(20);
      await sessions.end(token);
      console.log(`  at command ${traffic.commands.length}: ${name}`);
      await cause();
    };
    await Promise.all([traffic.deliver(victim, instances[0]), strikeOnceBegun()]);
  }

  let isCalm = false;
  async function strikeAll() {
    for (const [index, fault] of faults.entries()) {
      while (traffic.commands.length < (count * (index + 1)) / (faults.length + 2)) await pause(20);
      await strike(fault);
    }
    isCalm = true;
  }

  const isEnough = () => isCalm && traffic.commands.length >= count;
  await Promise.all([traffic.keepSending(isEnough), sessions.keepProbing(isEnough), strikeAll()]);
  await traffic.awaitJobs();
  await traffic.repeatAll();
  // A job that was wrongly left behind gets the time to run.
  await pause(LEASE * 2000);
  await sessions.keepProbing(isEnough);

  const [runs, effects] = [await rowsOf('select * from runs'), await rowsOf('select * from effects')];
  const { commands, replays } = traffic;
  return verdictOn({ commands, replays, statuses: client.statuses, probes: sessions.probes, runs, effects });
}
