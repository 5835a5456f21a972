import { Logger } from '@nestjs/common';

const INTERVAL = 5000;

/** Logs an outage now and then, not once a request. Only the message: a driver's error can hold its settings. */
export function outageLog(context: string, subject: string): (error: unknown) => void {
  let loggedAt = -Infinity;
  return (error) => {
    if (performance.now() - loggedAt < INTERVAL) return;
    loggedAt = performance.now();
    const { message, code } = Object(error) as NodeJS.ErrnoException;
    new Logger(context).error(`${subject} failed: ${message || code}`);
  };
}
