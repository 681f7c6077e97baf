/** All that is particular to fitting points. Internal: not part of the library's API. */
package io.polyspline.regression;
