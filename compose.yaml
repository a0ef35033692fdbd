# A dashboard, a Celery worker and Redis. For more workers: docker compose up --scale worker=3

x-kcopula: &kcopula
  build: .
  environment:
    KCOPULA_ALLOWED_HOSTS: localhost  # add the public name, if a proxy passes it on
    KCOPULA_REDIS_URL: redis://redis:6379/0
  volumes:
    - /data  # compiled code and temporary files; users' data are in Redis
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy

services:
  web:
    <<: *kcopula
    ports:
      - "127.0.0.1:8050:8050"

  worker:
    <<: *kcopula
    command: [kcopula, worker]
    healthcheck:
      disable: true  # the image's check asks a web server; /healthz counts the workers

  redis:
    image: redis:7-alpine
    # When it is full, Redis drops what would expire first: grids, then the idlest data.
    # It logs each write before it answers, so a kill loses nothing. With a log it would ignore
    # the snapshot in a volume of release 0.1, so that becomes the log's start. A kill may have left
    # a temporary copy of the data.
    # The limit on the container leaves room for the copy that rewriting the log may need.
    entrypoint:
      - sh
      - -c
      - 'rm -f temp-*; if [ -f dump.rdb ] && [ ! -d appendonlydir ]; then mv dump.rdb appendonly.aof; fi; exec docker-entrypoint.sh "$$@"'
      - sh
    command: [redis-server, --maxmemory, 1gb, --maxmemory-policy, volatile-ttl, --save, "", --appendonly, "yes", --appendfsync, "no"]
    mem_limit: 2g
    volumes:
      - redis:/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  redis:
