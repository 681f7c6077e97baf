/** Factoring a fit in the fine space into a network. Internal: not part of the library's API. */
package io.polyspline.lifted;
