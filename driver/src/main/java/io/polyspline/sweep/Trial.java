package io.polyspline.sweep;

import io.polyspline.train.Settings;
import java.io.Serializable;

/**
 * One network to train.
 *
 * @param id a digest of the settings and the problem's definition
 * @param settings a value for every setting
 */
public record Trial(String id, Settings settings) implements Serializable {}
