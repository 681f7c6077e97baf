/** Rules, panels and error norms, for any kind of problem. Internal: not part of the library's API. */
package io.polyspline.quadrature;
