/** The network itself: knots, gates and experts, with its values, gradients and exact integrals. */
package io.polyspline.network;
