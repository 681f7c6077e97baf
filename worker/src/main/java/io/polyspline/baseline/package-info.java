/** Classical methods that networks are compared with: polynomials, splines and linear finite elements. */
package io.polyspline.baseline;
