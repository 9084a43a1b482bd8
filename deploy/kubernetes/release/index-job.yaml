apiVersion: batch/v1
kind: Job
metadata:
  name: korsp-index
spec:
  backoffLimit: 1
  # A Job cannot be changed, so it makes way for the next one.
  ttlSecondsAfterFinished: 3600
  template:
    metadata:
      labels: { app.kubernetes.io/component: index }
    spec:
      restartPolicy: Never
      containers:
        - name: korsp
          # An index is never rebuilt under its name, so a pod that restarts finds the build that it had.
          command:
            - sh
            - -c
            - |
              index="/data/$INDEX_NAME"
              test -e "$index/manifest.json" || exec korsp $INDEX_SOURCE --shards "$SHARD_COUNT" --out "$index"
          envFrom:
            - configMapRef: { name: korsp-index }
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { memory: 4Gi }
          volumeMounts:
            - { name: indexes, mountPath: /data }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: indexes
          persistentVolumeClaim: { claimName: korsp-indexes }
        - name: scratch
          emptyDir: {}
