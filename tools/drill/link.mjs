import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const DEFAULT_PORTS = { 'postgres:': 5432, 'postgresql:': 5432, 'redis:': 6379 };

/** A loopback proxy to the server at `url`. Cutting it affects only those who connect through it. */
export async function openLink(url) {
  const target = new URL(url);
  if (!DEFAULT_PORTS[target.protocol] || !target.hostname) {
    throw new Error(`Give a postgres:// or redis:// URL with a host, not ${target.protocol}//${target.host}.`);
  }
  const address = {
    host: target.hostname.replace(/^\[|\]$/g, ''),
    port: Number(target.port || DEFAULT_PORTS[target.protocol]),
    noDelay: true,
  };
  const sockets = new Set();
  let state = 'up';
  let attempts = 0;

  const server = createServer({ noDelay: true }, (client) => {
    attempts++;
    if (state === 'cut') return client.destroy();
    const upstream = connect(address);
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => state === 'up' && to.write(bytes));
      from.on('error', () => to.destroy());
      from.on('close', () => sockets.delete(from) && to.end());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const dropConnections = () => sockets.forEach((socket) => socket.destroy());
  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${server.address().port}` }).href,
    /** How often anyone has tried to connect. */
    attempts: () => attempts,
    /** Like a server that has died: connections break, and new ones are turned away. */
    cut() {
      state = 'cut';
      dropConnections();
    },
    /** Like a network that loses every packet: connections stay open and say nothing. */
    silence() {
      state = 'silent';
    },
    restore() {
      // Their streams have holes.
      if (state === 'silent') dropConnections();
      state = 'up';
    },
    close() {
      server.close();
      dropConnections();
    },
  };
}
