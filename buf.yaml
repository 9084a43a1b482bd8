version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
breaking:
  use:
    - FILE
  # The shard service is internal: it only has to work between processes of one release.
  ignore:
    - proto/korsp/shard
