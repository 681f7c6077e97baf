package io.polyspline.cuda;

import io.polyspline.network.Network;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a trial left the card. Losses and networks are in the problem's own units. */
public sealed interface Ending {
    /**
     * It went through all its epochs.
     *
     * @param history the loss at each of the trial's {@code historyEpochs}
     * @param frames one for each of its {@code frameEpochs}
     * @param seconds its part of the launches that it was in
     * @param handover its standing before the last epoch, if that was asked for
     */
    record Trained(
            int bestEpoch,
            Kept best,
            List<Double> history,
            List<Kept> frames,
            double seconds,
            @Nullable Standing handover)
            implements Ending {}

    /** It was taken off in mid-training, with the history and frames so far. */
    record Paused(Standing standing, List<Double> history, List<Kept> frames) implements Ending {}

    /** Its arithmetic failed, as it would on any engine. */
    record BrokeDown(String reason) implements Ending {}

    /** It had used up its time. */
    record TimedOut() implements Ending {}

    /** A network and its loss. */
    record Kept(double loss, Network network) {}
}
