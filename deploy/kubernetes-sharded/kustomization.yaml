# deploy/kubernetes, with a Redis Cluster in place of its single Redis; see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../kubernetes, shards.yaml]
configMapGenerator:
  - { name: halfstep-shard, files: [shard.sh] }
patches:
  # The Service halfstep-redis stays. It leads to any shard, which tells a client of the rest.
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata: { name: halfstep-redis }
      $patch: delete
