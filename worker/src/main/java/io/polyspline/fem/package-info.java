/** The linear finite elements that PDE trials are compared with. Internal: not part of the library's API. */
package io.polyspline.fem;
