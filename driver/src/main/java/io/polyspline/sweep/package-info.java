/** Internal. Sweep files: the trials that their grids stand for, and the searches that choose among those. */
package io.polyspline.sweep;
