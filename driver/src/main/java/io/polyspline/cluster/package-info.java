/** Internal. Starts Spark, and trains trials on it so that each is reported exactly once whatever parts of the cluster fail. */
package io.polyspline.cluster;
