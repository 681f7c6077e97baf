package io.polyspline.cluster;

import io.polyspline.store.FailureRow;
import io.polyspline.store.TrialRow;
import java.io.Serializable;

/** What came of starting one trial on an executor. */
sealed interface Attempt extends Serializable {
    /** It was trained. */
    record Finished(TrialRow row) implements Attempt {}

    /** It failed by its own doing, and would again. */
    record Failed(FailureRow row) implements Attempt {}

    /** Memory ran out, which the trials beside it may have caused. */
    record OutOfMemory(FailureRow row) implements Attempt {}

    /** The executor can train nothing, so the run must stop. */
    record Fatal(String message) implements Attempt {}
}
