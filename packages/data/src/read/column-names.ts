export type Role = 'user' | 'item' | 'rating' | 'time';

const words = (text: string): string[] => text.trim().split(/\s+/);
/** `movie` gives `movieid` and the like first, then `movie`, then `moviename` and the like. */
const idNames = (nouns: string): string[][] => [
  words(nouns).flatMap((noun) => [
    `id${noun}`,
    ...words('id ids idx index key no nr number code uuid').map((end) => noun + end),
  ]),
  words(nouns),
  words(nouns).flatMap((noun) => words('name fullname login title').map((end) => noun + end)),
];

/** Each role's usual names in `plainName` form, in ranks: a column of an earlier rank wins over a later one. */
export const USUAL_NAMES: Record<Role, readonly (readonly string[])[]> = {
  user: [
    ...idNames('user'),
    ...idNames(
      'fromuser customer cust member visitor client reviewer account profile person reader listener',
    ),
    ...idNames('viewer buyer shopper subscriber player student actor'),
    words('uid login sessionid session'),
  ],
  item: [
    ...idNames('item'),
    ...idNames('movie product repo repository book song track article video game film anime stock business'),
    ...idNames('artist album recipe course content post venue place hotel restaurant app joke news listing'),
    words('iid sku asin isbn'),
  ],
  rating: [
    words('rating ratings'),
    words('score stars overall bookrating userrating starrating ratingvalue preference'),
    words('weight confidence strength count plays playcount clicks views'),
  ],
  time: [
    words('timestamp time ts datetime unixtime unixtimestamp epoch timestampms eventtime eventtimestamp'),
    words('starredat ratedat viewedat clickedat purchasedat occurredat unixreviewtime'),
    words('date createdat created eventdate invoicedate orderdate purchasedate reviewdate ratingdate'),
  ],
};

const HEADER_WORDS = new Set([
  ...Object.values(USUAL_NAMES).flat(2),
  ...words(
    'id name title label description category genres tags language event eventtype type quantity value',
  ),
]);

/** A name without its letter case, spaces and punctuation. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

export function isUsualName(name: string): boolean {
  return HEADER_WORDS.has(plainName(name));
}

/** Names that SQL can tell apart: a blank one becomes `column3`, and a repeat `name_2`. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((written, index) => {
    const base = written.replaceAll('\0', '').trim() || `column${index + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${base}_${copy}`;
    taken.add(name.toLowerCase());
    return name;
  });
}
