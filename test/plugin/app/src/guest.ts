export class Guest {
  name!: string;
  /** In years. */
  age!: number;
}

export interface Booking {
  id: number;
  guests: Guest[];
}
