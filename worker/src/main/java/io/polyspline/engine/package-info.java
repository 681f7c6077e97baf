/** The dense half of an epoch, and its cpu implementation. Internal: not part of the library's API. */
package io.polyspline.engine;
