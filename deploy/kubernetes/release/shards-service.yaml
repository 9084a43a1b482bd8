# One name for every replica of every shard: a coordinator asks each address what it holds.
apiVersion: v1
kind: Service
metadata:
  name: korsp-shards
spec:
  clusterIP: None
  # Coordinators check health themselves, and sooner than DNS would tell them.
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/component: shard }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc }
