/** Knot searches in the fine space, and factoring into networks. Internal: not part of the library's API. */
package io.polyspline.lifted;
