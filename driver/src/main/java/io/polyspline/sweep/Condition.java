package io.polyspline.sweep;

import io.polyspline.formula.Formula;
import io.polyspline.train.Setting;
import io.polyspline.yaml.Place;
import io.polyspline.yaml.Yaml;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/**
 * A grid's {@code where}: a formula in the settings and {@code parameters}. Problems' names and settings' choices are
 * variables too, each with a number of its own, so that {@code optimizer == lifted} is an ordinary comparison.
 */
final class Condition {
    private static final int PARAMETERS = Setting.ALL.size();

    /** Words are numbered down from here, far from any value of a setting. */
    private static final double WORD_CODE = -1e20;

    private final Place place;
    private final Formula formula;
    private final Map<String, Integer> indices = new HashMap<>();
    private final int[] usedSettings;
    private final boolean usesParameters;
    private final double[] point;

    Condition(Yaml written, Collection<String> problems) {
        List<String> names = new ArrayList<>();
        Setting.ALL.forEach(setting -> names.add(setting.name()));
        names.add("parameters");
        Setting.ALL.forEach(setting -> names.addAll(setting.choices()));
        names.addAll(problems);
        point = new double[names.size()];
        for (int i = 0; i < point.length; i++) {
            indices.putIfAbsent(names.get(i), i);
            point[i] = WORD_CODE * (i + 1);
        }
        String text = written.text("where", "a condition such as cells <= splines");
        place = written.place();
        // So that lsgd-callback needs no quotes, and is not taken for a difference.
        names.replaceAll(Condition::withoutHyphens);
        formula = place.blame("where, ", () -> Formula.parse(withoutHyphens(text), names));
        usesParameters = formula.uses(PARAMETERS);
        usedSettings = IntStream.range(0, PARAMETERS).filter(formula::uses).toArray();
    }

    private static String withoutHyphens(String text) {
        return Setting.ALL.stream()
                .flatMap(setting -> setting.choices().stream())
                .reduce(text, (plain, choice) -> plain.replace(choice, choice.replace('-', '_')));
    }

    /** Whether the condition holds for these values, which are in the order of {@link Setting#ALL}. */
    boolean holds(Object[] values, LongSupplier parameters) {
        if (usesParameters) {
            point[PARAMETERS] = (double) parameters.getAsLong();
        }
        for (int i : usedSettings) {
            if (values[i] instanceof Number number) {
                point[i] = number.doubleValue();
            }
        }
        // Words come second: 'penalty' is also a setting, and dirichlet == penalty must hold whatever its value.
        for (int i : usedSettings) {
            if (values[i] instanceof String word) {
                // A text that is no word is the weight of smoothing.
                Integer index = indices.get(word);
                point[i] = index == null ? Double.parseDouble(word) : point[index];
            }
        }
        double truth = formula.evaluate(point);
        if (Double.isNaN(truth)) {
            List<String> shown = IntStream.of(usedSettings)
                    .mapToObj(i -> Setting.ALL.get(i) + "=" + values[i])
                    .toList();
            throw place.error("where is undefined for " + String.join(" ", shown));
        }
        return truth != 0;
    }
}
