export { type RedisOptions, startRedis, type ThrowawayRedis } from './throwaway-redis.ts';
