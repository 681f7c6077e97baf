/** The formula language in which users write functions, coefficients and conditions. */
package io.polyspline.formula;
