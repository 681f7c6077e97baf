/** Internal. Which engine and device a Spark task trains with, and the checks that show whether they work. */
package io.polyspline.gpu;
