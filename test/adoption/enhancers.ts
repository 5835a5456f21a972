import {
  Catch,
  HttpException,
  Injectable,
  SetMetadata,
  UnauthorizedException,
  ValidationPipe,
  VersioningType,
} from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, HttpAdapterHost, Reflector } from '@nestjs/core';
import { map } from 'rxjs';

export const Open = () => SetMetadata('open', true);

@Injectable()
class ApiKeyGuard {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context) {
    if (this.reflector.getAllAndOverride('open', [context.getHandler(), context.getClass()])) return true;
    if (context.switchToHttp().getRequest().headers['x-api-key'] === 'key') return true;
    throw new UnauthorizedException('No key.');
  }
}

class DataInterceptor {
  intercept(context, next) {
    context.switchToHttp().getResponse().header('x-served-by', 'notes');
    return next.handle().pipe(map((data) => (data === undefined ? data : { data })));
  }
}

@Catch()
class EverythingFilter {
  constructor(private readonly host: HttpAdapterHost) {}

  catch(error, context) {
    const isKnown = error instanceof HttpException;
    const code = isKnown ? error.getStatus() : 500;
    const reason = isKnown ? error.getResponse().message : 'Oops.';
    this.host.httpAdapter.reply(context.switchToHttp().getResponse(), { code, reason }, code);
  }
}

export class NoteLocked extends Error {}

@Catch(NoteLocked)
class NoteLockedFilter {
  constructor(private readonly host: HttpAdapterHost) {}

  catch(_error, context) {
    this.host.httpAdapter.reply(context.switchToHttp().getResponse(), { locked: true }, 423);
  }
}

export const ENHANCERS = [
  { provide: APP_GUARD, useClass: ApiKeyGuard },
  { provide: APP_INTERCEPTOR, useClass: DataInterceptor },
  { provide: APP_FILTER, useClass: EverythingFilter },
  { provide: APP_FILTER, useClass: NoteLockedFilter },
];

/** The app's main.ts, which no step of the move changes. */
export function setup(app) {
  app.setGlobalPrefix('api');
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
  app.useGlobalPipes(new ValidationPipe({ whitelist: true, transform: true }));
  app.enableCors();
}
