# Put SEAMPLAN_URL and the three secrets in a file named .env beside this one: see docs/administrator/operations.md.
name: seamplan

x-seamplan: &seamplan
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    SEAMPLAN_URL: ${SEAMPLAN_URL:?set it in .env}
    SEAMPLAN_SECRET_KEY: ${SEAMPLAN_SECRET_KEY:?set it in .env}
    DATABASE_URL: postgresql://seamplan:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/seamplan
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    SEAMPLAN_NIGHT: ${SEAMPLAN_NIGHT:-}
    SEAMPLAN_BACKUPS_KEPT: ${SEAMPLAN_BACKUPS_KEPT:-}
    SEAMPLAN_HISTORY_DAYS: ${SEAMPLAN_HISTORY_DAYS:-}
    SEAMPLAN_REPLAN_SECONDS: ${SEAMPLAN_REPLAN_SECONDS:-}
  volumes: ["data:/data"]
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  healthcheck:
    test: [CMD, seamplan, worker, --check]
    interval: 60s
    timeout: 20s
    start_period: 60s

services:
  web:
    <<: *seamplan
    command: [seamplan, serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["${SEAMPLAN_LISTEN:-127.0.0.1:8000}:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *seamplan
    command: [seamplan, worker, --queue, planning, --concurrency, "2"]
    stop_grace_period: 90s # lets a usual job finish; a longer one is run again

  ural4-worker:
    <<: *seamplan
    command: [seamplan, worker, --queue, ural4, --concurrency, "1"]

  scheduler:
    <<: *seamplan
    command: [seamplan, worker, --scheduler]

  postgres:
    image: postgres:17
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: seamplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, seamplan]
      interval: 5s
      start_period: 30s

  redis: # keeps nothing on disk: the job table is the record
    image: redis:7
    user: redis
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s

volumes:
  data:
  postgres:
