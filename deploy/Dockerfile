# From the repository's root:
#   docker build -f deploy/Dockerfile -t korsp .                      compiles korsp
#   docker build -f deploy/Dockerfile -t korsp --target prebuilt .    takes target/release/korsp
ARG RUST_IMAGE=rust:1.95-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${RUNTIME_IMAGE} AS base
# The certificates are for downloading a model and for a collector behind TLS. A new named volume takes
# the owner of /data.
RUN if [ ! -e /etc/ssl/certs/ca-certificates.crt ]; then \
        apt-get update \
        && apt-get install --yes --no-install-recommends ca-certificates \
        && rm -rf /var/lib/apt/lists/*; \
    fi \
    && install -d -o 65532 -g 65532 /data
USER 65532:65532
ENV HOME=/data KORSP_LISTEN=0.0.0.0:50051
EXPOSE 50051
# With TLS set by KORSP_TLS_* variables, the probe sees them too, and knows the server by its certificate.
HEALTHCHECK --interval=3s --timeout=5s --start-period=2m CMD ["korsp", "health"]
ENTRYPOINT ["korsp"]
CMD ["--help"]

# This comes before the compiler's stage, so that a builder without BuildKit never asks for that image.
FROM base AS prebuilt
COPY target/release/korsp /usr/local/bin/korsp

FROM ${RUST_IMAGE} AS compiler
WORKDIR /src
COPY . .
RUN cargo install --locked --path . --root /out --target-dir /tmp/target && rm -rf /tmp/target

FROM base AS compiled
COPY --from=compiler /out/bin/korsp /usr/local/bin/korsp
