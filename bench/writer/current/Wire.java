import io.polyspline.store.EncodedTrial;
import io.polyspline.store.ResultWriter;
import io.polyspline.store.TrialRow;

/** A row's way from a task to the writer. */
final class Wire {
    private Wire() {}

    static Object send(TrialRow row) {
        return EncodedTrial.of(row, "20260101T000000Z-000000");
    }

    static void receive(ResultWriter writer, Object sent) {
        writer.add((EncodedTrial) sent);
    }
}
