/** Banded and orthogonal factorisations on OpenBLAS. Internal: not part of the library's API. */
package io.polyspline.linalg;
