package io.polyspline.formula;

/**
 * Arithmetic on a graph that drops zeros and ones. It folds only what IEEE 754 rounds exactly, so a derived formula is
 * the same on every machine.
 */
final class Algebra {
    private final Graph graph;

    Algebra(Graph graph) {
        this.graph = graph;
    }

    int plus(int a, int b) {
        if (graph.is(a, 0)) {
            return b;
        }
        if (graph.node(b).operation() == Operation.NEGATE) {
            return folded(Operation.SUBTRACT, a, graph.node(b).a());
        }
        return graph.is(b, 0) ? a : folded(Operation.ADD, a, b);
    }

    int minus(int a, int b) {
        return plus(a, negate(b));
    }

    int negate(int a) {
        if (graph.is(a, 0)) {
            return a;
        }
        Node node = graph.node(a);
        return node.operation() == Operation.NEGATE ? node.a() : graph.apply(Operation.NEGATE, a);
    }

    int times(int a, int b) {
        if (graph.node(b).isConstant() && !graph.node(a).isConstant()) {
            return times(b, a);
        }
        if (graph.is(a, 0) || graph.is(b, 0)) {
            return graph.constant(0);
        }
        if (graph.is(a, 1)) {
            return b;
        }
        return graph.is(a, -1) ? negate(b) : folded(Operation.MULTIPLY, a, b);
    }

    int over(int a, int b) {
        return graph.is(a, 0) || graph.is(b, 1) ? a : folded(Operation.DIVIDE, a, b);
    }

    int power(int base, int exponent) {
        if (graph.is(exponent, 0)) {
            return graph.constant(1);
        }
        return graph.is(exponent, 1) ? base : graph.apply(Operation.POWER, base, exponent);
    }

    int choose(int condition, int then, int otherwise) {
        return then == otherwise ? then : graph.apply(Operation.IF, condition, then, otherwise);
    }

    /** One of the four basic operations, worked out now if both operands are numbers and the result is finite. */
    int folded(Operation operation, int a, int b) {
        if (graph.node(a).isConstant() && graph.node(b).isConstant()) {
            double value = operation.apply(graph.node(a).value(), graph.node(b).value(), 0);
            if (Double.isFinite(value)) {
                return graph.constant(value);
            }
        }
        return graph.apply(operation, a, b);
    }
}
