import { SeededRandom } from '../../kernel/src/index.ts';

const TOPICS = ['tent', 'shoe', 'bike', 'swim'];

export interface Product {
  item: string;
  title: string;
  category: string;
  product: string;
  tags: string[];
  stocked: boolean;
  price: number;
}

/** Items 0 to 89 have rows, and the table lacks the last two of those. Users keep to the topic in their items' titles. */
export function smallShop(seed = 1) {
  const random = new SeededRandom(seed);
  const products = Array.from({ length: 88 }, (_, at): Product => ({
    item: `i${at}`,
    title: `${TOPICS[at % 4]} model${at % 12} thing`,
    category: at % 11 === 0 ? '' : ["o'neill", 'a=b', 'plain'][random.between(0, 2)],
    product: `p${at % 16}`,
    tags: ['new', 'sale', 'eco'].filter(() => random.chance(0.4)),
    stocked: random.chance(0.8),
    price: random.between(1, 99),
  }));
  const rows = Array.from({ length: 60 }, (_, user) => {
    const items = new Set([user, 89 - user]);
    while (items.size < 9)
      items.add(random.chance(0.85) ? (user % 4) + 4 * random.between(0, 21) : random.between(0, 89));
    return [...items].map((item, at) => [
      `u${user}`,
      `i${item}`,
      1.7e9 + random.between(0, 1e7),
      `o${at % 3}`,
    ]);
  }).flat();
  return { products, rows, orders: `user,item,time,order\n${rows.join('\n')}\n` };
}

export function tableOf(products: Product[]) {
  const lines = products.map((each) => Object.values({ ...each, tags: each.tags.join('|') }));
  return `item,title,category,product,tags,stocked,price\n${lines.join('\n')}\n`;
}

export const ROLES = {
  text: ['title'],
  categorical: ['category', 'product'],
  list: ['tags'],
  numeric: ['price'],
};
