/** Internal. YAML and JSON, read into trees that know where each value was written, and written out. */
package io.polyspline.yaml;
