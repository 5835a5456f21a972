import { Body, Controller, Post } from '@nestjs/common';
import { ReviewDto } from './review.dto.js';

@Controller('reviews')
export class ReviewsController {
  @Post()
  add(@Body() review: ReviewDto): ReviewDto {
    return review;
  }
}
