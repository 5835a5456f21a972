import { createServer, type IncomingHttpHeaders, type IncomingMessage, request, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { duplexPair } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import { ProblemException } from '../../core/src/index.js';
import { CALL_HEADERS } from './tool-arguments.js';
import type { ToolRequest } from './tool-request.js';

export interface InnerReply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
}

const MAX_REPLY_SIZE = 8 * 1024 * 1024;
const TOO_LARGE = {
  status: 422,
  title: 'Result too large',
  detail: 'The operation has run, but its result is larger than the 8 MiB that a tool can give.',
};

/** These describe the MCP message or its connection, not the caller. */
const NOT_FORWARDED =
  /^(:|content-|accept$|accept-encoding$|if-|range$|connection$|keep-alive$|te$|transfer-encoding$|upgrade$|expect$)/;

/**
 * Sends requests to the app's own HTTP server through memory, with no socket. A call so passes all that its route
 * has, on either adapter: middleware, guards, binding, interceptors and filters.
 */
export class InnerClient {
  // The app's own server may expect TLS or HTTP/2, so this one parses, and hands the request over.
  private readonly parser: Server;

  constructor(app: Pick<Server, 'emit'>) {
    this.parser = createServer((incoming, response) => app.emit('request', incoming, response));
  }

  /**
   * `outer` is the MCP request, whose credentials and address the call takes on.
   * The `fixed` headers choose the operation, so neither it nor the agent can change them.
   */
  async send(
    method: string,
    { url, headers, body }: ToolRequest,
    fixed: Record<string, string>,
    outer: IncomingMessage,
  ): Promise<InnerReply> {
    const [near, far] = duplexPair();
    const socket = outer.socket as TLSSocket;
    const { remoteAddress, remotePort, remoteFamily, localAddress, localPort, encrypted, authorized } = socket;
    Object.assign(far, { remoteAddress, remotePort, remoteFamily, localAddress, localPort, encrypted, authorized });
    if (encrypted) Object.assign(far, { getPeerCertificate: socket.getPeerCertificate.bind(socket) });
    // A route that fails in mid-reply destroys its end, and ours would wait for ever.
    far.once('close', () => near.push(null));
    this.parser.emit('connection', far);

    const forwarded = Object.entries(outer.headers).filter(
      ([name]) => !NOT_FORWARDED.test(name) && !CALL_HEADERS.includes(name),
    );
    const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
    const all = { ...headers, ...Object.fromEntries(forwarded), ...fixed, ...length };
    try {
      const reply = await new Promise<IncomingMessage>((resolve, reject) => {
        request({ method, path: url, headers: all, createConnection: () => near as Socket }, resolve)
          .on('error', reject)
          .end(body);
      });
      return { status: reply.statusCode!, headers: reply.headers, text: await textOf(reply) };
    } finally {
      near.destroy();
      far.destroy();
    }
  }
}

async function textOf(reply: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply) {
    if ((size += chunk.length) > MAX_REPLY_SIZE) throw new ProblemException(TOO_LARGE);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
