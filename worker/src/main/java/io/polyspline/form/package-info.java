/** Regression and Ritz losses as quadratic forms on the fine space. Internal: not part of the library's API. */
package io.polyspline.form;
