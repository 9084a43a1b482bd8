# Headless, so that a gRPC client sees every coordinator and spreads its calls over them. Behind a
# virtual address, all calls on one connection would go to one pod.
apiVersion: v1
kind: Service
metadata:
  name: korsp
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: korsp
    app.kubernetes.io/component: coordinator
    # The release that is live.
    app.kubernetes.io/instance: blue
  ports:
    - { name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc }
