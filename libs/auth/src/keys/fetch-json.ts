const MOST_BYTES = 1024 * 1024;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** Keys that come over plain HTTP can be swapped on the way. */
export function toTrustedUrl(address: string, option: string, allowHttp = false): URL {
  if (!URL.canParse(address)) throw new Error(`${option} is not a URL.`);
  const url = new URL(address);
  if (url.username || url.password) throw new Error(`${option} must hold no user name or password.`);
  if (url.protocol === 'https:' || (url.protocol === 'http:' && (allowHttp || LOOPBACK.test(url.hostname)))) return url;
  throw new Error(`${option} must use https. On a network that you trust, set allowHttp.`);
}

/** Fetches a small JSON document, following no redirect. */
export async function fetchJson(url: URL, timeout: number): Promise<Record<string, unknown>> {
  const response = await fetch(url, {
    headers: { accept: 'application/json, application/jwk-set+json' },
    redirect: 'manual',
    signal: AbortSignal.timeout(timeout),
  });
  if (response.status !== 200) {
    await response.body?.cancel();
    throw new Error(`it answered ${response.status}`);
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    if ((size += chunk.length) > MOST_BYTES) throw new Error('its answer is larger than 1 MiB');
    chunks.push(chunk);
  }
  try {
    return { ...JSON.parse(new TextDecoder().decode(Buffer.concat(chunks))) };
  } catch {
    throw new Error('its answer is not JSON in UTF-8');
  }
}
