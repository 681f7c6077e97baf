/** The classical fits that regressions are compared with. Internal: not part of the library's API. */
package io.polyspline.regression.baseline;
