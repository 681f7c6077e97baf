# What submit.sh adds to the driver's pod. Only the driver writes results, so only it mounts the volume.
apiVersion: v1
kind: Pod
spec:
  serviceAccountName: polyspline
  securityContext:
    fsGroup: 185 # the user of Spark's image
  volumes:
    - name: results
      persistentVolumeClaim:
        claimName: polyspline-results
  containers:
    - name: driver
      volumeMounts:
        - name: results
          mountPath: /results
