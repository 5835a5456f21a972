// Not in index.ts, so that the types of this optional peer reach no published declaration that users load.
import { loadPeer, MissingPeerError } from './load-peer.js';

export type OpenTelemetry = typeof import('@opentelemetry/api');

/** Nothing, where the app has not installed it. */
export async function loadOpenTelemetry(): Promise<OpenTelemetry | undefined> {
  try {
    return await loadPeer('@opentelemetry/api', () => import('@opentelemetry/api'));
  } catch (error) {
    if (error instanceof MissingPeerError) return undefined;
    throw error;
  }
}
