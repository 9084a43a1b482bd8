apiVersion: apps/v1
kind: Deployment
metadata:
  name: korsp-coordinator
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: coordinator }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app.kubernetes.io/component: coordinator }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: coordinator }
      initContainers:
        - name: copy-index
          env:
            - { name: PART, value: coordinator }
      containers:
        - name: korsp
          args: [coordinator, --shard-addr, "korsp-shards-$(RELEASE):50051"]
          env:
            # Without a CPU limit, the defaults would follow the node's cores and not this pod's share.
            - { name: KORSP_MAX_CALLS, value: "16" }
            - { name: KORSP_MAX_HEAVY_CALLS, value: "4" }
            # The memory limit follows from these three: see "Sizing" in docs/operations.md.
            - { name: KORSP_TOTAL_SEARCH_MEMORY_BYTES, value: 1GiB }
            - { name: KORSP_MAX_BUFFERED_BYTES, value: 256MiB }
            - { name: KORSP_CACHE_BYTES, value: 64MiB }
            # So that clients find the coordinators that the autoscaler adds.
            - { name: KORSP_MAX_CONNECTION_AGE, value: 60s }
            - name: RELEASE
              valueFrom:
                fieldRef: { fieldPath: "metadata.labels['app.kubernetes.io/instance']" }
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { memory: 4Gi }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: korsp-coordinator
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: korsp-coordinator }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 60 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: korsp-coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: coordinator }
