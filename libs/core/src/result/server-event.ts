/** The fields of a server-sent event beside its data. */
export interface ServerEventFields {
  /** What a client that reconnects sends back as `Last-Event-ID`. */
  id?: string | number;
  /** The event's name, for `addEventListener`. Default `message`. */
  type?: string;
  /** Milliseconds that a client waits before it reconnects. */
  retry?: number;
}

/** An item of a stream with the fields of a server-sent event. Other media types send `data` alone. */
export class ServerEvent<T> {
  // Keeps an object that merely has the same members from passing the type check.
  declare private readonly brand: never;

  constructor(
    readonly data: T,
    readonly fields: Readonly<ServerEventFields> = {},
  ) {}
}
