# No probe: a worker serves no port, the driver passes over a silent one, and it joins again by itself.
apiVersion: apps/v1
kind: Deployment
metadata: { name: halfstep-worker }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: halfstep
          # Keep these two in step with the resources below.
          args: [worker, --cores, '2', --memory, 3500m, --quiet]
          env:
            - name: REDIS_PASSWORD
              valueFrom: { secretKeyRef: { name: halfstep, key: REDIS_PASSWORD } }
            - name: HALFSTEP_MASTER
              value: redis://:$(REDIS_PASSWORD)@halfstep-redis:6379
          resources:
            requests: { cpu: '2', memory: 4Gi }
            limits: { memory: 4Gi }
          # Blocks that outgrow --memory go under the home.
          volumeMounts: [{ name: home, mountPath: /var/lib/halfstep }]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      volumes: [{ name: home, emptyDir: {} }]
