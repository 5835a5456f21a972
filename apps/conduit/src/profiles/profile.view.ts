import { ApiProperty } from '@nestjs/swagger';

export class ProfileView {
  @ApiProperty() username!: string;
  @ApiProperty({ type: String, nullable: true }) bio!: string | null;
  @ApiProperty({ type: String, nullable: true }) image!: string | null;
  @ApiProperty({ description: 'Whether the caller follows this user.' }) following!: boolean;
}
