apiVersion: apps/v1
kind: Deployment
metadata:
  name: fuzzytp-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: fuzzytp, part: api}
  template:
    metadata:
      labels: {app: fuzzytp, part: api}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false  # they would add variables that begin with FUZZYTP_
      securityContext: {runAsNonRoot: true}
      containers:
        - name: api
          image: fuzzytp
          command: [fuzzytp, api, --host, 0.0.0.0, --port, "8000"]
          envFrom:
            - secretRef: {name: fuzzytp}
          env:
            - name: FUZZYTP_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@fuzzytp-redis:6379/0
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          ports:
            - containerPort: 8000
          # Not /readyz: with no worker up, the API should still accept jobs and serve results.
          readinessProbe:
            httpGet: {path: /healthz, port: 8000}
          livenessProbe:
            httpGet: {path: /healthz, port: 8000}
            initialDelaySeconds: 20
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: {cpu: "1", memory: 1Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: fuzzytp-api
spec:
  selector: {app: fuzzytp, part: api}
  ports:
    - {port: 80, targetPort: 8000}
