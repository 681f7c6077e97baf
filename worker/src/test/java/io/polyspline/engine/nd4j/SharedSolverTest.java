package io.polyspline.engine.nd4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.Test;

/** The guard around cuSOLVER, with a workspace that is made as ND4J's is. */
class SharedSolverTest {
    private final SharedSolver solver = new SharedSolver(Workspace.class);
    private final List<Long> freed = new ArrayList<>();

    private final class Workspace extends Pointer {
        Workspace(long at) {
            address = at;
            deallocator(() -> freed.add(address));
        }
    }

    @Test
    void aWorkspaceIsFreedAfterTheCallAndNothingElseIs() {
        List<Pointer> made = new ArrayList<>();
        solver.run(() -> {
            made.add(new Workspace(64));
            made.add(new DoublePointer(1));
            assertThat(freed).isEmpty();
        });
        assertThat(freed).containsExactly(64L);
        assertThat(made).extracting(pointer -> pointer.address() == 0).containsExactly(true, false);
    }

    @Test
    void aFailedCallFreesItsWorkspaceToo() {
        assertThatThrownBy(() -> solver.run(() -> {
                    throw new IllegalStateException("at " + new Workspace(128).address());
                }))
                .hasMessage("at 128");
        assertThat(freed).containsExactly(128L);
    }

    @Test
    void aSecondThreadWaitsForTheFirst() throws InterruptedException {
        List<String> order = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> entered = new CompletableFuture<>();
        Thread second = new Thread(() -> solver.run(() -> {
            order.add("second");
            entered.complete(null);
        }));
        solver.run(() -> {
            second.start();
            entered.completeOnTimeout(null, 200, TimeUnit.MILLISECONDS).join();
            order.add("first");
        });
        second.join();
        assertThat(order).containsExactly("first", "second");
    }
}
