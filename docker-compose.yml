# One server and Postgres:                  docker compose up --build
# Replicas behind a proxy, with Valkey too: docker compose --profile scale up --build proxy

x-app: &app
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-app-environment: &app-environment
  DATABASE_URL: postgresql://shaderscope:${POSTGRES_PASSWORD:-shaderscope}@postgres/shaderscope
  PUBLIC_URL: ${PUBLIC_URL:-}
  RATE_LIMIT: ${RATE_LIMIT:-}

services:
  app:
    <<: *app
    environment: *app-environment
    ports: ["${BIND:-127.0.0.1}:${PORT:-3000}:3000"]
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: shaderscope
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-shaderscope}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=shaderscope]
      interval: 2s
      retries: 30

  proxy:
    profiles: [scale]
    image: nginx:1.28
    restart: unless-stopped
    volumes: ["./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    ports: ["${BIND:-127.0.0.1}:${PROXY_PORT:-8080}:8080"]
    depends_on: [replica]

  replica:
    <<: *app
    profiles: [scale]
    environment:
      <<: *app-environment
      REDIS_URL: redis://valkey
      TRUST_PROXY: uniquelocal
    deploy:
      replicas: ${REPLICAS:-3}
    depends_on:
      postgres: { condition: service_healthy }
      valkey: { condition: service_started }

  valkey:
    profiles: [scale]
    image: valkey/valkey:8
    restart: unless-stopped
    command: [valkey-server, --save, ""]

volumes:
  postgres:
