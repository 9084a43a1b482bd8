# Two shards with two replicas each, and two coordinators. The settings are in .env, beside this file.
#
#   docker compose up --build --detach
#   korsp route --server 127.0.0.1:50051 --from station atm cafe

x-korsp: &korsp
  image: ${IMAGE}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-environment: &environment
  KORSP_INDEX: /data/${INDEX_NAME}
  KORSP_ALLOW_HOST: ${ALLOW_HOST:-localhost,coordinators,coordinator-a,coordinator-b}
  KORSP_DRAIN_DELAY: 1s
  KORSP_LOG_FORMAT: json
  KORSP_METRICS_LISTEN: 0.0.0.0:9464
  OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: ${TRACES_ENDPOINT}

x-server: &server
  <<: *korsp
  environment: *environment
  volumes: ["indexes:/data:ro"]
  depends_on:
    index:
      condition: service_completed_successfully
  restart: unless-stopped
  # Longer than korsp takes to drain.
  stop_grace_period: 15s

x-shard: &shard
  <<: *server
  deploy:
    replicas: 2
  # One name for every replica of every shard: a coordinator asks each address what it holds.
  networks:
    default:
      aliases: [shards]

x-coordinator: &coordinator
  <<: *server
  command: [coordinator, --shard-addr, "shards:50051", --http, "0.0.0.0:8080"]
  networks:
    default:
      aliases: [coordinators]

services:
  index:
    <<: *korsp
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      target: ${IMAGE_TARGET}
      args:
        RUST_IMAGE: ${RUST_IMAGE}
        RUNTIME_IMAGE: ${RUNTIME_IMAGE}
    environment:
      INDEX: /data/${INDEX_NAME}
      SOURCE: ${INDEX_SOURCE}
    # An index is never rebuilt under its name, so a server that restarts finds the build that it had.
    entrypoint: [sh, -c, 'test -e "$$INDEX/manifest.json" || exec korsp $$SOURCE --shards 2 --out "$$INDEX"']
    volumes: ["indexes:/data", "${INPUT_FOLDER}:/input:ro"]
    tmpfs: [/tmp]
    healthcheck:
      disable: true

  shard-0:
    <<: *shard
    command: [shard, --shard, "0"]

  shard-1:
    <<: *shard
    command: [shard, --shard, "1"]

  # Two services rather than two replicas, so that each has fixed ports and can be replaced alone.
  coordinator-a:
    <<: *coordinator
    ports: ["${BIND_ADDRESS}:${GRPC_PORT_A}:50051", "${BIND_ADDRESS}:${HTTP_PORT_A}:8080"]

  coordinator-b:
    <<: *coordinator
    ports: ["${BIND_ADDRESS}:${GRPC_PORT_B}:50051", "${BIND_ADDRESS}:${HTTP_PORT_B}:8080"]

  collector:
    profiles: [monitoring]
    image: ${COLLECTOR_IMAGE}
    command: [--config, /etc/korsp/collector.yaml]
    volumes: ["./monitoring:/etc/korsp:ro"]

  prometheus:
    profiles: [monitoring]
    image: ${PROMETHEUS_IMAGE}
    command: [--config.file, /etc/korsp/prometheus.yaml]
    volumes: ["./monitoring:/etc/korsp:ro"]
    ports: ["${BIND_ADDRESS}:${PROMETHEUS_PORT}:9090"]

networks:
  default: {}

volumes:
  indexes: {}
