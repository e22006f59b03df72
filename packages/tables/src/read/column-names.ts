export type Role = 'user' | 'item' | 'rating' | 'time';
/** Groups of names in `plainName` form. A column named in an earlier group wins over one in a later. */
export type NameRanks = readonly (readonly string[])[];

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

export const USUAL_NAMES: Record<Role, NameRanks> = {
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

export type Side = 'users' | 'items';

/** In a table of users or items, `id` ranks above names like `artist_id`, which may be foreign keys. */
const ownIdNames = (ranks: NameRanks): NameRanks => [...ranks.slice(0, 2), ['id'], ...ranks.slice(2)];

export const USUAL_ID_NAMES: Record<Side, NameRanks> = {
  users: ownIdNames(USUAL_NAMES.user),
  items: ownIdNames(USUAL_NAMES.item),
};

const labelNames = (first: string, ranks: NameRanks): NameRanks => [
  ...words(first).map((name) => [name]),
  ...ranks.map((rank) => rank.filter((name) => /(name|title|login)$/.test(name))),
];

export const USUAL_LABEL_NAMES: Record<Side, NameRanks> = {
  users: labelNames('label login username screenname handle name displayname fullname', USUAL_NAMES.user),
  items: [...labelNames('label fullname title name displayname', USUAL_NAMES.item), ['description']],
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
