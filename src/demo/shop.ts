// The demo's data. All of it is made up, and the same on every run.

const CITIES = ['Lisbon', 'Oslo', 'Kyoto', 'Lima', 'Accra', 'Tallinn', 'Perth'];
const PRODUCTS = [
  'Teapot',
  'Desk lamp',
  'Wool blanket',
  'Notebook',
  'Bread knife',
  'Rain jacket',
  'Plant pot',
  'Kettle',
];
const TOPICS = [
  'Ordering',
  'Payment',
  'Packing',
  'Delivery',
  'Customs',
  'Gift cards',
  'Repairs',
  'Stock',
  'Invoices',
  'Accounts',
];

const choose = <T>(items: T[], seed: number): T => items[(Math.imul(seed + 1, 0x9e3779b1) >>> 9) % items.length] as T;

export function orders(): object {
  const items = Array.from({ length: 400 }, (_, index) => {
    const number = 1001 + index;
    const product = choose(PRODUCTS, index * index);
    const failed = index % 131 === 77;
    return {
      number,
      title: `${1 + (index % 3)} × ${product}`,
      status: failed ? 'failed' : index % 9 === 4 ? 'packing' : 'shipped',
      city: choose(CITIES, index * index + 7 * index),
      total: ((1 + (index % 3)) * (1250 + 475 * PRODUCTS.indexOf(product))) / 100,
      created_at: new Date(Date.UTC(2026, 2, 1) + index * 5_400_000).toISOString().slice(0, 10),
      note: failed
        ? choose(['The card had expired.', 'The address was incomplete.', 'The bank refused the payment.'], index)
        : null,
      links: {
        self: `https://api.shop.example/orders/${number}`,
        invoice: `https://api.shop.example/orders/${number}/invoice`,
      },
    };
  });
  return { total_count: 1250, next_cursor: 'page-2', items };
}

export function handbook(): string {
  const routine = (topic: string, step: number): string =>
    `Step ${step} of ${topic.toLowerCase()} is checked against the day's list, signed off by the shift, and noted in the log before the next step starts.`;
  const sections = TOPICS.map(
    (topic) => `## ${topic}\n\n${Array.from({ length: 18 }, (_, step) => routine(topic, step + 1)).join('\n\n')}`,
  );
  sections.splice(
    6,
    0,
    '## Returns\n\nA customer may return an unused item within 45 days. The refund is paid in five working days.',
  );
  return `# Shop handbook\n\nHow the example shop takes, packs and sends its orders, and what it does when one goes wrong.\n\n${sections.join('\n\n')}\n`;
}
