import { ApiProperty } from '@nestjs/swagger';
import { TokenService } from 'nest-command-api/auth';
import type { User } from '../database/database.js';

export class UserView {
  @ApiProperty() email!: string;
  @ApiProperty() token!: string;
  @ApiProperty() username!: string;
  @ApiProperty({ type: String, nullable: true }) bio!: string | null;
  @ApiProperty({ type: String, nullable: true }) image!: string | null;
}

/** The row's other columns, such as the password's hash, never go out: `UserView` does not declare them. */
export async function withToken(user: User, tokens: TokenService): Promise<UserView> {
  return { ...user, token: await tokens.issue({ sub: user.id }) };
}
