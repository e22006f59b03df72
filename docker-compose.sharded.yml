# Puts a Redis Cluster in place of the single Redis of docker-compose.yml; see docs/deployment.md.
#   docker compose --file docker-compose.yml --file docker-compose.sharded.yml up --build --detach

x-settings: &settings
  SHARDS: '3'
  SHARD_HOST: redis-%d
  REDISCLI_AUTH: ${REDIS_PASSWORD:-demo-redis-password}

x-shard: &shard
  image: redis:7
  user: redis
  entrypoint: [sh, /etc/halfstep/shard.sh]
  command: [--maxmemory, '${SHARD_MEMORY:-0}']
  volumes: ['./deploy/kubernetes-sharded/shard.sh:/etc/halfstep/shard.sh:ro']
  healthcheck:
    test: [CMD-SHELL, 'redis-cli -s shard.sock cluster info | grep -q cluster_state:ok']
    interval: 5s
    start_period: 1m
  restart: unless-stopped

services:
  # The driver and the workers wait for this one, and learn of the rest from it.
  redis:
    <<: *shard
    environment: { <<: *settings, SHARD: '0' }
    networks: { default: { aliases: [redis-0] } }

  redis-1:
    <<: *shard
    environment: { <<: *settings, SHARD: '1' }

  redis-2:
    <<: *shard
    environment: { <<: *settings, SHARD: '2' }
