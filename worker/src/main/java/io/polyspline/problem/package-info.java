/** What a network is trained on: a function, measured rows or an elliptic PDE. */
package io.polyspline.problem;
