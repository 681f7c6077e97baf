package io.polyspline.engine;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AdamStepTest {
    /** Gradients that grow by the ratio of the two decays are the worst case. */
    @Test
    void movesComeCloseToTheLongestAndNeverPassIt() {
        double[] means = new double[1];
        double[] squares = new double[1];
        double share = 0;
        for (int count = 1; count <= 100; count++) {
            AdamStep step = new AdamStep(0.01, count);
            double[] move = {Math.pow(AdamStep.SQUARE_DECAY / AdamStep.MEAN_DECAY, count)};
            step.toMoves(move, means, squares);
            share = Math.max(share, -move[0] / step.longestMove());
        }
        assertThat(share).isBetween(0.999, 1.0);
    }
}
