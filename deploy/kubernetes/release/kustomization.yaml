# The base of blue/ and green/. For another shard, copy shard-1/, list it here and raise SHARD_COUNT.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [index-job.yaml, shard-0, shard-1, shards-service.yaml, coordinator.yaml]
labels:
  - pairs: { app.kubernetes.io/name: korsp }
    includeSelectors: true
configMapGenerator:
  - name: korsp-index
    literals: [SHARD_COUNT=2]
patches:
  - path: every-pod.yaml
    target: { kind: Job|StatefulSet|Deployment }
  - path: every-server.yaml
    target: { kind: StatefulSet|Deployment }
