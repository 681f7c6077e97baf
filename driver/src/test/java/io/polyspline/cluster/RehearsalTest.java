package io.polyspline.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.polyspline.files.Location;
import io.polyspline.sweep.Outcomes;
import io.polyspline.sweep.Sweep;
import io.polyspline.sweep.SweepFile;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RehearsalTest {
    @Test
    void takesOneShortTrialOfEachProblemAndNoLargeOne(@TempDir Path directory) throws IOException {
        Path file = Files.writeString(directory.resolve("sweep.yaml"), """
                grids:
                  - {problem: sine, degree: 2, splines: 8, cells: [1, 4, 8], epochs: 1000000}
                  - {problem: kinks, degree: 2, splines: 8, cells: 4, samples: 2000000}
                  - {problem: slit, degree: 1, splines: 4, cells: 4, epochs: 10}
                """);
        Sweep sweep = SweepFile.read(Location.of(file), List.of());

        assertThat(new Rehearsal(sweep.problems(), sweep.nextWave(new Outcomes(), 1)).trials())
                .containsExactly(
                        Settings.of("sine", 2, 8, 4).with(Setting.EPOCHS, 200),
                        Settings.of("slit", 1, 4, 4).with(Setting.EPOCHS, 10));
    }
}
