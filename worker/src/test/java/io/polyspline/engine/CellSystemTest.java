package io.polyspline.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.polyspline.linalg.Lapack;
import io.polyspline.network.Grid;
import io.polyspline.train.TrialSize;
import org.junit.jupiter.api.Test;

class CellSystemTest {
    /** Its matrix passes 2 GB. A negative ridge on zeros ends the factoring at the first pivot. */
    @Test
    void theLargestAllowedSystemTakesItsRidge() {
        Lapack.load();
        try (CellSystem system = new CellSystem(Stencil.of(Grid.square(1, 1), 4), TrialSize.MAX_UNKNOWNS / 4)) {
            assertThat(system.factor(-1)).isFalse();
        }
    }
}
