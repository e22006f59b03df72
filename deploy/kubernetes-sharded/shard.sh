#!/bin/sh
# Runs one shard of a Redis Cluster that forms itself; see docs/deployment.md. Arguments go to redis-server.
#   SHARD          This shard's number, from 0, or a name that ends in it, such as redis-2
#   SHARDS         How many there are
#   SHARD_HOST     Each shard's host name, with %d for its number
#   CLUSTER_NAME   Tells apart clusters that share a network; optional
#   REDISCLI_AUTH  The password
#
# A shard's id and slots follow from these alone. So one that comes back empty, or at another address, is the same
# shard to the others, and nothing has to be stored or repaired.
set -eu
: "${SHARD:?}" "${SHARDS:?}" "${SHARD_HOST:?}" "${REDISCLI_AUTH:?}"
SLOTS=16384
own=${SHARD##*-}
if ! [ "$own" -lt "$SHARDS" ]; then
  echo "SHARD is $SHARD, but SHARDS is $SHARDS, and numbers start at 0. Set SHARDS to their count on every shard." >&2
  exit 2
fi

# The count is part of an id, so that shards which divide the slots differently never join.
id_of() {
  echo "${CLUSTER_NAME:-} $SHARDS $1" | sha1sum | cut -c 1-40
}

ask_self() {
  redis-cli -s shard.sock "$@" 2>/dev/null
}

# Succeeds once this shard knows the other one at the address that its name has now.
meet() {
  # shellcheck disable=SC2059
  address=$(getent ahostsv4 "$(printf "$SHARD_HOST" "$1")" | sed -n '1s/ .*//p')
  [ -n "$address" ] &&
    [ "$(timeout 2 redis-cli -h "$address" -p 6379 cluster myid 2>/dev/null)" = "$(id_of "$1")" ] &&
    ask_self cluster meet "$address" 6379 16379 >/dev/null &&
    ask_self cluster nodes | grep -q "^$(id_of "$1") $address:"
}

cat >nodes.conf <<END
$(id_of "$own") :0@0 myself,master - 0 0 $((own + 1)) connected $((SLOTS * own / SHARDS))-$((SLOTS * (own + 1) / SHARDS - 1))
vars currentEpoch $SHARDS lastVoteEpoch 0
END

# Whichever shard starts later introduces itself, so each loop can end once it has succeeded.
for other in $(seq 0 $((SHARDS - 1))); do
  [ "$other" = "$own" ] || while kill -0 $$ 2>/dev/null && ! meet "$other"; do sleep 1; done &
done

exec redis-server --bind 0.0.0.0 --port 6379 --unixsocket shard.sock --requirepass "$REDISCLI_AUTH" \
  --cluster-enabled yes --cluster-port 16379 --maxmemory-policy noeviction --save '' "$@"
