# docker compose up --build --scale worker=4
# docs/service/deploying.md explains the choices.

x-lateless: &lateless
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy

services:
  redis:
    image: redis:7-alpine
    # With "always", Redis answers only once a write is on disk: no job that got a 202 is lost.
    command:
      ["redis-server", "--appendonly", "yes", "--appendfsync", "always", "--save", "",
       "--maxmemory", "${REDIS_MAXMEMORY:-2gb}", "--maxmemory-policy", "noeviction"]
    restart: unless-stopped
    volumes:
      - jobs:/data
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 2s
      start_period: 60s

  api:
    <<: *lateless
    command: ["lateless", "api", "--host", "0.0.0.0", "--port", "8000", "--allow-anonymous"]
    environment:
      LATELESS_REDIS_URL: redis://redis:6379/0
      LATELESS_ALLOWED_HOSTS: api # the name by which other containers reach it
      LATELESS_API_KEYS: ${LATELESS_API_KEYS:-}
    # For this machine only. Before you publish it further, set LATELESS_API_KEYS and take
    # --allow-anonymous out of the command.
    ports:
      - "127.0.0.1:${PORT:-8000}:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz', timeout=4)"]
      interval: 10s
      start_period: 20s

  worker:
    <<: *lateless
    command: ["lateless", "worker", "--concurrency", "${WORKER_CONCURRENCY:-1}"]
    environment:
      LATELESS_REDIS_URL: redis://redis:6379/0
    healthcheck:
      test: ["CMD", "lateless", "worker", "--check"]
      interval: 10s
      start_period: 120s

volumes:
  jobs:
