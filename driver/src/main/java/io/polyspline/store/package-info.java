/** Internal. The results directory: trials, failures, problems and runs. It needs no Spark. */
package io.polyspline.store;
