// Small helpers that several libs share. This folder is no subpath of the package.
export { BoundedMap } from './bounded-map.js';
export { callerIdOf } from './caller-id.js';
export { digestOf } from './digest.js';
export { type Duration, toMilliseconds, toPositiveMilliseconds } from './duration.js';
export { isObject } from './is-object.js';
export { LIST_SEPARATORS } from './list-separators.js';
export { loadPeer, MissingPeerError } from './load-peer.js';
export { andThen, isPromise, type MaybeAsync } from './maybe-async.js';
export { outageLog } from './outage-log.js';
export { retryIdentities } from './retry-identity.js';
export { UNAVAILABLE } from './unavailable.js';
export { refuseUnknownOptions } from './unknown-options.js';
export { within } from './within.js';
export * from './type-notes.js';
