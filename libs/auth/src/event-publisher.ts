import { Logger } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import { EventBus } from '@nestjs/cqrs';
import type { Publish } from './events.js';

/** Publishes on the app's `EventBus`, if it has one. No answer to a client depends on whether that works. */
export function eventPublisher(moduleRef: ModuleRef): Publish {
  let bus: EventBus | null | undefined;
  const send = async (event: object): Promise<unknown> => {
    if (bus === undefined) bus = findBus(moduleRef);
    return bus?.publish(event);
  };
  return (event) => {
    send(event).catch((error: Error | undefined) => {
      new Logger('JwtAuth').error(`${event.constructor.name} was not published: ${error?.message}`);
    });
  };
}

function findBus(moduleRef: ModuleRef): EventBus | null {
  try {
    return moduleRef.get(EventBus, { strict: false });
  } catch {
    return null;
  }
}
