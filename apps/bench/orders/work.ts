// What every contender does, whatever its way there.

export interface OrderLine {
  sku: string;
  quantity: number;
  price: number;
}

export interface Order {
  shopId: number;
  email: string;
  note?: string;
  lines: OrderLine[];
}

export interface Receipt {
  shopId: number;
  email: string;
  total: number;
}

export const TOKEN_RULES = { issuer: 'bench', audience: 'orders' } as const;

export const receiptFor = ({ shopId, email, lines }: Order): Receipt => ({
  shopId,
  email,
  total: lines.reduce((sum, { quantity, price }) => sum + quantity * price, 0),
});

export const orderOf = (lineCount: number): Omit<Order, 'shopId'> => ({
  email: 'buyer@example.com',
  note: 'Leave it at the door.',
  lines: Array.from({ length: lineCount }, (_, at) => ({ sku: `SKU-${at}`, quantity: 1 + (at % 9), price: 12.5 })),
});

/** Serves `POST /shops/{shopId}/orders` behind a token, and the same under `/open` without. Gives its URL. */
export type Contender = (adapter: string, publicKey: string) => Promise<string>;
