# One release: an index, an image, and the servers that run them. docs/operations.md has the procedure.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../release]
nameSuffix: -green
labels:
  - pairs: { app.kubernetes.io/instance: green }
    includeSelectors: true
images:
  - { name: korsp, newName: registry.example.com/korsp, newTag: 0.1.0 }
configMapGenerator:
  - name: korsp-index
    behavior: merge
    literals:
      # A folder in the volume. Unless it is there already, `korsp $INDEX_SOURCE` builds it, for example
      # with INDEX_SOURCE=build --osm /data/city.osm.pbf --profile car
      - INDEX_NAME=demo-green
      - INDEX_SOURCE=demo
