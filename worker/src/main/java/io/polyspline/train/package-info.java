/** One trial, from its settings to its result. Start at {@link io.polyspline.train.Trainer}. */
package io.polyspline.train;
