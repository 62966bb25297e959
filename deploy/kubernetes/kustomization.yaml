# Needs the secret `fuzzytp` and an image that the cluster can pull. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - redis.yaml
  - api.yaml
  - worker.yaml
images:
  - name: fuzzytp
    newName: fuzzytp
    newTag: local
