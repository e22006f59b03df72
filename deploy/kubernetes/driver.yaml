apiVersion: apps/v1
kind: Deployment
metadata: { name: halfstep-driver }
spec:
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: driver }
  template:
    metadata:
      labels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: driver }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      # Makes the pod's own first process reap what a killed job leaves.
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: driver
          image: halfstep
          args: [driver, --host, 0.0.0.0, --port, '8080']
          # Every key of the Secret, so that jobs can read one such as DB_PASSWORD.
          envFrom: [{ secretRef: { name: halfstep } }]
          env:
            - name: REDIS_PASSWORD
              valueFrom: { secretKeyRef: { name: halfstep, key: REDIS_PASSWORD } }
            - name: HALFSTEP_MASTER
              value: redis://:$(REDIS_PASSWORD)@halfstep-redis:6379
          ports: [{ containerPort: 8080 }]
          startupProbe: { httpGet: { path: /health, port: 8080 }, periodSeconds: 2, failureThreshold: 60 }
          readinessProbe: { httpGet: { path: /ready, port: 8080 }, timeoutSeconds: 5 }
          livenessProbe: { httpGet: { path: /health, port: 8080 }, timeoutSeconds: 5, failureThreshold: 6 }
          resources:
            requests: { cpu: '1', memory: 4Gi }
            limits: { memory: 4Gi }
          volumeMounts:
            - { name: home, mountPath: /var/lib/halfstep }
            - { name: tmp, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      volumes:
        - { name: home, persistentVolumeClaim: { claimName: halfstep-home } }
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata: { name: halfstep-driver }
spec:
  # A driver that has lost Redis is not ready, but still serves recommendations, and the page that says why.
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: driver }
  ports: [{ port: 8080 }]
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata: { name: halfstep-home }
spec:
  accessModes: [ReadWriteOnce]
  resources: { requests: { storage: 20Gi } }
