import type { JsonWebKey } from 'node:crypto';
import { ApiProperty, ApiPropertyOptional, OmitType, PickType } from '@nestjs/swagger';

export class Tokens {
  @ApiProperty() access_token!: string;
  @ApiProperty({ example: 'Bearer' }) token_type!: string;
  @ApiProperty({ type: 'integer', description: 'Seconds until the access token expires.' }) expires_in!: number;
  @ApiProperty({ description: 'Good for one refresh.' }) refresh_token!: string;
}

export class AccessToken extends OmitType(Tokens, ['refresh_token']) {}

export class CookieSession extends PickType(Tokens, ['expires_in']) {}

export class OwnSession {
  @ApiProperty() id!: string;
  @ApiProperty({ description: 'Whether this request belongs to it.' }) current!: boolean;
  @ApiPropertyOptional() userAgent?: string;
  @ApiPropertyOptional() address?: string;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ description: 'The login, or the latest refresh.' }) lastUsedAt!: Date;
  @ApiProperty() expiresAt!: Date;
}

export class JsonWebKeySet {
  @ApiProperty({ type: 'array', items: { type: 'object' } }) keys!: JsonWebKey[];
}
