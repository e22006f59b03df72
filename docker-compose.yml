# A cluster with generated demo data and a nightly job; see docs/deployment.md.
#   echo "HALFSTEP_TOKEN=$(openssl rand -hex 24)" >> .env
#   docker compose up --build --detach
name: halfstep

x-halfstep: &halfstep
  build: { context: ., dockerfile: deploy/Dockerfile }
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  tmpfs: [/tmp]

x-master: &master
  HALFSTEP_MASTER: redis://:${REDIS_PASSWORD:-demo-redis-password}@redis:6379

services:
  # It keeps nothing on disk: jobs and schedules are in the driver's home.
  redis:
    image: redis:7
    command:
      - redis-server
      - --bind
      - 0.0.0.0
      - --port
      - '6379'
      - --requirepass
      - ${REDIS_PASSWORD:-demo-redis-password}
      - --maxmemory-policy
      - noeviction
      - --save
      - ''
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:-demo-redis-password}
    healthcheck:
      test: [CMD-SHELL, redis-cli -h 127.0.0.1 -p 6379 ping | grep -q PONG]
      interval: 5s
    restart: unless-stopped

  demo-data:
    <<: *halfstep
    command: [demo, --keep, /data, --users, '${DEMO_USERS:-2000}', --quiet]
    environment: { HALFSTEP_HOME: /tmp/home }
    volumes: ['demo:/data']

  mysql:
    image: mariadb:10.11
    command: [--secure-file-priv=/data]
    environment:
      MARIADB_RANDOM_ROOT_PASSWORD: 'yes'
      MARIADB_DATABASE: github
      MARIADB_USER: halfstep
      MARIADB_PASSWORD: ${DB_PASSWORD:-demo-db-password}
    volumes:
      - mysql:/var/lib/mysql
      - demo:/data:ro
      - ./deploy/demo/load.sql:/docker-entrypoint-initdb.d/load.sql:ro
    healthcheck:
      # Over TCP, which the server does not open until the demo data is in.
      test:
        - CMD-SHELL
        - mariadb -h 127.0.0.1 -P 3306 -u "$$MARIADB_USER" -p"$$MARIADB_PASSWORD" -e 'SELECT 1' "$$MARIADB_DATABASE"
      interval: 5s
      start_period: 2m
    depends_on:
      demo-data: { condition: service_completed_successfully }
    restart: unless-stopped

  driver:
    <<: *halfstep
    command: [driver, --host, 0.0.0.0, --port, '8080', --allow-env, DB_URL]
    environment:
      <<: *master
      HALFSTEP_TOKEN: ${HALFSTEP_TOKEN:?Set it in .env to the output of openssl rand -hex 24}
      DB_URL: mysql://halfstep:${DB_PASSWORD:-demo-db-password}@mysql:3306/github
    ports: ['127.0.0.1:8080:8080']
    volumes: ['home:/var/lib/halfstep']
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 5s
      start_period: 30s
    depends_on:
      redis: { condition: service_healthy }
      mysql: { condition: service_healthy }
    stop_grace_period: 1m
    restart: unless-stopped

  worker:
    <<: *halfstep
    command: [worker, --cores, '${WORKER_CORES:-2}', --memory, '${WORKER_MEMORY:-2g}', --quiet]
    environment: *master
    # Blocks that outgrow --memory go under the home, so each worker has a disk of its own there.
    volumes: [/var/lib/halfstep]
    deploy: { replicas: 2 }
    healthcheck:
      # Whether the cluster lists this container's worker.
      test: [CMD-SHELL, 'halfstep status --format json | grep -q "\"name\": \"$$(hostname):"']
      interval: 30s
    depends_on:
      redis: { condition: service_healthy }
    stop_grace_period: 1m
    restart: unless-stopped

  # Schedules the demo job and starts a run, so that the page has something to show.
  demo-job:
    <<: *halfstep
    entrypoint: [sh, -c]
    command: [halfstep schedule add /jobs/stars.yaml && halfstep schedule run stars]
    environment: *master
    volumes: ['./deploy/demo:/jobs:ro']
    depends_on:
      driver: { condition: service_healthy }
    restart: on-failure:3

volumes:
  home:
  mysql:
  demo:
