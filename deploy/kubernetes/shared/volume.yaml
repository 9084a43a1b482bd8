# Holds a folder for each index. Servers read it only as they start, to copy their own part.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: korsp-indexes
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 20Gi
