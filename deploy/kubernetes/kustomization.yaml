# Needs a Secret named halfstep with the keys REDIS_PASSWORD and HALFSTEP_TOKEN; see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [redis.yaml, driver.yaml, worker.yaml]
images:
  # Name the registry that you pushed the image to.
  - { name: halfstep, newName: registry.example.com/halfstep, newTag: 0.1.0 }
