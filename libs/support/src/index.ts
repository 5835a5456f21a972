// Small helpers that several libs share. This folder is no subpath of the package.
export { BoundedMap } from './bounded-map.js';
export { type Duration, toMilliseconds } from './duration.js';
export { loadPeer, MissingPeerError } from './load-peer.js';
export { andThen, isPromise, type MaybeAsync } from './maybe-async.js';
