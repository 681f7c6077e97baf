/** The fine spline space in a well-conditioned basis. Internal: not part of the library's API. */
package io.polyspline.space;
