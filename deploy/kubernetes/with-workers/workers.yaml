apiVersion: v1
kind: Service
metadata:
  name: wfstream-workers
spec:
  clusterIP: None
  # A worker is ready once it has joined, and needs these names to join.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: wfstream-worker
  ports:
    - { name: cluster, port: 8471 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: wfstream-worker
spec:
  serviceName: wfstream-workers
  replicas: 2
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: wfstream-worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: wfstream-worker
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8470"
        prometheus.io/path: /metrics
    spec:
      # Otherwise a service whose name starts with wfstream sets WFSTREAM_* variables, which are read as settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: worker
          image: wfstream:0.2.0
          args: [worker, --log-format, json]
          envFrom:
            - configMapRef: { name: wfstream-cluster }
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: { fieldPath: metadata.name }
            - name: WFSTREAM_CLUSTER_LISTEN
              value: $(POD_NAME).wfstream-workers:8471
          ports:
            - { name: http, containerPort: 8470 }
            - { name: cluster, containerPort: 8471 }
          resources:
            requests: { cpu: "4", memory: 2Gi }
            limits: { cpu: "4", memory: 2Gi }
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
            - { name: tls, mountPath: /etc/wfstream-cluster, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: tls
          secret: { secretName: wfstream-cluster, defaultMode: 0440 }
        - name: tmp
          emptyDir: {}
