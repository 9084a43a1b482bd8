# Nothing reaches a korsp pod but Prometheus and what the two policies below allow.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: korsp-metrics
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: korsp }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports: [{ port: metrics }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: korsp-coordinator
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: korsp, app.kubernetes.io/component: coordinator }
  policyTypes: [Ingress]
  ingress:
    # Pods with this label, in any namespace.
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels: { korsp-client: "true" }
      ports: [{ port: grpc }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: korsp-shard
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: korsp, app.kubernetes.io/component: shard }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: korsp, app.kubernetes.io/component: coordinator }
      ports: [{ port: grpc }]
