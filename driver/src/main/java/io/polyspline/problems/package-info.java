/** Internal. One class per kind of problem, with all that the driver knows of that kind. */
package io.polyspline.problems;
