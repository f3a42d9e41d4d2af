apiVersion: v1
kind: Service
metadata:
  name: wfstream
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: wfstream
  ports:
    - { name: http, port: 8470 }
---
# The pods keep nothing on disk. Their stable names are their transactional ids, so a restart ends its own open transaction.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: wfstream
spec:
  serviceName: wfstream
  # Instances beyond the input's partitions stand idle.
  replicas: 2
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: wfstream
  template:
    metadata:
      labels:
        app.kubernetes.io/name: wfstream
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8470"
        prometheus.io/path: /metrics
    spec:
      # On SIGTERM the stage publishes all that it has read, commits, and leaves its group.
      terminationGracePeriodSeconds: 45
      # Otherwise a service whose name starts with wfstream sets WFSTREAM_* variables, which are read as settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: wfstream
          image: wfstream:0.2.0
          # The dashboard shows sample records and has no login, so it is off here: use wfstream watch.
          args: [run, --config, /etc/wfstream/wfstream.yaml, --no-dashboard]
          env:
            - name: WFSTREAM_INSTANCE
              valueFrom:
                fieldRef: { fieldPath: metadata.name }
            - name: WFSTREAM_KAFKA_SASL_USERNAME
              valueFrom:
                secretKeyRef: { name: wfstream-kafka, key: username }
            - name: WFSTREAM_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: { name: wfstream-kafka, key: password }
          ports:
            - { name: http, containerPort: 8470 }
          # The CPU limit sets the number of workers.
          resources:
            requests: { cpu: "1", memory: 512Mi }
            limits: { cpu: "2", memory: 1Gi }
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 45
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: settings, mountPath: /etc/wfstream, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: settings
          configMap: { name: wfstream-settings }
        - name: tmp
          emptyDir: {}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: wfstream
spec:
  maxUnavailable: 1
  # In an outage of the brokers no pod is ready, and that must not block a node's drain.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: wfstream
