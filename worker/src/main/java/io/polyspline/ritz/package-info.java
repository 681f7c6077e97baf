/** All that is particular to PDEs. Internal: not part of the library's API. */
package io.polyspline.ritz;
