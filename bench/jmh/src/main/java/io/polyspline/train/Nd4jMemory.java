package io.polyspline.train;

import io.polyspline.engine.EngineProvider;
import io.polyspline.engine.nd4j.Nd4jProvider;
import io.polyspline.network.Domain;
import io.polyspline.problem.FunctionProblem;
import java.util.List;
import org.bytedeco.javacpp.Pointer;

/** Prints the size of the process while it trains a thousand trials of many shapes with the nd4j engine. */
final class Nd4jMemory {
    private Nd4jMemory() {}

    public static void main(String[] args) {
        EngineProvider engines = Nd4jProvider.onDefaultDevice();
        FunctionProblem sine = FunctionProblem.of("sin(2*pi*x)", Domain.interval("x", 0, 1));
        System.out.println("\n| Trials trained with nd4j | Resident MB, with 256 of heap |\n|--:|--:|");
        int trials = List.of(args).contains("--quick") ? 50 : 1000;
        for (int trial = 1; trial <= trials; trial++) {
            Settings settings = Settings.of("sine", trial % 5, 16 + trial % 49, 1 + trial % 32);
            Trainer.train(sine, settings.with(Setting.EPOCHS, 20), engines, () -> {});
            if (trial % (trials / 5) == 0) {
                System.out.println("| " + trial + " | " + (Pointer.physicalBytes() >> 20) + " |");
            }
        }
    }
}
