# It keeps nothing on disk: jobs and schedules are in the driver's home.
apiVersion: apps/v1
kind: Deployment
metadata: { name: halfstep-redis }
spec:
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: redis }
  template:
    metadata:
      labels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: redis }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: redis
          image: redis:7
          command: [redis-server, --bind, 0.0.0.0, --port, '6379', --requirepass, $(REDIS_PASSWORD)]
          args: [--maxmemory, 3gb, --maxmemory-policy, noeviction, --save, '']
          env:
            - name: REDIS_PASSWORD
              valueFrom: { secretKeyRef: { name: halfstep, key: REDIS_PASSWORD } }
          ports: [{ containerPort: 6379 }]
          readinessProbe: { tcpSocket: { port: 6379 } }
          resources:
            requests: { cpu: 500m, memory: 4Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata: { name: halfstep-redis }
spec:
  selector: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: redis }
  ports: [{ port: 6379 }]
