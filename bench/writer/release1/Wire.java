import io.polyspline.store.ResultWriter;
import io.polyspline.store.TrialRow;

/** A row's way from a task to the writer in release 1.0. */
final class Wire {
    private Wire() {}

    static Object send(TrialRow row) {
        return row;
    }

    static void receive(ResultWriter writer, Object sent) {
        writer.add((TrialRow) sent);
    }
}
