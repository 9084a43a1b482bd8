# A patch for the shards and the coordinators.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      # Longer than the three stages of the drain together.
      terminationGracePeriodSeconds: 120
      initContainers:
        # A server maps its files into memory, so it gets a local copy, of its own part only.
        - name: copy-index
          image: korsp
          command:
            - sh
            - -c
            - |
              from="/data/$INDEX_NAME"
              until [ -e "$from/manifest.json" ]; do echo "waiting for $from"; sleep 5; done
              cp -R "$from/manifest.json" "$from/$PART" /index
          envFrom:
            - configMapRef: { name: korsp-index }
          volumeMounts:
            - { name: indexes, mountPath: /data, readOnly: true }
            - { name: index, mountPath: /index }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
            limits: { memory: 128Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      containers:
        - name: korsp
          env:
            - { name: KORSP_INDEX, value: /index }
            - { name: KORSP_LISTEN, value: "0.0.0.0:50051" }
            - { name: KORSP_METRICS_LISTEN, value: "0.0.0.0:9464" }
            - { name: KORSP_LOG_FORMAT, value: json }
            # A coordinator serves on until every client has looked the name up again. DNS may cache it for
            # 30 s, a gRPC client waits 30 s between look-ups, and it is made to look every 5 s.
            - { name: KORSP_DRAIN_HANDOVER, value: 75s }
            - { name: KORSP_DRAIN_DELAY, value: 5s }
            - { name: KORSP_DRAIN_TIMEOUT, value: 35s }
          ports:
            - { name: grpc, containerPort: 50051 }
            - { name: metrics, containerPort: 9464 }
          startupProbe:
            grpc: { port: 50051, service: liveness }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            grpc: { port: 50051, service: liveness }
            timeoutSeconds: 5
          readinessProbe:
            grpc: { port: 50051 }
            periodSeconds: 2
            timeoutSeconds: 2
          volumeMounts:
            - { name: index, mountPath: /index, readOnly: true }
      volumes:
        - name: indexes
          persistentVolumeClaim: { claimName: korsp-indexes, readOnly: true }
        - name: index
          emptyDir: {}
