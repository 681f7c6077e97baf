# The volume for results, and an account with which the driver may start and remove its executors.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: polyspline-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: polyspline
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: polyspline
rules:
  - apiGroups: [""]
    resources: [pods, configmaps, services, persistentvolumeclaims]
    verbs: [get, list, watch, create, patch, update, delete, deletecollection]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: polyspline
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: polyspline
subjects:
  - kind: ServiceAccount
    name: polyspline
