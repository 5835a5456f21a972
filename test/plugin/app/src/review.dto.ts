export class ReviewDto {
  stars!: number;
}
