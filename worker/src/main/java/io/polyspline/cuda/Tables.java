package io.polyspline.cuda;

import io.polyspline.engine.Stencil;
import io.polyspline.form.TermProducts;
import io.polyspline.form.WeightedPoints;
import io.polyspline.network.Grid;
import io.polyspline.network.Terms;
import java.nio.Buffer;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The arrays that the kernel only reads. Trials that have one in common get the same object, so it is sent once. */
final class Tables {
    private final Map<List<Integer>, List<Buffer>> byDegree = new HashMap<>();
    private final Map<List<Integer>, List<Buffer>> bySplines = new HashMap<>();
    private final List<List<Buffer>> pointSets = new ArrayList<>();

    /** In the order of {@code Trial} in trial.cuh. */
    List<Buffer> of(CardTrial trial) {
        Shape shape = trial.shape();
        List<Buffer> tables = new ArrayList<>(ofPoints(trial.points()));
        tables.addAll(byDegree.computeIfAbsent(List.of(shape.dimension(), shape.degree()), key -> ofTerms(shape)));
        tables.addAll(bySplines.computeIfAbsent(List.of(shape.dimension(), shape.splines()), key -> ofGrid(shape)));
        tables.add(ended(trial.historyEpochs()));
        tables.add(ended(trial.frameEpochs()));
        tables.add(DoubleBuffer.wrap(Arrays.stream(trial.startKnots())
                .flatMapToDouble(Arrays::stream)
                .toArray()));
        tables.add(DoubleBuffer.wrap(trial.startLogits()));
        return tables;
    }

    /** Goes by the numbers, since the trials of a table have the same points whatever their seeds. */
    private List<Buffer> ofPoints(WeightedPoints points) {
        List<Buffer> own = List.of(
                DoubleBuffer.wrap(points.inputs()),
                DoubleBuffer.wrap(points.outputs()),
                DoubleBuffer.wrap(points.weights()));
        int known = pointSets.indexOf(own);
        if (known >= 0) {
            return pointSets.get(known);
        }
        pointSets.add(own);
        return own;
    }

    private static List<Buffer> ofTerms(Shape shape) {
        int dimension = shape.dimension();
        Terms doubled = Terms.of(dimension, 2 * shape.degree());
        TermProducts products = new TermProducts(dimension, Terms.of(dimension, shape.degree()), doubled);
        int[] exponents = new int[doubled.size() * dimension];
        Arrays.setAll(exponents, i -> doubled.exponent(i / dimension, i % dimension));
        return List.of(
                IntBuffer.wrap(exponents),
                IntBuffer.wrap(products.ends()),
                IntBuffer.wrap(products.terms()),
                DoubleBuffer.wrap(products.shares()));
    }

    private static List<Buffer> ofGrid(Shape shape) {
        Grid grid = Grid.square(shape.dimension(), shape.splines());
        Stencil stencil = Stencil.of(grid, 1);
        int corners = grid.corners();
        int[] neighbours = new int[grid.nodes() * stencil.slots()];
        Arrays.setAll(neighbours, i -> stencil.neighbour(i / stencil.slots(), i % stencil.slots()));
        int[] cornerNodes = new int[grid.boxes() * corners];
        int[] cornerBoxes = new int[grid.nodes() * corners];
        Arrays.fill(cornerBoxes, -1);
        for (int i = 0; i < cornerNodes.length; i++) {
            cornerNodes[i] = grid.firstNode(i / corners) + grid.cornerOffset(i % corners);
            cornerBoxes[cornerNodes[i] * corners + i % corners] = i / corners;
        }
        return List.of(IntBuffer.wrap(neighbours), IntBuffer.wrap(cornerNodes), IntBuffer.wrap(cornerBoxes));
    }

    private static Buffer ended(int[] epochs) {
        return IntBuffer.wrap(
                IntStream.concat(Arrays.stream(epochs), IntStream.of(-1)).toArray());
    }
}
