// Writes an invented shop's orders, products and recall list into the current folder.
import { writeFileSync } from 'node:fs';

// Each product is followed by the one that is often bought with it.
const RANGE = {
  camping: [
    'tent',
    'groundsheet',
    'stove',
    'kettle',
    'lantern',
    'battery',
    'hammock',
    'strap',
    'mat',
    'pump',
  ],
  running: ['shoe', 'sock', 'vest', 'shorts', 'watch', 'band', 'flask', 'belt', 'cap', 'visor'],
  cycling: ['helmet', 'light', 'saddle', 'cover', 'tyre', 'tube', 'jersey', 'glove', 'lock', 'chain'],
  swimming: ['goggles', 'case', 'towel', 'robe', 'fins', 'snorkel', 'board', 'float', 'trunks', 'sandal'],
};
const COLOURS = ['red', 'green', 'blue'];
const categories = Object.keys(RANGE);

let state = 1;
const below = (count) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * count);

const products = categories.flatMap((category) =>
  RANGE[category].flatMap((product) =>
    COLOURS.map((colour) => [
      `${product}-${colour}`,
      `${colour} ${category} ${product}`,
      category,
      product,
      below(10) > 0,
    ]),
  ),
);
const orders = [];
for (let order = 0; order < 1500; order++) {
  const customer = below(400);
  const range = RANGE[categories[below(10) < 8 ? customer % 4 : below(4)]];
  const first = 2 * below(5);
  const day = new Date(Date.UTC(2024, 0, 1 + Math.floor(order / 5))).toISOString();
  for (const product of [range[first], range[below(10) < 7 ? first + 1 : below(10)]])
    orders.push([order, `c${customer}`, `${product}-${COLOURS[below(3)]}`, 1 + below(2), day]);
}

const csv = (header, rows) => `${[header, ...rows].join('\n')}\n`;
writeFileSync('products.csv', csv('sku,title,category,product,in_stock', products));
writeFileSync('orders.csv', csv('order,customer,sku,quantity,ordered_at', orders));
writeFileSync('recalled.txt', 'stove-red\n');
