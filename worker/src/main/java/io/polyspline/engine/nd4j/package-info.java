/** The dense half of an epoch on ND4J. Internal: not part of the library's API. */
package io.polyspline.engine.nd4j;
