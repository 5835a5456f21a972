/** The problem of every feature whose store cannot be reached. */
export const UNAVAILABLE = { status: 503, title: 'Service Unavailable' };
