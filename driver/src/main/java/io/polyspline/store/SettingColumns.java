package io.polyspline.store;

import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** One column per declared setting. */
public final class SettingColumns {
    private SettingColumns() {}

    static <T> List<Column<T>> of(Function<T, Settings> settings) {
        return of(Setting.ALL, settings);
    }

    /** The columns of some settings, with the names and types that they have in {@code trials/}. */
    public static <T> List<Column<T>> of(List<Setting<?>> which, Function<T, Settings> settings) {
        return which.stream()
                .map(setting -> Column.<T>scalar(
                        setting.name(),
                        setting.type(),
                        row -> settings.apply(row).get(setting)))
                .toList();
    }

    /** A setting that is newer than the file has its default. */
    static Settings read(Row row) {
        Map<Setting<?>, Object> values = new HashMap<>();
        for (Setting<?> setting : Setting.ALL) {
            String name = setting.name();
            if (row.has(name)) {
                values.put(setting, setting.type() == String.class ? row.text(name) : row.number(name));
            }
        }
        return Settings.of(values);
    }
}
