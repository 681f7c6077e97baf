package io.polyspline.engine.nd4j;

/** The nd4j engine cannot run where it was asked to, so no trial can. The message gives the cause and the cure. */
public final class DeviceException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /**
     * An error for the given cause, to which the cure that always works is added. It holds no other exception, whose
     * class the receiver of a Spark task's failure might not have.
     */
    public DeviceException(String cause) {
        super(cause + " To train without ND4J, use --engine cpu.");
    }

    /** The innermost reason of an error, on one line. */
    static String reason(Throwable error) {
        Throwable root = error;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String message = root.getMessage();
        return message == null
                ? root.getClass().getSimpleName()
                : message.lines().findFirst().orElse("");
    }
}
