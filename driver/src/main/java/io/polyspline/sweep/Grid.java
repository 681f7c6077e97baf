package io.polyspline.sweep;

import io.polyspline.train.Setting;
import java.util.List;

/** One entry of a sweep's {@code grids}. */
public final class Grid {
    private final List<String> problems;
    private final String method;
    private final List<Setting<?>> sampled;
    private final List<Search> searches;

    Grid(List<String> problems, String method, List<Setting<?>> sampled, List<Search> searches) {
        this.problems = List.copyOf(problems);
        this.method = method;
        this.sampled = List.copyOf(sampled);
        this.searches = List.copyOf(searches);
    }

    /** The names of its problems. */
    public List<String> problems() {
        return problems;
    }

    /** How it chooses trials, in the file's words: "full grid", or for example "sample 64, halving 3". */
    public String method() {
        return method;
    }

    boolean samples(Setting<?> setting) {
        return sampled.contains(setting);
    }

    List<Search> searches() {
        return searches;
    }
}
