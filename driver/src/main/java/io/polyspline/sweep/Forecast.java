package io.polyspline.sweep;

/**
 * How much of a sweep, or of one of its grids, is done and how much is left.
 *
 * @param done the trials that have finished
 * @param left the most trials that may still run
 * @param seconds a rough training time for those, on one core
 * @param exact false if a search may stop sooner, or choose cheaper trials
 */
public record Forecast(long done, long left, double seconds, boolean exact) {}
