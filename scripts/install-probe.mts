// What check-install compiles against the installed package's types, and runs.
import { ALS, type ALSModel, type UserRecommendations } from 'halfstep';

const model: ALSModel = await new ALS({ rank: 2, maxIter: 3 }).fit('ratings.csv');
const lists: UserRecommendations[] = await model.recommendForAllUsers(1);
if (lists.length !== 3) throw new Error(`Expected lists for 3 users, and got ${lists.length}.`);
// @ts-expect-error The declarations must know the parameters' types.
export const misuse = (): ALS => new ALS({ rank: 'ten' });
console.log(model.summary?.kernel);
