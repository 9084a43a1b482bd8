# The replicas of one shard. shard-0/ and its siblings add the number, as a suffix and a label.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: korsp-shard
spec:
  serviceName: korsp-shards
  replicas: 2
  podManagementPolicy: Parallel
  # Time for the coordinators to find a new replica before the next one is replaced.
  minReadySeconds: 30
  selector:
    matchLabels: { app.kubernetes.io/component: shard }
  template:
    metadata:
      labels: { app.kubernetes.io/component: shard }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: shard }
      initContainers:
        - name: copy-index
          env:
            - name: SHARD
              valueFrom:
                fieldRef: { fieldPath: "metadata.labels['korsp-shard']" }
            - { name: PART, value: shard-$(SHARD) }
      containers:
        - name: korsp
          args: [shard, --shard, $(SHARD)]
          env:
            # Without a CPU limit, the defaults would follow the node's cores and not this pod's share.
            - { name: KORSP_MAX_CALLS, value: "8" }
            - { name: KORSP_MAX_HEAVY_CALLS, value: "2" }
            # The memory limit follows from this: see "Sizing" in docs/operations.md.
            - { name: KORSP_MAX_BUFFERED_BYTES, value: 128MiB }
            - name: SHARD
              valueFrom:
                fieldRef: { fieldPath: "metadata.labels['korsp-shard']" }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 1Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: korsp-shard
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: shard }
