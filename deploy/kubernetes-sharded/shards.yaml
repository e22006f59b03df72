# They keep nothing on disk: jobs and schedules are in the driver's home.
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: halfstep-shard }
spec:
  # Keep this in step with SHARDS below.
  replicas: 3
  serviceName: halfstep-shards
  podManagementPolicy: Parallel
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
      # Shards on one node share its link, which is the limit that they are there to lift.
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: redis }
      containers:
        - name: redis
          image: redis:7
          command: [sh, /etc/halfstep/shard.sh]
          args: [--maxmemory, 3gb]
          workingDir: /data
          env:
            - { name: SHARDS, value: '3' }
            - { name: SHARD_HOST, value: halfstep-shard-%d.halfstep-shards }
            - name: SHARD
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            - name: CLUSTER_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.namespace } }
            - name: REDISCLI_AUTH
              valueFrom: { secretKeyRef: { name: halfstep, key: REDIS_PASSWORD } }
          ports: [{ containerPort: 6379 }, { containerPort: 16379 }]
          # Not the cluster's state: a change of SHARDS restores that only once the last pod has been replaced.
          readinessProbe: { tcpSocket: { port: 6379 }, periodSeconds: 2 }
          resources:
            requests: { cpu: 500m, memory: 4Gi }
            limits: { memory: 4Gi }
          volumeMounts:
            - { name: script, mountPath: /etc/halfstep }
            - { name: data, mountPath: /data }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      volumes:
        - { name: script, configMap: { name: halfstep-shard } }
        - { name: data, emptyDir: {} }
---
# Gives each shard the name by which the others find it.
apiVersion: v1
kind: Service
metadata: { name: halfstep-shards }
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: redis }
  ports: [{ port: 6379 }]
---
# The port on which shards talk to each other has no password, so only they may reach it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: halfstep-shards }
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: redis }
  ingress:
    - ports: [{ port: 6379 }]
    - ports: [{ port: 16379 }]
      from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: halfstep, app.kubernetes.io/component: redis }
