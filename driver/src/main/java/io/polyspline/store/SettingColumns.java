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
        return which.stream().map(setting -> column(setting, settings)).toList();
    }

    private static <T> Column<T> column(Setting<?> setting, Function<T, Settings> settings) {
        Function<T, Object> value = row -> settings.apply(row).get(setting);
        if (setting.type() == Integer.class) {
            return Column.int32(setting.name(), row -> (Integer) value.apply(row));
        }
        if (setting.type() == Long.class) {
            return Column.int64(setting.name(), row -> (Long) value.apply(row));
        }
        if (setting.type() == Double.class) {
            return Column.real(setting.name(), row -> (Double) value.apply(row));
        }
        return Column.text(setting.name(), row -> (String) value.apply(row));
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
