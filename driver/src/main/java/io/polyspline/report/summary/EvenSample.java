package io.polyspline.report.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A bounded, evenly spaced sample of a sequence of unknown length, with its first and its last item. */
public final class EvenSample<T> {
    private final int limit;
    private List<T> kept = new ArrayList<>();
    private final List<T> latest = new ArrayList<>(1);
    private long seen;
    private long stride = 1;

    public EvenSample(int limit) {
        this.limit = limit;
    }

    /** At most {@code limit} evenly spaced items of a list, with its first and its last. */
    public static <T> List<T> of(List<T> items, int limit) {
        return IntStream.of(indices(items.size(), limit)).mapToObj(items::get).toList();
    }

    /** The places that {@link #of} takes from a list of the given size. */
    public static int[] indices(int size, int limit) {
        return size <= limit
                ? IntStream.range(0, size).toArray()
                : IntStream.range(0, limit)
                        .map(i -> (int) Math.round(i * (size - 1.0) / (limit - 1)))
                        .toArray();
    }

    public void add(T item) {
        latest.clear();
        if (seen % stride == 0 && kept.size() == 2 * limit) {
            List<T> all = kept;
            kept = new ArrayList<>();
            IntStream.range(0, limit).forEach(i -> kept.add(all.get(2 * i)));
            stride *= 2;
        }
        (seen++ % stride == 0 ? kept : latest).add(item);
    }

    public List<T> items() {
        List<T> all = new ArrayList<>(kept);
        all.addAll(latest);
        return of(all, limit);
    }
}
