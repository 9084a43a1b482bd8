# What outlives a release: the address that clients use, the volume of indexes and the network policy.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [service.yaml, volume.yaml, network-policy.yaml]
