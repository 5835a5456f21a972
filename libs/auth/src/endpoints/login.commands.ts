import type { Type } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Expose } from 'class-transformer';
import { Equals, IsIn, IsOptional, IsString, MaxLength } from 'class-validator';
import { FromBody } from '../../../core/src/index.js';
import { Access } from '../guard/access.decorators.js';
import { clientOf } from '../guard/http.js';
import type { SessionOptions } from '../sessions/session-options.js';
import type { SessionTokens } from '../sessions/session-tokens.js';
import type { Endpoint, Exchange } from './endpoint.js';
import { deliver, deliverAsConfigured } from './token-reply.js';

// The classes are made for each app, because their fields depend on its options.
// `@FromBody` keeps `mergeQuery` from taking a credential out of the URL, which access logs hold.

/** Looks at no token, so that an expired one cannot stand in the way. */
export const Anonymous = (): ClassDecorator => Access({ anyOf: [], optional: true });

/** Bounds the work of hashing. */
const MOST_CHARACTERS = 1024;

function refuseForgedLogin({ runtime, request }: Exchange): void {
  if (runtime.cookies) runtime.crossSite.refuseOtherOrigins(request);
}

/** `isStandard` keeps OAuth's names and reply, whatever the options say. */
export function loginCommand({ fields = {} }: SessionOptions, isStandard: boolean): Type<Endpoint> {
  const { username = 'username', password = 'password' } = isStandard ? {} : fields;

  @Anonymous()
  class LogIn implements Endpoint {
    @FromBody() @Expose({ name: username }) @IsString() @MaxLength(MOST_CHARACTERS) username!: string;

    @FromBody()
    @Expose({ name: password })
    @ApiProperty({ format: 'password' })
    @IsString()
    @MaxLength(MOST_CHARACTERS)
    password!: string;

    @ApiProperty({ required: false, description: 'For OAuth 2.0 clients.' })
    @IsOptional()
    @Equals('password')
    grant_type?: string;

    async answer(exchange: Exchange): Promise<object> {
      refuseForgedLogin(exchange);
      const tokens = await exchange.runtime.sessions.login.withPassword(
        this.username,
        this.password,
        clientOf(exchange.request),
      );
      return (isStandard ? deliver : deliverAsConfigured)(tokens, exchange);
    }
  }

  @Anonymous()
  class LogInByOAuth extends LogIn {}
  return isStandard ? LogInByOAuth : LogIn;
}

export function identityLoginCommand({ identityProviders = {} }: SessionOptions): Type<Endpoint> {
  @Anonymous()
  class LogInWithIdentity implements Endpoint {
    @IsIn(Object.keys(identityProviders)) provider!: string;
    @ApiProperty({ description: "The provider's token, such as an OpenID Connect id token." })
    @FromBody()
    @IsString()
    token!: string;
    @IsOptional() @IsString() nonce?: string;

    async answer(exchange: Exchange): Promise<object> {
      refuseForgedLogin(exchange);
      const { provider, token, nonce } = this;
      const tokens = await exchange.runtime.sessions.login.withIdentity(
        provider,
        token,
        nonce,
        clientOf(exchange.request),
      );
      return deliverAsConfigured(tokens, exchange);
    }
  }
  return LogInWithIdentity;
}

export function refreshCommand({ fields = {}, cookies }: SessionOptions): Type<Endpoint> {
  const refresh = ({ runtime, request }: Exchange, token = ''): Promise<SessionTokens> =>
    runtime.sessions.refresher.refresh(token, clientOf(request));

  @Anonymous()
  class RefreshTokens implements Endpoint {
    @FromBody() @Expose({ name: fields.refreshToken ?? 'refresh_token' }) @IsString() refreshToken!: string;

    @ApiProperty({ required: false, description: 'For OAuth 2.0 clients.' })
    @IsOptional()
    @Equals('refresh_token')
    grant_type?: string;

    async answer(exchange: Exchange): Promise<object> {
      return deliverAsConfigured(await refresh(exchange, this.refreshToken), exchange);
    }
  }

  @Anonymous()
  class RefreshByCookie implements Endpoint {
    async answer(exchange: Exchange): Promise<object> {
      const { runtime, request } = exchange;
      const token = runtime.cookies!.read(request, 'refresh');
      if (token) runtime.crossSite.demandOwnOrigin(request);
      return deliverAsConfigured(await refresh(exchange, token), exchange);
    }
  }
  return cookies ? RefreshByCookie : RefreshTokens;
}
