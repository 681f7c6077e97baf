/** Smoothing splines that tune themselves, with their uncertainty. Internal: not part of the library's API. */
package io.polyspline.smoothing;
